name: MCGA
title: The multi-child genetic algorithm
headline: mcga.headline.generations

gaps:
  - topic: Coding
    gap: The paper gives a precision of 1e-6 but not the code.
    primary: Plain binary, with the fewest bits that give that step; the variables are joined into one string.
    alternatives:
      - {reading: Gray code, options: {coding: gray}}
  - topic: Roulette weights
    gap: Eq. (2) needs a positive fitness, which the paper does not define. The six steps of section 5 name no wheel.
    primary: The worst value in the population minus one's own; equal weights when all values are equal.
    alternatives:
      - {reading: by rank, options: {weights: rank}}
      - {reading: uniform pairing, options: {weights: uniform}}
  - topic: Who mates
    gap: Section 5 crosses the remaining parents after setting the elites aside, and section 4 crosses two different ones.
    primary: n/2 pairs, each parent drawn independently from the whole population.
    alternatives:
      - {reading: elites excluded, options: {mating: no_elites}}
      - {reading: never with itself, options: {mating: different}}
  - topic: Cuts
    gap: Section 4 cuts one string, and does not say whether that is the whole chromosome or one variable's part.
    primary: The whole chromosome.
    alternatives:
      - {reading: each variable on its own, single: true, options: {cut: variable}}
  - topic: Mutation
    gap: A rate of 10% could apply to each bit or to each child.
    primary: Each bit, as section 5 describes the step.
    alternatives:
      - {reading: one bit in 10% of the children, options: {mutation: child}}
  - topic: Survival
    gap: Section 5 picks the survivors by their fitness, and does not say how.
    primary: The best ones.
    alternatives:
      - {reading: by roulette, options: {survival: roulette}}
  - topic: Stop
    gap: Eq. (22) tests one value, but the abstract speaks of the whole population converging.
    primary: The best member is within ε of the optimum.
    alternatives:
      - {reading: all elites within ε, options: {stop: elites}}
  - topic: The traditional GA
    only: ga
    gap: Its loop is not described.
    primary: λ = 1; elites come from the parents only; children are evaluated once, after mutation.
    alternatives:
      - {reading: λ = 1 in MCGA's loop, options: {loop: mcga}}
  - topic: Crater
    gap: The Crater's formula, eq. (20), does not have the maximum of 2700 that the text states.
    primary: Its first term negated, which gives 2700 at the origin.
    alternatives:
      - {reading: first term's absolute value, options: {instead: {crater: crater_abs}}}
  - topic: When a run has failed
    gap: Runs stop only at the optimum.
    primary: A run that has not found it after 10,000 generations has failed. The paper's longest took 4,376.

misprints:
  - where: Eq. (20)
    what: As in our copy, f3, the Crater, is −900 at the origin. Neither it nor our two repairs has the stated ring at 2698.6.
  - where: Eq. (7)
    what: H1 has eight symbols in a string of seven. Its stated defining length of 5 fits *0****1.
  - where: Eqs (11), (12), (15), (16)
    what: The strict inequalities are stated for every δ up to l − 1. At δ = 0 and δ = l − 1 the two sides are equal.
  - where: Section 4
    what: In our copy the second listing of Parent 1 has an extra 0, and Child 3 is cut short.
