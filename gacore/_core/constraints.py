"""SciPy's constraints, as one row of values for each point, with limits and natural sizes."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from gacore._core.objective import spread

EQUALITY_TOLERANCE = 1e-9  # of the constraint's size, since no search meets an equality exactly
SMALLEST_SIZE = 1e-5  # of its typical size; any less, and rounding would exceed the tolerance


def read_constraints(constraints: Any, dimension: int) -> list:
    """A list of SciPy's constraint objects, from one constraint or several."""
    if not isinstance(constraints, list | tuple):
        constraints = [] if constraints is None else [constraints]
    listed = [_from_dict(each) if isinstance(each, dict) else each for each in constraints]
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


def _from_dict(given: dict) -> NonlinearConstraint | None:
    upper = {"eq": 0, "ineq": np.inf}.get(str(given.get("type")).lower())
    if upper is None or not callable(given.get("fun")):
        return None
    return NonlinearConstraint(partial(_call, given["fun"], given.get("args", ())), 0, upper)


def _call(fun: Callable, args: tuple, x: np.ndarray) -> Any:
    return fun(x, *args)


class Constraints:
    """Each has a size, which is how far it typically lies from its limit at the `probes`.

    The first two lie at the origin. If they agree on a smaller distance, that counts: then
    x·x = 1 has the size 1 in a wide box too. Sizes follow the units, so no result does.
    """

    def __init__(self, listed: list, probes: np.ndarray, workers: Any, tape: Callable) -> None:
        self._listed, self._workers, self._tape = listed, workers, tape
        parts = self._parts(probes)
        self.lower, self.upper, keep = (
            np.concatenate([_limits(c, name, v) for c, v in zip(listed, parts, strict=True)])
            for name in ("lb", "ub", "keep_feasible")
        )
        self.equal = self.lower == self.upper
        self.kept = (keep > 0) & ~self.equal  # as in SciPy, it has no effect on an equality
        with np.errstate(all="ignore"):
            values = np.hstack(parts)
            gaps = np.fmin(abs(values - self.lower), abs(values - self.upper))
        self.sizes = np.array([_size(column) for column in gaps.T])
        self.tight = self.upper - self.lower < 1e-3 * self.sizes  # as hard to hit as an equality
        self.tolerances = EQUALITY_TOLERANCE * self.sizes * self.equal

    def values(self, points: np.ndarray) -> np.ndarray:
        return np.hstack(self._parts(points))

    def beyond(self, values: np.ndarray, tolerant: bool = True) -> np.ndarray:
        """How far each value lies outside its limits. An undefined one is infinitely far."""
        with np.errstate(invalid="ignore", over="ignore"):
            beyond = np.fmax(self.lower - values, values - self.upper) - self.tolerances * tolerant
            return np.where(np.isnan(values), np.inf, np.fmax(beyond, 0))

    def slacks(self, values: np.ndarray, margin: float) -> np.ndarray:
        """How far inside each finite limit the values lie, in sizes, less a margin if it fits."""
        room = np.where(self.equal, -margin / 10, (self.upper - self.lower) / self.sizes) / 4
        both = np.array([values - self.lower, self.upper - values]) / self.sizes
        finite = np.isfinite([*self.lower, *self.upper])
        return np.hstack(list(both - np.minimum(margin, room)))[:, finite]

    def _parts(self, points: np.ndarray) -> list[np.ndarray]:
        return self._tape(lambda: [_values(each, points, self._workers) for each in self._listed])


def _values(constraint: Any, points: np.ndarray, workers: Any) -> np.ndarray:
    if isinstance(constraint, NonlinearConstraint):
        values = spread(partial(_on_rows, constraint.fun), points.copy(), workers)
        if values.dtype.kind not in "fiub":
            raise TypeError(f"a constraint must return numbers, got {values[0].tolist()!r}")
        return values.astype(float)
    return points if isinstance(constraint, Bounds) else np.asarray(constraint.A @ points.T).T


def _on_rows(fun: Callable, points: np.ndarray) -> np.ndarray:
    return np.array([fun(point) for point in points]).reshape(len(points), -1)


def _limits(constraint: Any, name: str, values: np.ndarray) -> np.ndarray:
    limits, count = np.asarray(getattr(constraint, name), float).ravel(), values.shape[1]
    if limits.size not in (1, count):
        raise ValueError(f"a constraint has {count} values but {limits.size} limits")
    return np.broadcast_to(limits, count)


def _size(gaps: np.ndarray) -> float:
    usable = (gaps > 0) & (gaps < np.inf)
    typical = np.quantile(gaps[usable], 0.5, method="lower") if usable.any() else 1.0
    constant = usable[0] and gaps[1] / 2 < gaps[0] and gaps[0] / 2 < gaps[1]
    return float(np.clip(gaps[0], SMALLEST_SIZE * typical, typical) if constant else typical)
