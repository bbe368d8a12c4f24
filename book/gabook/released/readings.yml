# The readings of release 0.1's sensitivity tables, each a single change.
mcga:
  "Coding: Gray code": {coding: gray}
  "Roulette weights: by rank": {weights: rank}
  "Who mates: elites excluded": {mating: no_elites}
  "Who mates: never with itself": {mating: different}
  "Mutation: one bit in 10% of the children": {mutation: child}
  "The traditional GA: λ = 1 in MCGA's loop": {loop: mcga}
  "f3: absolute value of the first term": {instead: {crater: crater_abs}}
morga:
  "Second child: λ = 0.5": {reflection: 0.5}
  "Third child: d = 1/α, beyond the worse parent": {third_child: beyond}
  "Mutation rate: 10% of the children": {mutation_rate: 0.1}
  "Jumps: a is the upper bound": {long_jumps: lower}
  "Steps: always +1/t": {step_sign: positive}
  "Outside the box: eq. (21) for the box too": {boundary: repair}
impga:
  "Good-point vector: (p − s)/2 ≥ s as in our copy": {prime_rule: printed}
  "Good-point vector: powers of e": {generator: exponential}
  "Population: 20 on each island": {size: 20}
  "First points: the same block for all": {start: shared_good_points}
  "Family size: 2 children": {children: 2}
  "Family size: 30 children": {children: 30}
  "Adaptive rates: eqs (4) and (6)": {rates: exponential}
  "Adaptive rates: fixed": {rates: fixed}
  "Round: 1 generation": {round_length: 1}
  "Round: 100 generations": {round_length: 100}
  "After compression: keep the members": {after_compression: keep}
  "Stop: the best island's box": {stop: best_box}
npga:
  "Fitness: maximum norm": {norm: maximum}
  "End of an evolution: at most 1e-6": {spread: 1.0e-06}
  "End of an evolution: exactly equal": {spread: 0}
  "End of an evolution: after 2,000 steps": {max_generations: 20}
  "Acceptance: within ε of the best result so far": {acceptance: best}
ecm:
  "Negative values: subtract the known minimum": {lowest_value: 0}
  "Negative weights: kept": {negative_weights: keep}
  "Fresh weights: once in a generation": {weights_per: generation}
  "Children: r = 1": {children: 1}
  "Mutation rate: 0.1 for each gene": {mutation_rate: 0.1}
  "Mutation steps: b = 5": {mutation_shape: 5}
  "Survival: keep the M best": {survival: best}
