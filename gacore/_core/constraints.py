"""SciPy's constraint objects, reduced to one violation for each point."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

EQUALITY_TOLERANCE = 1e-6  # a random search never meets an equality exactly


def read_constraints(constraints: Any, dimension: int) -> Callable[[np.ndarray], np.ndarray] | None:
    """A function from `(n, d)` points to their summed violations, or None if unconstrained."""
    if constraints is None:
        return None
    listed = list(constraints) if isinstance(constraints, list | tuple) else [constraints]
    for index, constraint in enumerate(listed):
        if not isinstance(constraint, Bounds | LinearConstraint | NonlinearConstraint):
            raise ValueError(
                f"constraint {index} must be SciPy's NonlinearConstraint, LinearConstraint or "
                f"Bounds, got {type(constraint).__name__}"
            )
        if isinstance(constraint, LinearConstraint) and constraint.A.shape[1] != dimension:
            raise ValueError(
                f"constraint {index} has {constraint.A.shape[1]} columns for {dimension} variables"
            )
    if not listed:
        return None
    return lambda points: np.sum([_violation(each, points) for each in listed], axis=0)


def _violation(constraint: Any, points: np.ndarray) -> np.ndarray:
    if isinstance(constraint, NonlinearConstraint):
        values = np.array([np.ravel(constraint.fun(point)) for point in points.copy()])
        if values.dtype.kind not in "fiub":
            raise TypeError(f"a constraint must return numbers, got {values[0].tolist()!r}")
    elif isinstance(constraint, LinearConstraint):
        values = np.asarray(constraint.A @ points.T).T
    else:
        values = points
    lower, upper = np.asarray(constraint.lb, float), np.asarray(constraint.ub, float)
    if not {lower.size, upper.size} <= {1, values.shape[1]}:
        raise ValueError(
            f"a constraint has {values.shape[1]} values but {max(lower.size, upper.size)} limits"
        )
    with np.errstate(invalid="ignore", over="ignore"):
        beyond = np.fmax(lower - values, values - upper) - EQUALITY_TOLERANCE * (lower == upper)
        return np.where(np.isnan(values), np.inf, np.fmax(beyond, 0)).sum(axis=1)
