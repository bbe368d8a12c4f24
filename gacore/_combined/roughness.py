"""Notice an objective that is computed to a few digits, as by a solver or in single precision.

Over the usual short step, a slope sees only that error. A local search that stalls takes steps of
several lengths anyway, so the signs cost no evaluation, and a smooth function's run stays the same.
"""

from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array

ROUNDING = 1e-12  # of a value: a smaller error does the usual step no harm
SINGULAR = 0.1  # and a larger change is no error, but a pole
SAME_PLACE = 1e-7  # in the unit cube
FEW_DIGITS = 6


class Differences(NamedTuple):
    """How the objective changed when each variable stepped in turn."""

    unit: Array  # from where
    steps: Array
    changes: Array  # as shares of the value: a row forward, and for central ones a row backward
    bends: Array  # the sum of the two, where they lie on opposite sides; otherwise 0


def shows_error(before: Differences, now: Differences) -> bool:
    if abs(now.unit - before.unit).max() > SAME_PLACE:
        return False
    return _is_scatter(before, now) or _is_scatter(now, before) or _is_staircase(before, now)


def is_rounded(value: float) -> bool:
    """Whether it has few digits. With only one or two, it is more likely a plateau's."""
    return float(f"{value:.2g}") != float(f"{value:.{FEW_DIGITS}g}") == value


def is_jagged(short: Differences, wide: Differences) -> bool:
    """Over a 250th of the step it bends a quarter as much, and downward, unlike a valley's kink."""
    is_shorter = 250 * abs(short.steps) < abs(wide.steps)
    downward = -short.bends[is_shorter].min(initial=0)
    return bool(ROUNDING < abs(wide.bends).max() < min(4 * downward, SINGULAR))


def _is_scatter(short: Differences, wide: Differences) -> bool:
    """Over a 25th of the step it changes half as much. Even a cusp changes only a fifth as much."""
    is_shorter = 25 * abs(short.steps) < abs(wide.steps)
    over_short = abs(short.changes[:, is_shorter]).max(initial=0)
    return bool(ROUNDING < abs(wide.changes).max() < min(2 * over_short, SINGULAR))


def _is_staircase(short: Differences, wide: Differences) -> bool:
    """What seemed flat has a slope on both sides, in two variables. A plateau's edge has not."""
    rises = wide.changes.max(axis=0) > ROUNDING
    falls = wide.changes.min(axis=0) < -ROUNDING
    return not short.changes.any() and np.sum(rises & falls) >= min(2, len(rises))
