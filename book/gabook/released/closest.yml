# The search for the closest reading, as it came out in release 0.2.
mcga:
  reading: ['Coding: Gray code', 'Roulette weights: uniform pairing', 'Stop: all elites within ε', 'The
      traditional GA: λ = 1 in MCGA''s loop']
  misfit: 1.544
  primary_misfit: 2.031
  planted: ['Roulette weights: by rank', 'Stop: all elites within ε', 'The traditional GA: λ = 1 in MCGA''s
      loop']
  recovered: ['Roulette weights: by rank', 'Stop: all elites within ε', 'The traditional GA: λ = 1 in
      MCGA''s loop']
  planted_misfit: 1.306
  checks:
  - reading: ['Coding: Gray code', 'Roulette weights: uniform pairing', 'Stop: all elites within ε', 'The
        traditional GA: λ = 1 in MCGA''s loop']
    misfit: 1.572
    primary_misfit: 1.926
  - reading: ['Coding: Gray code', 'Roulette weights: uniform pairing', 'Who mates: never with itself',
      'Survival: by roulette', 'Stop: all elites within ε']
    misfit: 2.342
    primary_misfit: 2.143
morga:
  reading: ['Elites: s = 10', 'Jumps: a is the upper bound', 'Outside the box: eq. (21) for the box too',
    'Mates: drawn again']
  misfit: 1.924
  primary_misfit: 18.64
  planted: ['Elites: s = 10', 'Second child: λ = 0.5', 'Mutation rate: 10% of the children']
  recovered: ['Second child: λ = 0.5', 'Mutation rate: 10% of the children', 'BRGA''s loop: best n of
      mutants and elites', 'Mates: drawn again']
  planted_misfit: 1.257
  checks:
  - reading: ['Elites: s = 10', 'Jumps: a is the upper bound', 'Outside the box: eq. (21) for the box
        too', 'Mates: drawn again']
    misfit: 2.962
    primary_misfit: 17.338
  - reading: ['Elites: s = 10', 'Outside the box: eq. (21) for the box too']
    misfit: 1.548
    primary_misfit: 19.561
impga:
  reading: ['Good-point vector: powers of e', 'Population: 20 on each island', 'Adaptive rates: eqs (4)
      and (6)', 'Round: 100 generations']
  misfit: 1.762
  primary_misfit: 2.692
  planted: ['Population: 20 on each island', 'Round: 100 generations', 'The basic GA''s wheel: 1 / (1
      + value − best)']
  recovered: ['Good-point vector: powers of e', 'Population: 20 on each island', 'First points: the same
      block for all', 'Round: 100 generations', 'Stop: the best island''s box', 'The basic GA''s wheel:
      1 / (1 + value − best)']
  planted_misfit: 1.286
  checks:
  - reading: ['Round: 100 generations', 'Stop: the best island''s box']
    misfit: 2.627
    primary_misfit: 2.659
  - reading: ['Good-point vector: powers of e', 'Population: 20 on each island', 'First points: the same
        block for all']
    misfit: 3.605
    primary_misfit: 3.004
ecm:
  reading: ['Negative values: subtract the known minimum', 'Children: r = 1', 'Mutation steps: b = 5',
    'AX: generational, keeping its best']
  misfit: 4.551
  primary_misfit: 9.005
  planted: ['Mutation steps: b = 5', 'Survival: keep the M best', 'AX: generational, keeping its best']
  recovered: ['Children: r = 1', 'Mutation steps: b = 5', 'Survival: keep the M best', 'AX: generational,
      keeping its best']
  planted_misfit: 1.359
  checks:
  - reading: ['Negative values: subtract the known minimum', 'Children: r = 1', 'Mutation steps: b = 5',
      'AX: generational, keeping its best']
    misfit: 3.467
    primary_misfit: 8.439
  - reading: ['Mutation steps: b = 5']
    misfit: 8.041
    primary_misfit: 9.485
