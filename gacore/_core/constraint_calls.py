"""Read the user's constraints in any of SciPy's forms, and call them on a batch of points."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy import ndarray as Array
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from gacore._core.objective import spread

TRUTH_VALUE = (
    "a constraint returned True or False, but False counts as 0, which meets its limit. Return a "
    "number that says by how much it holds: for x[1] >= 0.5, write x[1] - 0.5"
)


class _FromDict(NonlinearConstraint):
    """Its limit of 0 was not chosen by the user."""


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
    if isinstance(constraints, Iterable) and not isinstance(constraints, dict | str):
        return list(constraints)
    return [constraints]


def _from_dict(given: dict) -> NonlinearConstraint | None:
    upper = {"eq": 0, "ineq": np.inf}.get(str(given.get("type")).lower())
    if upper is None or not callable(given.get("fun")):
        return None
    return _FromDict(partial(_call, given["fun"], given.get("args", ())), 0, upper)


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
    values = spread(partial(_on_rows, constraint), points.copy(), workers)
    if values.dtype.kind not in "fiub":
        raise TypeError(f"a constraint must return numbers, got {values[0].tolist()!r}")
    return values.astype(float)


def _on_rows(constraint: NonlinearConstraint, points: Array) -> Array:
    returned = [constraint.fun(point) for point in points]
    _refuse_truth_values(constraint, returned[0])
    return np.array(returned).reshape(len(points), -1)


def _refuse_truth_values(constraint: NonlinearConstraint, returned: Any) -> None:
    """Unless the user's own limits tell True from False."""
    parts = returned if isinstance(returned, list | tuple) else [returned]
    is_truth = [np.asarray(part).dtype == bool for part in parts]
    if not any(is_truth):
        return
    allows_both = (np.asarray(constraint.lb) <= 0) & (np.asarray(constraint.ub) >= 1)
    if isinstance(constraint, _FromDict) or (allows_both & is_truth).any():
        raise TypeError(TRUTH_VALUE)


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
