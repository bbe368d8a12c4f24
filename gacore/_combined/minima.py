"""The minima that `niching` has found, and which of them count as global."""

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator
from scipy.spatial import KDTree

from gacore._combined.valleys import nearest_better
from gacore._core.protocol import Optima, Point, Request, Steps, Task
from gacore._core.scores import USABLE

# These keep memory, and the time for an evaluation, independent of the budget.
MOST_GLOBAL = 10_000
MOST_LOCAL = 300

PROBES = 5  # on the way to the nearest minimum
SAME_PLACE = 1e-10  # a squared distance, in widths of the box
# The tolerance within which a minimum is global, unless the user gives one:
RIDGE_SHARE = 1e-6  # of the highest ridge between two minima,
LOWEST_RIDGE = 1e-7  # which counts as at least this share of the depth below the first sample,
ROUNDING = 1e-14  # plus this share of the best value


class Minima:
    """Where searches have ended, best first. The first `globals` of them are global."""

    def __init__(self, task: Task, tolerance: float | None) -> None:
        self.task = task
        self.points = np.empty((0, task.box.dimension))
        self.values = np.empty(0)
        self.hops = np.empty(0)  # that have started at each
        self.globals = 0
        self.goal = np.inf  # the highest value that is global
        self.tolerance = tolerance or 0.0
        self.chooses_tolerance = tolerance is None
        self.sample_level = np.nan  # a low value of the first sample
        self.highest_ridge = -np.inf
        self.radius = 0.01  # in widths: enough to tell that the run's best point is one of these

    def optima(self, radius: float | None) -> Optima:
        """The global minima, for the driver. A user's `radius` is in the variables' own units."""
        points = self.points[: self.globals]
        values = self.values[: self.globals]
        if radius:
            return Optima(points, values, radius, self.tolerance)
        return Optima(points, values, self.radius, self.tolerance, self.task.box.width)

    def note_sample(self, values: Array) -> None:
        usable = values[abs(values) < USABLE]
        if np.isnan(self.sample_level) and len(usable):
            self.sample_level = float(np.quantile(usable, 1 / 16, method="lower"))

    def same_valley(self, point: Point, is_minimum: bool, rng: Generator) -> Steps[int | None]:
        """The index of the nearest minimum, unless a ridge lies on the way there."""
        if not self.globals:
            return None
        box = self.task.box
        distances = (((self.points - point.x) / box.width) ** 2).sum(axis=1)
        if self.task.whole.any() and point.value <= self.goal:
            # Global minima with other whole numbers are distinct, though no ridge parts them.
            differs = self._has_other_whole_numbers(point.x)
            if differs.all():
                return None
            distances[differs] = np.inf
        nearest = int(distances.argmin())
        if self.task.constraints and distances[nearest] < SAME_PLACE:
            return nearest  # between two points on a curved limit, every probe is infeasible
        shares = (np.arange(PROBES)[:, None] + rng.random()) / PROBES
        reply = yield Request(box.clip(point.x + shares * (self.points[nearest] - point.x)))
        if reply.scores.max() <= max(point.value, self.values[nearest]) + self.tolerance:
            return nearest
        if is_minimum:
            heights = reply.values[abs(reply.values) < USABLE]
            if self.task.constraints:  # an infeasible dip parts minima as a ridge of its size does
                heights = point.value + abs(heights - point.value)
            self.highest_ridge = max([self.highest_ridge, *heights])
        return None

    def add(self, point: Point, valley: int | None) -> None:
        """Store a new minimum, or a better point in the valley of a stored one."""
        point = Point(self.rounded(point.x), point.value)
        if valley is None:
            if self.globals and point.value <= self.goal:
                gaps = np.hypot.reduce(abs(self.points - point.x) / self.task.box.width, axis=1)
                self.radius = min(self.radius, gaps[: self.globals].min() / 2)
            self.points = np.vstack([self.points, point.x])
            self.values = np.append(self.values, point.value)
            self.hops = np.append(self.hops, 0)
        elif point.value < self.values[valley]:
            self.points[valley] = point.x
            self.values[valley] = point.value
        self._sort()

    def are_new(self, points: Array) -> Array:
        """Which of them lie apart from every global minimum."""
        width = self.task.box.width
        distances, _ = KDTree(self.points[: self.globals] / width).query(points / width)
        return distances > self.radius / 2

    def has_whole_numbers(self, x: Array) -> bool:
        """Whether a global minimum has those of x."""
        return not self._has_other_whole_numbers(x)[: self.globals].all()

    def _has_other_whole_numbers(self, x: Array) -> Array:
        return (self.points != self.rounded(x))[:, self.task.whole].any(axis=1)

    def rounded(self, points: Array) -> Array:
        """With whole numbers as the driver rounds them."""
        box = self.task.box
        whole = np.clip(points.round(), box.lower + 0.5, box.upper - 0.5)
        return np.where(self.task.whole, whole, points)

    def tolerance_at(self, best: float) -> float:
        """The tolerance, if this were the lowest value."""
        if not self.chooses_tolerance or best > USABLE:
            return self.tolerance
        depth = abs(self.sample_level - best) if np.isfinite(self.sample_level) else 0.0
        ridge = min(max(self.highest_ridge - best, LOWEST_RIDGE * depth), depth)
        return RIDGE_SHARE * ridge + ROUNDING * abs(best)

    def _sort(self) -> None:
        best = float(self.values.min())
        self.tolerance = self.tolerance_at(best)
        self.goal = best + self.tolerance
        self.globals = min(int((self.values <= self.goal).sum()), MOST_GLOBAL)
        kept = self.values.argsort(kind="stable")[: self.globals + MOST_LOCAL]
        self.points = self.points[kept]
        self.values = self.values[kept]
        self.hops = self.hops[kept]

    def most_promising(self) -> tuple[int, float]:
        """A local minimum that is low, far from a better one and little tried; and how far."""
        first = self.globals
        _, gaps = nearest_better(self.points, self.values, self.task.box.width, first, 1)
        excess = self.values[first:] - self.values[0]
        with np.errstate(all="ignore"):
            promise = gaps**2 / excess / (1 + self.hops[first:])
        chosen = int(promise.argmax())
        return first + chosen, gaps[chosen]
