"""All constraints as one row of values for each point, with limits and natural sizes."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray as Array

from gacore._core.constraint_calls import gather
from gacore._core.domain import Domain

EQUALITY_TOLERANCE = 1e-9  # of the constraint's size, since no search meets an equality exactly
SMALLEST_SIZE = 1e-5  # of its typical size; any less, and rounding would exceed the tolerance
THIN = 1e-3  # of its size: a band that is narrower is as hard to hit as an equality


class Constraints:
    """Each has a *size*: how far it typically lies from its limit.

    Tolerances are shares of the size, so they do not depend on the constraint's units.
    """

    def __init__(self, listed: list, domain: Domain, call: Callable[[list, Array], list]) -> None:
        """`call` is `call_constraints`, or does the same."""
        self._listed = listed
        self._domain = domain
        self._call = call
        parts = call(listed, domain.probes())
        self.lower = gather("lb", listed, parts)
        self.upper = gather("ub", listed, parts)
        self.equal = self.lower == self.upper
        # As in SciPy, keep_feasible has no effect on an equality.
        self.kept = (gather("keep_feasible", listed, parts) > 0) & ~self.equal
        values = np.hstack(parts)
        with np.errstate(all="ignore"):
            gaps = np.fmin(abs(values - self.lower), abs(values - self.upper))
        self.sizes = np.array([_size(column) for column in gaps.T])
        self.thin = self.upper - self.lower < THIN * self.sizes
        self.tolerances = EQUALITY_TOLERANCE * self.sizes * self.equal

    def values(self, points: Array) -> Array:
        """At the user's points."""
        return np.hstack(self._call(self._listed, points))

    def at(self, points: Array) -> Array:
        """The values at an algorithm's points."""
        return self.values(self._domain.expand(points))

    def beyond(self, values: Array, tolerant: bool = True) -> Array:
        """How far each value lies outside its limits. An undefined one is infinitely far."""
        with np.errstate(invalid="ignore", over="ignore"):
            beyond = np.fmax(self.lower - values, values - self.upper)
            if tolerant:
                beyond -= self.tolerances
            return np.where(np.isnan(values), np.inf, np.fmax(beyond, 0))

    def maxcv(self, row: Array) -> float:
        return float(self.beyond(row, tolerant=False).max(initial=0))

    def violations(self, values: Array, weighed: bool) -> Array:
        """For each point, the sum of `beyond`: in the user's units or, if `weighed`, in sizes."""
        beyond = self.beyond(values)
        with np.errstate(over="ignore"):
            if weighed:
                beyond /= self.sizes
            return beyond.sum(axis=1)

    def slacks(self, values: Array, margin: float) -> Array:
        """How far inside each finite limit the values lie, in sizes, less a margin if it fits."""
        room = np.where(self.equal, -margin / 10, (self.upper - self.lower) / self.sizes) / 4
        both = np.array([values - self.lower, self.upper - values]) / self.sizes
        finite = np.isfinite([*self.lower, *self.upper])
        return np.hstack(list(both - np.minimum(margin, room)))[:, finite]


def _size(gaps: Array) -> float:
    """The median gap at the probes.

    The first two probes lie near the origin. If they agree on a smaller gap, the constraint has a
    constant term, and that counts: x·x = 1 has the size 1 in a wide box too.
    """
    usable = (gaps > 0) & (gaps < np.inf)
    if not usable.any():
        return 1.0
    typical = float(np.quantile(gaps[usable], 0.5, method="lower"))
    has_constant = usable[0] and gaps[1] / 2 < gaps[0] and gaps[0] / 2 < gaps[1]
    if has_constant:
        return float(np.clip(gaps[0], SMALLEST_SIZE * typical, typical))
    return typical
