"""Scores: objective values made safe for the algorithms, which never see NaN or infinity.

A feasible point with a finite value scores that value, clipped to ±USABLE. Infeasible points
score above it in the order of their violation, and NaN or +inf scores above them all. Scores
stay comparable for the whole run, so an algorithm can keep old ones.
"""

import numpy as np

from gacore._core.compiled import compiled

USABLE = 1e302
UNDEFINED = 1e305


@compiled
def score(values: np.ndarray, scores: np.ndarray) -> int:
    """Fill `scores`, and return the index of the lowest value."""
    best = 0
    lowest = np.inf
    for i in range(len(values)):
        scores[i] = min(max(values[i], -USABLE), USABLE) if values[i] < np.inf else UNDEFINED
        if values[i] < lowest:
            best = i
            lowest = values[i]
    return best


def penalise(scores: np.ndarray, violations: np.ndarray) -> np.ndarray:
    """Rank infeasible points after feasible ones. The logarithm keeps them below UNDEFINED."""
    return np.where(violations > 0, USABLE * (2 + np.log1p(np.minimum(violations, 1e300))), scores)


@compiled
def shortfall(scores: np.ndarray) -> np.ndarray:
    """(score − best) / (worst − best), or all 0 when the scores are equal.

    Infeasible and undefined points get 1 and are left out of `worst`, so that they do not
    flatten the differences among the rest. If no point is feasible, violations are compared.
    """
    best = scores.min()
    ceiling = USABLE if best <= USABLE else UNDEFINED / 1.01
    worst = best
    for value in scores:
        if worst < value <= ceiling:
            worst = value
    result = np.empty(len(scores))
    for i, value in enumerate(scores):
        share = 1.0 if value > worst else (value - best) / (worst - best)
        result[i] = 0.0 if value == best else share
    return result
