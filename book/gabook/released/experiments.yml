# For each chapter's old module `experiments`: a function, and the title of its grid in release 0.2.
mcga: {table_1: Table 1, ideas: Ideas, sweep: Sweep of λ}
morga:
  first_crossovers: First crossover
  jumps_alone: Jumps alone
  constrained: Constraints
impga:
  instances: Instances
  long_baseline: Long basic GA
  many_variables: Ten variables
  table_2: Table 2
  to_the_stop: To the stop
  ideas: Ideas
npga:
  main: All minima
  timing: Time
  traditional_ga: Traditional GA
  one_minimum: One minimum
  sweep: Sweep of δ
  others: Other functions
ecm: {shrinking: Shrinking, table_2: Table 2, variants: Variants}
schema: {monte_carlo: Crossings, first_steps: First step, real_runs: Whole runs}
good-points: {searches: Searches}
fair-test: {ablations: Ideas}
