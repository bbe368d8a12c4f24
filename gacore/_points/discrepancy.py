"""The exact star discrepancy."""

import math
import reprlib
from typing import Any

import numpy as np

from gacore._core.compiled import compiled

MAX_DIMENSION = 100
MAX_WORK = 2 * 10**10  # in boxes; some tens of seconds
SWEEP_WORK = 10_000  # starting the sweep of a plane takes as long as this many boxes


def star_discrepancy(points: Any) -> float:
    """How unevenly points fill the unit cube: their exact L∞ star discrepancy.

    Among all boxes from the origin to a corner in the cube, this is the largest difference
    between a box's share of the points and its volume. A point on a box's face is inside it.

    Parameters
    ----------
    points : array_like of shape (n, d)
        Coordinates from 0 to 1, ends included. Points may repeat or share coordinates.

    Returns
    -------
    float
        From ``1/(2n)`` to 1; lower is more even.

    Notes
    -----
    Time grows as ``n**d / d!`` and memory as ``n``. The limits are about 200,000 points in two
    dimensions, 4,900 in three, 790 in four, 210 in five and 18 in ten, and 100 dimensions.
    In one dimension there is none. Beyond them it raises `ValueError` at once; the L2 measures
    of `scipy.stats.qmc.discrepancy` stay cheap.

    Examples
    --------
    >>> import gacore
    >>> gacore.star_discrepancy([[0.5, 0.5]])
    0.75
    >>> round(gacore.star_discrepancy(gacore.GoodPoints(2).random(100)), 6)
    0.085387
    """
    cube = _read_points(points)
    n, d = cube.shape
    if d == 1:
        return float(0.5 / n + np.abs(np.sort(cube[:, 0]) - (np.arange(n) + 0.5) / n).max())
    if d > MAX_DIMENSION:
        raise ValueError(f"{d:,} dimensions are over the limit of {MAX_DIMENSION}")
    if math.comb(n + d, d) + SWEEP_WORK * math.comb(n + d - 2, d - 2) > MAX_WORK:
        raise ValueError(
            f"{n:,} points in {d} dimensions are over the limit for the exact star discrepancy; "
            "use fewer, or an L2 measure from scipy.stats.qmc.discrepancy"
        )
    return _largest_gap(cube, float(n), float(n)) / n


def _read_points(points: Any) -> np.ndarray:
    try:
        cube = np.asarray(points)
    except ValueError:  # ragged
        cube = np.asarray(None)
    if cube.dtype.kind not in "fiub" or np.ma.is_masked(points):
        raise ValueError(f"points must be equal rows of real numbers, got {reprlib.repr(points)}")
    if cube.ndim != 2 or not cube.size:
        raise ValueError(f"points must have shape (n, d), a row for each point, got {cube.shape}")
    outside = np.argwhere(~((cube >= 0) & (cube <= 1)))
    if len(outside):
        i, j = outside[0]
        raise ValueError(f"points must lie in the unit cube, but points[{i}, {j}] is {cube[i, j]}")
    return cube.astype(float)


def _largest_gap(points: np.ndarray, tight: float, loose: float) -> float:
    """The largest difference, in points, once the earlier sides of the box are chosen.

    A side that admits the first i points can end at point i, or just before point i + 1.
    `tight` and `loose` are n times the products of such sides. A cut among tied points only
    understates the gap, and the cuts before and after them are tried too.
    """
    points = points.take(points[:, 0].argsort(), axis=0)
    if points.shape[1] == 2:
        return _sweep_plane(points, tight, loose)
    sides = [0.0, *points[:, 0].tolist(), 1.0]
    return max(
        _largest_gap(points[:i, 1:], tight * sides[i], loose * sides[i + 1])
        for i in range(len(points) + 1)
    )


@compiled
def _sweep_plane(points: np.ndarray, tight: float, loose: float) -> float:
    """Admit points from left to right, and try every height of the box after each."""
    n = len(points)
    heights = np.ones(n + 2)  # 0, the admitted points' heights in order, 1
    heights[0] = 0
    gaps = np.zeros(n + 1)  # one maximum for each count, so that the inner loop runs in parallel
    for i in range(n + 1):
        narrow = 0.0
        wide = loose * (points[i, 0] if i < n else 1.0)
        if i:
            narrow = tight * points[i - 1, 0]
            height = points[i - 1, 1]
            k = np.uint64(i)
            while heights[k - np.uint64(1)] > height:
                heights[k] = heights[k - np.uint64(1)]
                k -= np.uint64(1)
            heights[k] = height
        for inside in range(i + 1):
            gap = max(inside - narrow * heights[inside], wide * heights[inside + 1] - inside)
            gaps[inside] = max(gaps[inside], gap)
    largest = 0.0
    for gap in gaps:
        largest = max(largest, gap)
    return largest
