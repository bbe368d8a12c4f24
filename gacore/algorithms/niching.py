"""All global minima: the combined method's cloud, started in valleys that hold no known minimum.

Valleys are told apart by hill-valley clustering (Maree et al., 2021), which takes the place of
the fixed radius of the neighbourhood penalty.
"""

from collections.abc import Generator as Steps
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator

from gacore._core.compiled import compiled
from gacore._core.protocol import Generation, Method, Optima, Search, Task
from gacore._core.scores import USABLE
from gacore._core.settings import Positive, Within
from gacore._operators import sqp
from gacore._operators.chart import Chart
from gacore._operators.cmaes import Cloud, Point, usual_size
from gacore._operators.selection import join
from gacore.algorithms.combined import CloudSize, spread_points

# Limits that keep memory and the time for an evaluation independent of the budget.
LARGEST_SAMPLE, MOST_GLOBAL, MOST_LOCAL = 2048, 10_000, 300


@dataclass(frozen=True)
class Settings:
    """
    size: children in a generation of a first cloud; by default 4 + 3 ln d.
    radius: minima no further apart than this are reported as one. By default a ridge decides.
    tolerance: a minimum within this of the best value is global; a lower ridge is no ridge. By
        default it is a millionth of the highest ridge seen between two minima.
    good_points: sample good points, and not random ones.
    valleys: start no cloud, and end any, in the valley of a better point.
    crossover: also sample children that take each variable from one of two global minima.
    hops: spend half of the budget on larger clouds around the most promising local minima.
    """

    size: CloudSize | None = None
    radius: Positive | None = None
    tolerance: Annotated[float, Within(0)] | None = None
    good_points: bool = True
    valleys: bool = True
    crossover: bool = True
    hops: bool = True


class Minima:
    """Where clouds have ended, best first. The first `globals` of them are global."""

    def __init__(self, task: Task, settings: Settings) -> None:
        self.task, self.box, self.settings = task, task.box, settings
        self.points = np.empty((0, task.box.dimension))
        self.values, self.hops, self.globals, self.goal = np.empty(0), np.empty(0), 0, np.inf
        self.tolerance = settings.tolerance or 0.0
        self.level, self.ridge = np.nan, -np.inf  # a low value of the first sample; the top ridge
        self.radius = 0.01  # in widths: enough to tell that the run's best point is one of these

    def optima(self) -> Optima:
        radius, units = self.settings.radius, 1.0 if self.settings.radius else self.box.width
        points, values = self.points[: self.globals], self.values[: self.globals]
        return Optima(points, values, radius or self.radius, self.tolerance, units)

    def twin(self, point: Point, ended: bool, rng: Generator) -> Steps[Any, Any, int | None]:
        """The index of the nearest minimum, unless five probes find a ridge on the way there."""
        if not self.globals:
            return None
        gaps = (((self.points - point.x) / self.box.width) ** 2).sum(axis=1)
        if gaps[i := int(gaps.argmin())] < 1e-10 and self.task.limits:
            return i  # between two points on a curved limit, every probe is infeasible
        shares = (np.arange(5)[:, None] + rng.random()) / 5
        probes = yield self.box.clip(point.x + shares * (self.points[i] - point.x))
        if probes.max() <= max(point.value, self.values[i]) + self.tolerance:
            return i
        if ended:
            levels = self.usable()
            if self.task.limits:  # an infeasible dip parts two minima as a ridge of its size does
                levels = point.value + abs(levels - point.value)
            self.ridge = max([self.ridge, *levels])
        return None

    def usable(self) -> Array:
        """The last batch's own values, at infeasible points too."""
        values = self.task.last()[0]
        return values[abs(values) < USABLE]

    def add(self, point: Point, twin: int | None) -> None:
        """Store a new minimum, or a better point of its twin."""
        if twin is None:
            if self.globals and point.value <= self.goal:
                gaps = np.hypot.reduce(abs(self.points - point.x) / self.box.width, axis=1)
                self.radius = min(self.radius, gaps[: self.globals].min() / 2)
            self.points = np.vstack([self.points, point.x])
            self.values, self.hops = np.append(self.values, point.value), np.append(self.hops, 0)
        elif point.value < self.values[twin]:
            self.points[twin], self.values[twin] = point
        best = float(self.values.min())
        if self.settings.tolerance is None and best <= USABLE:  # but never below rounding
            depth = abs(self.level - best) if np.isfinite(self.level) else 0.0
            height = min(max(self.ridge - best, 1e-7 * depth), depth)
            self.tolerance = 1e-6 * height + 1e-14 * abs(best)
        self.goal = best + self.tolerance
        self.globals = min(int((self.values <= self.goal).sum()), MOST_GLOBAL)
        kept = self.values.argsort(kind="stable")[: self.globals + MOST_LOCAL]
        self.points, self.values, self.hops = self.points[kept], self.values[kept], self.hops[kept]

    def promising(self) -> tuple[int, float]:
        """A local minimum that is low, far from a better one and little tried; and how far."""
        first = self.globals
        gaps = nearest_better(self.points, self.values, self.box.width, first, 1)[1]
        with np.errstate(all="ignore"):
            merit = gaps**2 / (self.values[first:] - self.values[0]) / (1 + self.hops[first:])
        return first + int(merit.argmax()), gaps[merit.argmax()]


def evolve(task: Task, settings: Settings, rng: Generator) -> Search:
    box, known = task.box, Minima(task, settings)
    size = settings.size or usual_size(box.dimension)
    box.check_batch(size)
    count, credit, x0 = 64, 0, task.x0
    # A cloud is slow to settle on a limit, and cannot follow an equality at all.
    chart = Chart(task) if task.limits and sqp.applies(task) else None

    def slide(start: Array, reach: float) -> Steps[Any, Array, int]:
        assert chart
        search = sqp.LocalSearch(task, chart)
        yield from search.run(start, reach, known.goal)
        if search.best.value <= USABLE:
            known.add(search.best, (yield from known.twin(search.best, True, rng)))
        yield Generation(search.best.x[None], np.array([search.best.value]), {}, known.optima())
        return search.spent

    def descend(start: Point, reach: float, size: int) -> Steps[Any, Array, int]:
        """Run one cloud until it ends or enters a known valley, and return its cost."""
        if chart and task.limits.tight.any():
            return (yield from slide(start.x, min(reach, 0.2)))
        cloud, ended = Cloud(box, start.x, min(reach, 0.2), size), False
        while not ended:
            children = cloud.breed(rng)
            values = yield children
            cloud.learn(values)
            ended = cloud.finished(known.goal, 1e-4 * known.tolerance)
            best = start if start.value <= cloud.best.value else cloud.best
            if chart and (ended or cloud.age == 10 + 5 * box.dimension):
                yield Generation(children, values, {"cloud": cloud})
                return cloud.age * size + (yield from slide(best.x, cloud.reach))
            if ended or (settings.valleys and cloud.age % 10 == 0):
                twin = yield from known.twin(best, ended, rng)
                if ended := ended or (twin is not None and known.values[twin] <= best.value):
                    known.add(best, twin)
            yield Generation(children, values, {"cloud": cloud}, known.optima() if ended else None)
        return cloud.age * size

    while True:
        sample = spread_points(box, max(count, size), settings.good_points, rng)
        if settings.crossover and known.globals > 1:
            sample = np.vstack([sample, cross(known.points[: known.globals], count // 4, rng)])
        values = yield sample
        if np.isnan(known.level) and len(usable := known.usable()):
            known.level = float(np.quantile(usable, 1 / 16, method="lower"))
        order = values.argsort(kind="stable")  # on a plateau, agree with the driver on the best
        points, values = sample[order], values[order]
        yield Generation(points[:size], values[:size])

        if x0 is not None:  # a small cloud grows quickly, and a wide one would miss a needle
            yield from descend(Point(x0, np.inf), 1e-5, size)
        failures, credit, x0 = 0, credit + count, None
        for start, gap in (yield from leaders(points[: count // 4], values[: count // 4], known)):
            before = known.globals
            credit += yield from descend(start, 0.3 * gap, size)
            failures = 0 if known.globals > before else failures + 1
            if failures == 20:
                break
        while settings.hops and credit > 0 and len(known.values) > known.globals:
            i, gap = known.promising()
            larger = max(size, usual_size(box.dimension) * min(4 + int(known.hops[i]), 12))
            known.hops[i] += 1
            start = Point(known.points[i].copy(), np.inf)
            credit -= yield from descend(start, 0.5 * gap / 6 ** rng.random(), larger)
        count = min(2 * count, LARGEST_SAMPLE)


def cross(parents: Array, most: int, rng: Generator) -> Array:
    """Uniform crossover of random pairs, without the children that copy a parent."""
    first, second = parents[rng.integers(len(parents), size=(2, min(most, 4 * len(parents))))]
    children = np.where(rng.random(first.shape) < 0.5, first, second)
    return children[(children != first).any(axis=1) & (children != second).any(axis=1)]


def leaders(
    points: Array, values: Array, known: Minima
) -> Steps[Any, Array, list[tuple[Point, float]]]:
    """The sorted points that a ridge parts from their three nearest better ones, with the gap."""
    box, tolerance = known.box, known.tolerance
    pool, levels = join((known.points, known.values - tolerance), (points, values))
    neighbours, gaps = nearest_better(pool, levels, box.width, len(known.values), 3)
    alone = np.ones(len(points), bool)
    for neighbour in neighbours.T if known.settings.valleys else ():
        level = np.flatnonzero(alone & (neighbour >= 0))  # the points with no ridge found yet
        for share in (0.5, 0.25, 0.75):
            if len(level):
                ends = pool[neighbour[level]]
                probes = yield box.clip(points[level] + share * (ends - points[level]))
                level = level[probes <= values[level] + tolerance]
        alone[level] = False
    return [(Point(points[i], float(values[i])), gaps[i]) for i in np.flatnonzero(alone)]


@compiled
def nearest_better(
    points: Array, values: Array, width: Array, first: int, count: int
) -> tuple[Array, Array]:
    """For each point from `first` on, the `count` nearest earlier ones that are no worse, or −1.

    Also the gap to the nearest: the root mean square of the differences, as shares of `width`.
    """
    n, d = points.shape
    neighbours, gaps = np.full((n, count), -1), np.full((n, count), np.inf)
    for i in range(first, n):
        for j in range(i):
            gap = 0.0
            for k in range(d):
                gap += ((points[i, k] - points[j, k]) / width[k]) ** 2
            if gap < gaps[i, -1] and values[j] <= values[i]:
                place = count - 1
                while place and gap < gaps[i, place - 1]:
                    gaps[i, place] = gaps[i, place - 1]
                    neighbours[i, place] = neighbours[i, place - 1]
                    place -= 1
                gaps[i, place], neighbours[i, place] = gap, j
    return neighbours[first:], np.sqrt(gaps[first:, 0] / d)


NICHING = Method(evolve, Settings(), general=True)
