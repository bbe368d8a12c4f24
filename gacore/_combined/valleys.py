"""Hill-valley clustering (Maree et al., 2021): points share a valley if no ridge lies between."""

import numpy as np
from numpy import ndarray as Array

from gacore._core.box import Box
from gacore._core.compiled import compiled
from gacore._core.protocol import Steps

NEIGHBOURS = 3  # better points with which a point may share its valley
PROBES = (0.5, 0.25, 0.75)  # shares of the way to a neighbour


def are_alone(
    box: Box, points: Array, ceilings: Array, pool: Array, neighbours: Array
) -> Steps[Array]:
    """For each point, whether a ridge above its ceiling parts it from each neighbour in `pool`."""
    alone = np.ones(len(points), bool)
    for neighbour in neighbours.T:
        no_ridge = np.flatnonzero(alone & (neighbour >= 0))
        for share in PROBES:
            if len(no_ridge):
                way = pool[neighbour[no_ridge]] - points[no_ridge]
                heights = yield box.clip(points[no_ridge] + share * way)
                no_ridge = no_ridge[heights <= ceilings[no_ridge]]
        alone[no_ridge] = False
    return alone


@compiled
def nearest_better(
    points: Array, values: Array, width: Array, first: int, count: int
) -> tuple[Array, Array]:
    """For each point from `first` on, the `count` nearest earlier ones that are no worse, or −1.

    Also the gap to the nearest: the root mean square of the differences, as shares of `width`.
    """
    n, d = points.shape
    neighbours = np.full((n, count), -1)
    gaps = np.full((n, count), np.inf)
    for i in range(first, n):
        for j in range(i):
            gap = 0.0
            for k in range(d):
                gap += ((points[i, k] - points[j, k]) / width[k]) ** 2
            if gap < gaps[i, -1] and values[j] <= values[i]:
                place = count - 1
                while place and gap < gaps[i, place - 1]:  # an insertion sort
                    gaps[i, place] = gaps[i, place - 1]
                    neighbours[i, place] = neighbours[i, place - 1]
                    place -= 1
                gaps[i, place] = gap
                neighbours[i, place] = j
    return neighbours[first:], np.sqrt(gaps[first:, 0] / d)
