"""Section 2.2: the linear birth-death process, with the death rate μ as the unit."""

import numpy as np
from numpy.random import Generator

CASES = ((0.7, 1), (1.0, 1), (1.5, 1), (1.5, 3))  # birth rate λ, founders i
HORIZON = 10.0
SAFE_SIZE = 150  # counting so large a population as a survivor moves no curve by 1e-6


def probability(t: np.ndarray | float, births: float, founders: int) -> np.ndarray:
    """Eq. (2), the chance that nobody is left at time t, in a form that cannot overflow."""
    gap = abs(births - 1)
    span = -np.expm1(-gap * np.asarray(t)) / gap if gap else np.asarray(t)
    return (span / (1 + min(births, 1) * span)) ** founders


def simulate(births: float, founders: int, count: int, rng: Generator) -> np.ndarray:
    """When each of `count` populations dies out, event by event; inf if it outlives the horizon."""
    died = np.full(count, np.inf)
    alive, sizes, clocks = np.arange(count), np.full(count, founders), np.zeros(count)
    while len(alive):
        clocks += rng.standard_exponential(len(alive)) / ((births + 1) * sizes)
        sizes += np.where(rng.random(len(alive)) < births / (births + 1), 1, -1)
        in_time = clocks <= HORIZON
        gone = in_time & (sizes == 0)
        died[alive[gone]] = clocks[gone]
        going = in_time & ~gone & (sizes < SAFE_SIZE)
        alive, sizes, clocks = alive[going], sizes[going], clocks[going]
    return died
