"""All constraints as one row of values for each point, with their limits, and what is feasible."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray as Array
from scipy.linalg import orth
from scipy.optimize import NonlinearConstraint
from scipy.spatial import KDTree

from gacore._core import room
from gacore._core.constraint_calls import gather
from gacore._core.domain import Domain
from gacore._core.nearness import allowed_misses

TOLERANCE = 1e-9  # no search meets an equality exactly
SMALLEST_SIZE = 1e-5  # of its typical size; any less, and rounding would exceed the tolerance
THIN = 1e-3  # of its size: a band that is narrower is as hard to hit as an equality
LITTLE_ROOM = 1e-6  # of their slacks: limits with less hide it behind the error of their slopes
INSIDE = 1e-15  # of its size: a slack that is no mere rounding
SPARE_PROBES = 8
MOST_VARIABLES = 200  # for the local search, whose model has d² entries, and for `room`
MAGNIFIED = 1e150  # scores tell violations apart only from 1e-16 up, and a size can be vast


class Constraints:
    """Each has a *size*: how far it typically lies from its limit, at some probes in the box.

    An equality must hold within a share of its size. At a point that may become the answer, it
    must also hold within what `nearness` allows there. Neither depends on units.
    """

    def __init__(
        self, listed: list, domain: Domain, call: Callable, seeks_room: bool = True
    ) -> None:
        """`call` is `call_constraints`, or does the same."""
        self._listed = listed
        self._domain = domain
        self._call = call
        self.seeks_room = seeks_room
        probes = domain.probes()
        parts = call(listed, probes)
        self.calls = len(probes)
        self.lower = gather("lb", listed, parts)
        self.upper = gather("ub", listed, parts)
        values = np.hstack(parts)
        self._owners = self.for_each_slack(np.arange(len(self.lower)), np.arange(len(self.upper)))
        self.pinned = np.zeros(domain.searched.dimension, bool)  # variables without room
        self.redundancy = np.empty((len(self._owners), 0))  # combinations of slacks, orthonormal
        with np.errstate(all="ignore"):
            gaps = np.fmin(abs(values - self.lower), abs(values - self.upper))
            self.sizes = np.array([_size(column) for column in gaps.T])
            self._has_plateau = (gaps[2:] == 0).any(axis=0)  # right on its limit
            self.equal = self.lower == self.upper
            self.thin = self.upper - self.lower < THIN * self.sizes
            self.middles = (self.lower + self.upper) / 2  # of the thin ones
            # As in SciPy, keep_feasible has no effect on an equality.
            self.kept = (gather("keep_feasible", listed, parts) > 0) & ~self.equal
            self._join_opposites(values)
            if seeks_room and domain.searched.dimension <= MOST_VARIABLES:
                self._join_without_room(probes, values)
        self.tolerances = TOLERANCE * self.sizes * (self.equal & ~self.kept)
        self.by_luck = self._on_whole_numbers_only(probes, values)

    def values(self, points: Array) -> Array:
        """At the user's points."""
        self.calls += len(points)
        return np.hstack(self._call(self._listed, points))

    def at(self, points: Array) -> Array:
        """The values at an algorithm's points."""
        return self.values(self._domain.expand(points))

    def call_counts(self) -> list[int]:
        """As SciPy's `constr_nfev`: only a function counts."""
        return [self.calls * isinstance(each, NonlinearConstraint) for each in self._listed]

    def misses(self, values: Array) -> Array:
        """How far each value lies outside its limits. An undefined one is infinitely far."""
        with np.errstate(invalid="ignore", over="ignore"):
            outside = np.fmax(self.lower - values, values - self.upper)
        return np.where(np.isnan(values), np.inf, np.fmax(outside, 0))

    def violations(self, values: Array, weighed: bool) -> Array:
        """For each point, the sum of its misses beyond the tolerances."""
        return self._total(np.fmax(self.misses(values) - self.tolerances, 0), weighed)

    def violation_near(self, x: Array, row: Array, weighed: bool) -> float:
        """The same for one of the user's points, with the tolerances that hold there."""
        misses = self.misses(row)
        if not misses.any():
            return 0.0
        allowed = allowed_misses(x, row, misses > 0, self._domain, self.values, TOLERANCE)
        return float(self._total(np.where(misses > allowed, misses, 0), weighed))

    def slacks(self, values: Array) -> Array:
        """How far inside each finite limit the values lie, in sizes: lower limits, then upper."""
        both = np.hstack([(values - self.lower) / self.sizes, (self.upper - values) / self.sizes])
        return both[:, np.isfinite([*self.lower, *self.upper])]

    def shows_room(self, values: Array) -> bool:
        """Whether a point lies strictly inside every limit that is neither thin nor flat."""
        is_exempt = (self.thin | self._has_plateau)[self._owners]
        with np.errstate(all="ignore"):
            return bool(((self.slacks(values) > INSIDE) | is_exempt).all(axis=1).any())

    def for_each_slack(self, of_lower: Array, of_upper: Array) -> Array:
        """Two arrays with an entry for each constraint, as one in the order of `slacks`."""
        return np.append(of_lower[np.isfinite(self.lower)], of_upper[np.isfinite(self.upper)])

    def _total(self, misses: Array, weighed: bool) -> Array:
        """In the user's units or, if `weighed`, in sizes."""
        with np.errstate(over="ignore"):
            if weighed:
                misses = misses / self.sizes * MAGNIFIED
            return misses.sum(axis=-1)

    def _join_opposites(self, values: Array) -> None:
        """Two inequalities whose slacks are opposite at all probes make an equality, or a band."""
        slacks = np.nan_to_num(self.slacks(values).T, posinf=0, neginf=0)
        shapes = np.nan_to_num(slacks / abs(slacks).max(axis=1, keepdims=True))
        varying = np.flatnonzero(np.ptp(shapes, axis=1) > 0)
        owners = self._owners
        limits = self.for_each_slack(self.lower, self.upper)
        tree = KDTree(shapes[varying])
        for i in varying[~self.thin[owners[varying]]]:
            distance, nearest = tree.query(-shapes[i], p=np.inf, distance_upper_bound=THIN)
            if distance < THIN and owners[varying[nearest]] != owners[i]:
                is_exact = np.allclose(-shapes[i], shapes[varying[nearest]], TOLERANCE, 0)
                self.equal[owners[i]] |= is_exact
                self.thin[owners[i]] = True
                self.middles[owners[i]] = limits[i]

    def _join_without_room(self, probes: Array, values: Array) -> None:
        """Inequalities that leave no room between them are equalities, however many they are."""
        is_tight, _ = self._without_room(probes, values, LITTLE_ROOM)
        if not is_tight.any() and self.thin.sum() < 2:
            return
        d = self._domain.searched.dimension
        enough = d + min(len(self.lower), 2 * d) + SPARE_PROBES
        if enough > len(probes):  # or slacks could cancel by chance
            probes = self._domain.probes(enough)
            values = self.values(probes)
        is_exact, _ = self._without_room(probes, values, TOLERANCE)
        self.equal[self._owners[is_exact]] = True

        is_tight, is_pinned = self._without_room(probes, values, LITTLE_ROOM)
        is_new = is_tight & ~self.thin[self._owners]
        self.middles[self._owners[is_new]] = self.for_each_slack(self.lower, self.upper)[is_new]
        self.thin[self._owners[is_new]] = True
        self.pinned = is_pinned[self._domain.free]
        self._find_redundancy(values, probes[:, is_pinned | self._domain.whole])

    def _without_room(self, probes: Array, values: Array, share: float) -> tuple[Array, Array]:
        """Which slacks have no room, and which variables are held at a bound by that."""
        box = self._domain.box
        columns = np.hstack([probes - box.lower, box.upper - probes, self.slacks(values)])
        is_tight = room.without_room(columns, share)
        at_lower, at_upper, of_slacks = np.split(is_tight, [box.dimension, 2 * box.dimension])
        if (at_lower & at_upper).any():  # the limits contradict each other
            return np.zeros_like(of_slacks), np.zeros_like(at_lower)
        return of_slacks, at_lower | at_upper

    def _find_redundancy(self, values: Array, held: Array) -> None:
        """The combinations of thin limits that change with no variable but the `held` ones."""
        of_thin = np.where(self.thin, values / self.sizes, np.nan)
        weights = room.constant_combinations(of_thin, held, LITTLE_ROOM)
        shares = 1 / np.bincount(self._owners, minlength=len(self.lower)).clip(1)
        of_slacks = self.for_each_slack(shares, -shares)[:, None] * weights[self._owners]
        self.redundancy = orth(of_slacks)

    def _on_whole_numbers_only(self, probes: Array, values: Array) -> Array:
        """Which of the thin ones stay as they are when the real variables change."""
        domain = self._domain
        real = domain.free & ~domain.whole
        if not (self.thin.any() and (domain.free & domain.whole).any()):
            return np.zeros_like(self.thin)
        if not real.any():
            return self.thin.copy()
        others = self.values(np.where(real, probes[::-1], probes))
        return self.thin & np.isclose(others, values, 0, 0, equal_nan=True).all(axis=0)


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
