"""The local search's quadratic model: its best step under linear limits, and its BFGS update.

The model's inverse Hessian is `root @ root.T`. A *move* is a step in the coordinates in which the
model is round, so the step itself is `root @ move`.
"""

from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array
from scipy.optimize import nnls

SHARES = (1, 0.5, 0.1, 0.01, 0)  # of the violations, which a step tries in turn to mend
CONTRADICTION = 1e-7  # a smaller misfit of the dual problem shows that no point meets all limits
AMPLE = -1e8  # a limit that is slacker than this would only cost accuracy
MOST_WIDENING = 10  # of the inverse Hessian, in one update
POWELL = 0.2  # the least share of its curvature that the model keeps along a step


class Solution(NamedTuple):
    move: Array
    multipliers: Array  # Lagrange's: what the objective would gain if a limit gave way by 1


def first_root(gradient: Array, length: float) -> Array:
    """A round model, whose best step is of this length."""
    steepness = np.linalg.norm(gradient) or 1
    return np.eye(len(gradient)) * np.sqrt(length / steepness)


def best_move(
    root: Array, slopes: Array, slacks: Array, unit: Array, share: float = 1
) -> Solution | None:
    """Eq. (5): the model's minimum under the linearised limits, and inside the cube.

    It mends this `share` of each violation. None if the limits contradict each other.
    """
    free = -slopes[0] @ root  # the minimum without limits
    if not len(slacks) and abs(unit + root @ free - 0.5).max() <= 0.5:
        return Solution(free, slacks)

    # Each limit and each wall of the cube reads: normal @ move ≥ need.
    normals = np.vstack([slopes[1:] @ root, root, -root])
    lengths = np.linalg.norm(normals, axis=1) + 1e-300
    normals /= lengths[:, None]
    room = np.concatenate([np.maximum(slacks, share * slacks), unit, 1 - unit])
    needs = -room / lengths
    found = nearest_within(free, normals, needs)
    if found is None:
        return None
    move = found.move
    if len(slacks):  # a second pass mends the rounding of the first
        move = (nearest_within(move, normals, needs) or found).move
    return Solution(move, (found.multipliers / lengths)[: len(slacks)])


def best_compromise(root: Array, slopes: Array, slacks: Array, unit: Array) -> Solution:
    """The `best_move` that mends as much of the violations as the limits allow."""
    for share in SHARES:
        found = best_move(root, slopes, slacks, unit, share)
        if found:
            return found
    return Solution(np.zeros(len(unit)), np.zeros(len(slacks)))


def nearest_within(point: Array, normals: Array, needs: Array) -> Solution | None:
    """The nearest z with normals @ z ≥ needs, if there is one.

    This is least-distance programming, whose dual is a problem of non-negative least squares
    (Lawson and Hanson, 1995).
    """
    lacking = needs - normals @ point
    most = lacking.max()
    if most <= 0:
        return Solution(point, np.zeros(len(needs)))
    system = np.vstack([normals.T, np.maximum(lacking / most, AMPLE)])
    last_axis = np.eye(len(system))[-1]
    try:
        dual, misfit = nnls(system, last_axis, maxiter=10 * len(needs))
    except (RuntimeError, ValueError):  # it ran out of iterations, or met an overflow
        return None
    if not misfit > CONTRADICTION:
        return None
    return Solution(point + dual @ normals * most / misfit**2, dual * most / misfit**2)


def bfgs_update(root: Array, move: Array, change: Array) -> None:
    """Learn, in place, from the `change` in the gradient over a move."""
    seen = change @ root @ move  # the curvature along the move
    expected = move @ move  # and the model's
    if 0 < seen < expected:  # BFGS is slow to lengthen its steps, so widen the whole model
        wider = min(expected / seen, MOST_WIDENING) ** 0.5
        root *= wider
        move = move / wider
        expected = expected / wider**2
    y = change @ root  # the change, in the model's coordinates
    if seen < POWELL * expected:  # Powell's damping keeps the model convex
        y += (move - y) * (POWELL * expected - seen) / (expected - seen)
        seen = POWELL * expected
    # BFGS in product form. Afterwards the model predicts this change over this step.
    root += (root @ move)[:, None] * (move / np.sqrt(expected * seen) - y / seen)
