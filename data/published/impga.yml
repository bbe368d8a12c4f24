name: IMPGA-GPS
title: The adaptive island genetic algorithm based on good-point sets
headline: impga.headline.success

gaps:
  - topic: Good-point vector
    only: impga
    gap: Definition 3 offers two vectors. In our copy its rule for the prime gives r = 0 in one dimension.
    primary: Eq. (1), with the smallest prime p for which (p − 3)/2 ≥ s.
    alternatives:
      - {reading: (p − s)/2 ≥ s as in our copy, options: {prime_rule: printed}}
      - {reading: powers of e, options: {generator: exponential}}
  - topic: Coding
    gap: The crossover needs bits, but their number is not given.
    primary: Plain binary over the island's current box. 21 bits a variable resolve the whole box to four decimals.
  - topic: Population
    only: impga
    gap: A population of 80 could be each island's or the total.
    primary: Each island's, as in step 1.
    alternatives:
      - {reading: 20 on each island, options: {size: 20}}
  - topic: First points
    only: impga
    gap: One good-point set would make all islands the same.
    primary: Consecutive blocks of one sequence.
    alternatives:
      - {reading: the same block for all, options: {start: shared_good_points}}
  - topic: Selection
    gap: Fitness and mating are not defined.
    primary: Roulette on the island's worst value minus one's own. Each place gets a member and a mate, and they cross at the member's rate.
  - topic: Family size
    only: impga
    gap: The number of children in a good-point crossover is not given.
    primary: Ten.
    alternatives:
      - {reading: 2 children, options: {children: 2}}
      - {reading: 30 children, options: {children: 30}}
  - topic: Adaptive rates
    only: impga
    gap: Two families are printed, with no choice between them and no constants.
    primary: Eqs (3) and (5), with k1 = k2 = p_c and k3 = k4 = p_m. No rate falls below a tenth of these.
    alternatives:
      - {reading: eqs (4) and (6), options: {rates: exponential}}
      - {reading: fixed, options: {rates: fixed}}
  - topic: Round
    only: impga
    gap: Islands evolve for several generations between compressions, and the counter of compressions is called a generation too.
    primary: Ten generations make a round. A generation of IMPGA-GPS in the tables and figures is a round.
    alternatives:
      - {reading: 1 generation, options: {round_length: 1}}
      - {reading: 100 generations, options: {round_length: 100}}
  - topic: α
    gap: The experiments set an α that the method does not define.
    primary: It is the weight λ of eq. (10).
  - topic: After compression
    only: impga
    gap: Members may lie outside the new box.
    primary: The next good points fill the new box, and the island's best point joins them.
    alternatives:
      - {reading: keep the members, options: {after_compression: keep}}
  - topic: Stop
    only: impga
    gap: Step 5 does not say whose box must be narrow.
    primary: Every island's, or after 100 rounds.
    alternatives:
      - {reading: the best island's box, options: {stop: best_box}}
  - topic: Gen-max
    only: impga
    gap: The limit of 100 could count rounds, or the generations in them.
    primary: Rounds, as we take the tables' column Generation to do.
    alternatives:
      - {reading: counts generations, single: true, options: {max_rounds: 10}}
  - topic: Generation in the tables
    gap: The column is not defined.
    primary: The first generation, or round, with the run's final value to four decimals.
  - topic: The basic GA
    only: bga
    gap: Only its size and rates are given.
    primary: One island with the same coding, one-point crossover and fixed rates. It too retains its best member.
    alternatives:
      - {reading: no member is retained, options: {elitism: false}}
  - topic: The basic GA's bits
    only: bga
    gap: Its number of bits is not given either.
    primary: 21 for each variable, as on the islands.
    alternatives:
      - {reading: 10 for each variable, single: true, options: {bits: 10}}
  - topic: The basic GA's wheel
    only: bga
    gap: The basic GA's fitness is not defined either.
    primary: That of the islands.
    alternatives:
      - {reading: by rank, options: {weights: rank}}
      - {reading: 1 / (1 + value − best), options: {weights: inverse}}

misprints:
  - where: Instance 1, Schaffer
    what: It says to maximise, and then gives the minimum, −1. We minimise.
  - where: §II.B.1
    what: In our copy a good point is scaled by the lower bound minus the upper, which leaves the box. We reverse the two.
  - where: Eqs (3) to (6)
    what: In our copy k1 to k4 are integers no larger than 1. We take them as real numbers.
  - where: Eqs (10) and (12)
    what: Eq. (12) is where eq. (10) is largest, not smallest. It does favour the best island, as the text intends, so we use it.
  - where: §II.B.4 and step 3
    what: The references to formulas 17 and 14 appear to mean eqs (10) and (7).
  - where: Table 1
    what: The average time of 2.28145 s is the mean of runs 1, 2, 4 and 5. All five give 2.33846 s.
  - where: Table 1
    what: The basic GA has p_c = 1 and p_m = 0.002, where the text on the same instance has 0.6 and 0.001. We use each in its place.
  - where: Table 2
    what: Its first row equals run 1 of Table 1 in every digit, although the population is 100 there and 80 in Table 1.
