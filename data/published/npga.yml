name: NPGA
title: The neighbourhood-penalty genetic algorithm
headline: npga.all.success

gaps:
  - topic: Test function
    gap: Its formula is missing from our copy.
    primary: Shubert's function on [−10, 10]², since the 18 rows of Table 1 are its 18 global minima.
  - topic: Fitness
    gap: Its formula is missing from our copy. The text gives a radius δ and a constant C = 9999.
    primary: Within Euclidean distance δ of a stored optimum a point ranks last, and is not evaluated. On this function that is what C = 9999 does.
    alternatives:
      - {reading: maximum norm, options: {norm: maximum}}
  - topic: End of an evolution
    gap: The test that compares the best and the worst value is garbled in our copy.
    primary: They differ by at most 1e-12.
    alternatives:
      - {reading: at most 1e-6, options: {spread: 1.0e-6}}
      - {reading: exactly equal, options: {spread: 0}}
  - topic: Step limit
    gap: An evolution on the rim of a disc may never meet that test, and no limit is given.
    primary: It ends after 10,000 steps.
    alternatives:
      - {reading: "2,000 steps", options: {max_generations: 20}}
  - topic: Acceptance
    gap: A result counts as optimal if it is within ε of the first evolution's, but ε is not given.
    primary: As printed, with ε = 1e-4.
    alternatives:
      - {reading: within ε of the best result so far, options: {acceptance: best}}
  - topic: Maxcount
    gap: The number of evolutions is not given; the text advises a generous one.
    primary: 200 evolutions.
  - topic: Random numbers
    gap: The crossover's weight has a range but no distribution, and the mutation has one random number for a whole point.
    primary: One uniform weight for each child; in mutation, one uniform number for each variable.
  - topic: Points outside the box
    gap: Crossover and mutation can both leave the box.
    primary: Such a point is moved to the nearest point of the box.
  - topic: The traditional GA
    gap: The paper claims to beat one, but describes none and prints no results for it.
    primary: We try two, the traditional GA of the MCGA chapter, and NPGA's own restarts without the penalty.

misprints:
  - where: Algorithm description
    what: The loop's last line compares fbest with "worst", which we read as fworst.
  - where: Algorithm description
    what: The fitness f[k] is said to mutate. The formula mutates the point p[k].
  - where: Table 1
    what: Numbers have 18 digits, more than double precision holds. Rows that share a coordinate print it differently from the eighth or ninth decimal on. Row 9 has a stray bracket.
