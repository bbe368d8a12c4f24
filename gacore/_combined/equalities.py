"""No random point lies on an equality, so a generation's children are moved onto it."""

import numpy as np
from numpy import ndarray as Array

from gacore._core.box import Box
from gacore._core.constraints import Constraints

NEWTON_STEPS = 6
DIFFERENCE = 1e-7  # of the box's width
ON_IT = 1e-12  # of the constraint's size


def onto_equalities(points: Array, box: Box, constraints: Constraints) -> Array:
    """Newton steps toward the middle of each thin limit, with the slopes at the first point."""
    thin = constraints.thin
    middle = (constraints.lower[thin] + constraints.upper[thin]) / 2

    def misses(x: Array) -> Array:
        gaps = constraints.at(x)[:, thin] - middle
        return np.nan_to_num(gaps, posinf=0, neginf=0) / constraints.sizes[thin]

    in_upper_half = points[0] - box.lower > box.width / 2
    steps = np.diag(np.where(in_upper_half, -DIFFERENCE, DIFFERENCE) * box.width)
    changes = misses(box.clip(points[0] + steps)) - misses(points[:1])
    inverse = np.linalg.pinv(changes) @ steps  # the shortest move that makes a given change
    for _ in range(NEWTON_STEPS):
        missed = misses(points)
        if abs(missed).max() < ON_IT:
            break
        points = box.clip(points - missed @ inverse)
    return points
