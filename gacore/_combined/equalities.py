"""Newton's method, to move points onto limits. It calls only the constraints.

No random point lies on an equality, so a generation's children are moved onto it. And a local
search can end a rounding error outside a limit that leaves it no room.
"""

import numpy as np
from numpy import ndarray as Array

from gacore._core.box import Box
from gacore._core.constraints import Constraints
from gacore._core.protocol import Task

NEWTON_STEPS = 6
DIFFERENCE = 1e-7  # of a variable's scale
REDUNDANT = 1e-6  # limits whose slopes agree this well are one
# Distances from a limit, as shares of the variables' scales:
ON_IT = 1e-13
NEAR_IT = 1e-9
SNAP = 1e-10  # of the box's width: a variable this near a bound, or 0, is put there


def onto_equalities(points: Array, task: Task, constraints: Constraints) -> Array:
    """Toward the middle of each thin limit, with the slopes at the first point."""
    followed = constraints.thin & ~constraints.by_luck
    scales = np.minimum(abs(points[0]) + np.ptp(points, axis=0), task.box.width) * ~task.whole
    if not (followed.any() and scales.any()):
        return points
    rows = constraints.at(points)
    slopes = _slopes(points[0], rows[0], scales, task.box, constraints)[followed]
    for _ in range(NEWTON_STEPS):
        moves = _newton_moves(slopes, (constraints.middles - _finite(rows))[:, followed])
        if abs(moves).max() < ON_IT:
            break
        points = task.box.clip(points + moves * scales)
        rows = constraints.at(points)
    return points


def into_limits(x: Array, box: Box, whole: Array, constraints: Constraints) -> Array:
    """From a point that is nearly feasible, to one that is.

    Every limit that it touches is aimed at from just inside. Where two of them leave no room,
    least squares splits the difference, which is the limit itself.
    """
    x = _snapped(x, box, whole)
    is_inside = (box.lower < x) & (x < box.upper) & ~whole
    scales = np.minimum(abs(x), box.width) * is_inside
    if not scales.any():
        return x
    row = constraints.at(x[None])[0]
    slopes = _slopes(x, row, scales, box, constraints)
    sizes = abs(slopes).sum(axis=1)
    at_lower = row < constraints.lower + NEAR_IT * sizes
    at_upper = row > constraints.upper - NEAR_IT * sizes
    margins = ON_IT * sizes * ~constraints.equal
    aims = np.where(at_lower, constraints.lower + margins, constraints.upper - margins)
    touched = at_lower | at_upper
    if not touched.any():
        return x
    for _ in range(NEWTON_STEPS):
        move = _newton_moves(slopes[touched], (aims - _finite(row))[None, touched])[0]
        x = _snapped(box.clip(x + move * scales), box, whole)
        row = constraints.at(x[None])[0]
        if (constraints.misses(row) <= ON_IT * sizes * constraints.equal).all():
            break
    return x


def _slopes(x: Array, row: Array, scales: Array, box: Box, constraints: Constraints) -> Array:
    """Of each constraint, for a change of each variable by its scale."""
    moving = scales > 0
    shares = np.where(x - box.lower > box.width / 2, -DIFFERENCE, DIFFERENCE)
    rows = constraints.at(box.clip(x + np.diag(shares * scales)[moving]))
    slopes = np.zeros((len(row), len(x)))
    with np.errstate(all="ignore"):
        slopes[:, moving] = (rows - row).T / shares[moving]
    return np.nan_to_num(slopes, posinf=0, neginf=0)


def _newton_moves(slopes: Array, changes: Array) -> Array:
    """For each row of wanted changes, the shortest move that gives them, or comes nearest."""
    lengths = np.hypot.reduce(abs(slopes), axis=1)
    lengths[lengths == 0] = np.inf
    inverse = np.linalg.pinv(slopes / lengths[:, None], REDUNDANT)
    with np.errstate(all="ignore"):
        return np.nan_to_num((changes / lengths) @ inverse.T, posinf=0, neginf=0).clip(-1e3, 1e3)


def _finite(values: Array) -> Array:
    return np.where(np.isfinite(values), values, np.nan)


def _snapped(x: Array, box: Box, whole: Array) -> Array:
    for place in (box.clip(np.zeros(len(x))), box.lower, box.upper):
        x = np.where(abs(x - place) < SNAP * box.width * ~whole, place, x)
    return x
