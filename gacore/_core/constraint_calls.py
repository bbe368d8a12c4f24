"""Read the user's constraints in any of SciPy's forms, and call them on a batch of points."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy import ndarray as Array
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from gacore._core.objective import spread


def read_constraints(constraints: Any, dimension: int) -> list:
    """A list of SciPy's constraint objects, from one constraint or several."""
    listed = [_from_dict(each) if isinstance(each, dict) else each for each in as_list(constraints)]
    for index, constraint in enumerate(listed):
        if not isinstance(constraint, Bounds | LinearConstraint | NonlinearConstraint):
            raise ValueError(
                f"constraint {index} must be SciPy's NonlinearConstraint, LinearConstraint or "
                "Bounds, or a dict with a `fun` and the `type` 'eq' or 'ineq'"
            )
        if isinstance(constraint, LinearConstraint) and constraint.A.shape[1] != dimension:
            columns = constraint.A.shape[1]
            raise ValueError(f"constraint {index} has {columns} columns for {dimension} variables")
    return listed


def as_list(constraints: Any) -> list:
    if constraints is None:
        return []
    if isinstance(constraints, list | tuple):
        return list(constraints)
    return [constraints]


def _from_dict(given: dict) -> NonlinearConstraint | None:
    upper = {"eq": 0, "ineq": np.inf}.get(str(given.get("type")).lower())
    if upper is None or not callable(given.get("fun")):
        return None
    return NonlinearConstraint(partial(_call, given["fun"], given.get("args", ())), 0, upper)


def _call(fun: Callable, args: tuple, x: Array) -> Any:
    return fun(x, *args)


def call_constraints(listed: list, points: Array, workers: Any = 1) -> list[Array]:
    """For each constraint, its values, with a row for each point."""
    return [_values(constraint, points, workers) for constraint in listed]


def _values(constraint: Any, points: Array, workers: Any) -> Array:
    if isinstance(constraint, Bounds):
        return points
    if isinstance(constraint, LinearConstraint):
        return np.asarray(constraint.A @ points.T).T
    values = spread(partial(_on_rows, constraint.fun), points.copy(), workers)
    if values.dtype.kind not in "fiub":
        raise TypeError(f"a constraint must return numbers, got {values[0].tolist()!r}")
    return values.astype(float)


def _on_rows(fun: Callable, points: Array) -> Array:
    return np.array([fun(point) for point in points]).reshape(len(points), -1)


def gather(name: str, listed: list, parts: list[Array]) -> Array:
    """The constraints' attribute `name`, with one entry for each value that they return."""
    gathered = []
    for constraint, values in zip(listed, parts, strict=True):
        limits = np.asarray(getattr(constraint, name), float).ravel()
        count = values.shape[1]
        if limits.size not in (1, count):
            raise ValueError(f"a constraint has {count} values but {limits.size} limits")
        gathered.append(np.broadcast_to(limits, count))
    return np.concatenate(gathered)
