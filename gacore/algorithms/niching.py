"""All global minima: the combined method's cloud, started in valleys that hold no known minimum.

Valleys are told apart by hill-valley clustering (Maree et al., 2021), which takes the place of
the fixed radius of the neighbourhood penalty.
"""

from collections.abc import Generator as Steps
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from numpy.random import Generator

from gacore._core.box import Box
from gacore._core.compiled import compiled
from gacore._core.protocol import Generation, Method, Optima, Search, Task
from gacore._core.settings import Positive, Within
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
    tolerance: a minimum within this of the best value is global; a lower ridge is no ridge.
    good_points: sample good points, and not random ones.
    valleys: start no cloud, and end any, in the valley of a better point.
    crossover: also sample children that take each variable from one of two global minima.
    hops: spend half of the budget on larger clouds around the most promising local minima.
    """

    size: CloudSize | None = None
    radius: Positive | None = None
    tolerance: Annotated[float, Within(0)] = 1e-5
    good_points: bool = True
    valleys: bool = True
    crossover: bool = True
    hops: bool = True


class Minima:
    """Where clouds have ended, best first. The first `globals` of them are global."""

    def __init__(self, box: Box, settings: Settings) -> None:
        self.box, self.settings, self.globals, self.goal = box, settings, 0, np.inf
        self.points, self.values, self.hops = np.empty((0, box.dimension)), np.empty(0), np.empty(0)
        # Without the user's radius: enough to tell that the run's best point is one of these.
        self.radius = float(np.hypot.reduce(box.width)) / 100

    def optima(self) -> Optima:
        radius, count = self.settings.radius or self.radius, self.globals
        return Optima(self.points[:count], self.values[:count], radius, self.settings.tolerance)

    def twin(self, point: Point, rng: Generator) -> Steps[Any, np.ndarray, int | None]:
        """The index of the nearest minimum, unless five probes find a ridge on the way there."""
        if not self.globals:
            return None
        i = int((((self.points - point.x) / self.box.width) ** 2).sum(axis=1).argmin())
        shares = (np.arange(5)[:, None] + rng.random()) / 5
        probes = yield self.box.clip(point.x + shares * (self.points[i] - point.x))
        level = max(point.value, self.values[i]) + self.settings.tolerance
        return i if probes.max() <= level else None

    def add(self, point: Point, twin: int | None) -> None:
        """Store a new minimum, or a better point of its twin."""
        if twin is None:
            if self.globals and point.value <= self.goal:
                gaps = np.hypot.reduce(abs(self.points[: self.globals] - point.x), axis=1)
                self.radius = min(self.radius, gaps.min() / 2)
            self.points = np.vstack([self.points, point.x])
            self.values, self.hops = np.append(self.values, point.value), np.append(self.hops, 0)
        elif point.value < self.values[twin]:
            self.points[twin], self.values[twin] = point
        self.goal = float(self.values.min()) + self.settings.tolerance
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
    box, known = task.box, Minima(task.box, settings)
    size = settings.size or usual_size(box.dimension)
    box.check_batch(size)
    count, credit = 64, 0

    def descend(start: Point, reach: float, size: int) -> Steps[Any, np.ndarray, int]:
        """Run one cloud until it ends or enters a known valley, and return its cost."""
        cloud, ended = Cloud(box, start.x, min(reach, 0.2), size), False
        while not ended:
            children = cloud.breed(rng)
            values = yield children
            cloud.learn(values)
            ended = cloud.finished(known.goal, 1e-4 * settings.tolerance)
            if ended or (settings.valleys and cloud.age % 10 == 0):
                best = start if start.value <= cloud.best.value else cloud.best
                twin = yield from known.twin(best, rng)
                if ended := ended or (twin is not None and known.values[twin] <= best.value):
                    known.add(best, twin)
            yield Generation(children, values, {"cloud": cloud}, known.optima() if ended else None)
        return cloud.age * size

    while True:
        sample = spread_points(box, max(count, size), settings.good_points, rng)
        if settings.crossover and known.globals > 1:
            sample = np.vstack([sample, cross(known.points[: known.globals], count // 4, rng)])
        values = yield sample
        order = values.argsort(kind="stable")  # on a plateau, agree with the driver on the best
        points, values = sample[order], values[order]
        yield Generation(points[:size], values[:size])

        failures, credit = 0, credit + count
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


def cross(parents: np.ndarray, most: int, rng: Generator) -> np.ndarray:
    """Uniform crossover of random pairs, without the children that copy a parent."""
    first, second = parents[rng.integers(len(parents), size=(2, min(most, 4 * len(parents))))]
    children = np.where(rng.random(first.shape) < 0.5, first, second)
    return children[(children != first).any(axis=1) & (children != second).any(axis=1)]


def leaders(
    points: np.ndarray, values: np.ndarray, known: Minima
) -> Steps[Any, np.ndarray, list[tuple[Point, float]]]:
    """The sorted points that a ridge parts from their three nearest better ones, with the gap."""
    box, tolerance = known.box, known.settings.tolerance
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
    points: np.ndarray, values: np.ndarray, width: np.ndarray, first: int, count: int
) -> tuple[np.ndarray, np.ndarray]:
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


NICHING = Method(evolve, Settings())
