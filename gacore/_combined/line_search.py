"""How far the local search goes along its model's step. It judges by a *merit*."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array

from gacore._combined.local_problem import Iterate, LocalProblem
from gacore._combined.model import best_compromise
from gacore._core.protocol import Steps

MOST_TRIES = 12
SHORTEST_STEP = 1e-13  # in the unit cube
# From one try to the next, the step is multiplied by a factor within these limits.
MOST_STRETCH = 10
LEAST_SHRINK = 0.5
MOST_SHRINK = 0.1
BACK_FROM_UNDEFINED = 0.2


class Merit(NamedTuple):
    """The L1 penalty function: the objective, plus each limit's violation times its weight."""

    weights: Array
    margins: Array  # the least slack that is no violation

    def __call__(self, row: Array) -> float:
        if not len(self.weights):
            return row[0]
        return row[0] + self.weights @ np.maximum(self.margins - row[1:], 0)


def line_search(
    problem: LocalProblem, here: Iterate, slopes: Array, root: Array, move: Array, merit: Merit
) -> Steps[tuple[Iterate, Array]]:
    """A better point along the move, or else `here`; and the move that leads to it."""
    step = root @ move
    unit = here.unit[problem.real]
    start = merit(here.row)
    slope = merit(here.row + slopes @ step) - start  # as the linear model has it
    best = here, move
    if not slope < 0:
        return best
    to_wall = np.fmin.reduce(abs(np.where(step > 0, 1 - unit, unit) / step))
    is_limited = merit.weights.any()
    lowest = start
    share = 1.0  # of the step
    for _ in range(MOST_TRIES):
        there = yield from problem.step_from(here, share * step)
        value = merit(there.row)

        if is_limited and share == 1 and start <= value < np.inf:
            # A limit may have curved away from the step. The second-order correction allows for it.
            curved_row = there.row - slopes @ step
            corrected = best_compromise(root, slopes, curved_row[1:] - merit.margins, unit).move
            bent = yield from problem.step_from(here, root @ corrected)
            if merit(bent.row) < start:
                return bent, corrected

        factor = _to_parabolas_minimum(start, slope * share, value)
        if value < lowest:
            best = there, share * move
            lowest = value
            is_near_minimum = 2 / 3 < factor < 2
            if is_limited or is_near_minimum or share >= to_wall:
                break
            share = min(share * min(factor, MOST_STRETCH), to_wall)
        elif lowest < start or share * abs(step).max() < SHORTEST_STEP:
            break
        else:
            share *= min(max(factor, MOST_SHRINK), LEAST_SHRINK)
    return best


def _to_parabolas_minimum(start: float, slope: float, end: float) -> float:
    """Where the parabola is lowest that has this start and slope at 0, and this end at 1."""
    bend = end - start - slope
    if bend <= 0:
        return MOST_STRETCH
    if not bend < np.inf:
        return BACK_FROM_UNDEFINED
    return -slope / (2 * bend)
