"""The default method: Gaussian clouds and a local search on derivatives, which take turns.

None of its parts is new. The cloud is CMA-ES (see `cmaes`) and the local search is SQP (see `sqp`).
Restarts that alternate between growing and small populations are BIPOP's (Hansen, 2009), and the
start is the good-point paper's.
"""

from collections.abc import Generator as Steps
from dataclasses import dataclass
from itertools import cycle
from typing import Annotated, Any

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator

from gacore._core.box import Box
from gacore._core.protocol import Generation, Method, Search, Task
from gacore._core.settings import MAX_POPULATION, Within
from gacore._operators import sqp
from gacore._operators.chart import Chart, onto_equalities
from gacore._operators.cmaes import Cloud, Point, usual_size
from gacore._operators.selection import fittest
from gacore._points.good_points import good_points, good_vector

CloudSize = Annotated[int, Within(4, MAX_POPULATION)]
LARGEST_CLOUD = 512  # growth stops here, so memory does not depend on the budget
SCAN_POINTS = 100


@dataclass(frozen=True)
class Settings:
    """
    size: children in a generation of the first cloud; by default 4 + 3 ln d.
    good_points: start at the best of a good-point set, and not of random points.
    direction: stretch a cloud along the direction in which it has been moving.
    shape: stretch a cloud toward its better children, and shrink it along the worse.
    growth: double the number of children at each wide restart.
    scan: mutate the best point in one variable at a time, over that variable's whole range.
    hops: between wide restarts, spend as much on small clouds, half of them at the best point.
    abandon: end a cloud or a local search that is settling above the best value known.
    local: with up to 200 real variables, take turns with a local search. Equalities need it.
    logs: every other local search takes the logarithm of each variable that keeps its sign.
    """

    size: CloudSize | None = None
    good_points: bool = True
    direction: bool = True
    shape: bool = True
    growth: bool = True
    scan: bool = True
    hops: bool = True
    abandon: bool = True
    local: bool = True
    logs: bool = True


class Team:
    """The clouds and the local search, and what they know in common."""

    def __init__(self, task: Task, settings: Settings, rng: Generator) -> None:
        self.task, self.settings, self.rng, self.d = task, settings, rng, task.box.dimension
        self.size = settings.size or usual_size(self.d)
        self.best = Point(task.box.lower, np.inf)
        self.winner: Cloud | None = None  # the last cloud that improved on `best`
        self.local, self.plain = settings.local and sqp.applies(task), Chart(task)
        self.charts = cycle([Chart(task, settings.logs), self.plain])
        self.from_cloud = cycle([False, False, True])
        self.allowance, self.record = 0.0, np.inf  # of the local search; its best from a new start

    def rival(self, other: float = np.inf) -> float:
        return min(self.best.value, other) if self.settings.abandon else np.inf

    def new_start(self, chart: Chart, each: int) -> Steps[Any, Array, Array]:
        """The best of a sample with `each` points for each variable, up to 100."""
        cube, count = Box(np.zeros(self.d), np.ones(self.d)), min(each * self.d, 100)
        units = spread_points(cube, max(self.size, count), self.settings.good_points, self.rng)
        points = chart.points(units)
        points, values = fittest(points, (yield points), self.size)
        yield Generation(points, values)
        return points[0]

    def slide(self, start: Any = None, reach: float = 0.2, lead: float = np.inf) -> Search:
        """One local search, by default from a new start."""
        search, is_new = sqp.LocalSearch(self.task, next(self.charts)), start is None
        if is_new:
            start = yield from self.new_start(search.chart, 4)
        yield from search.run(start, reach, self.rival(lead))
        self.allowance -= search.spent + 4 * self.d * is_new
        self.record = min(self.record, search.best.value if is_new else np.inf)
        self.best = search.best if search.best.value < self.best.value else self.best
        return None

    def descend(
        self, start: Array | None, reach: float, size: int, like: Cloud | None = None
    ) -> Steps[Any, Array, int]:
        """Run one cloud to its end, and return its cost. The local search takes its turns."""
        if start is None:
            start = yield from self.new_start(self.plain, 10)
        learning = self.settings.direction, self.settings.shape
        cloud, polished = Cloud(self.task.box, start, reach, size, like, *learning), np.inf
        while not cloud.finished(self.rival()):
            children = cloud.breed(self.rng)
            if self.local and self.task.limits and self.task.limits.tight.any():
                children = cloud.children = onto_equalities(self.task, children)
            values = yield children
            cloud.learn(values)
            yield Generation(children, values, {"cloud": cloud})
            # Half of the evaluations while it keeps up, and else a seventh. Gradients cost more
            # with many variables, and its share then falls.
            lead = min(self.best.value, cloud.best.value)
            keeps_up = self.record <= lead + 1e-9 * abs(lead)
            self.allowance += size * max(keeps_up * min(1, 10 / self.d), 1 / 6) * self.local
            if self.allowance > 0 and next(self.from_cloud) and cloud.best.value < polished:
                polished = cloud.best.value
                yield from self.slide(cloud.best.x, cloud.reach, lead)
            elif self.allowance > 0:
                yield from self.slide(lead=lead)
        if cloud.best.value < self.best.value:
            self.best, self.winner = cloud.best, cloud
            if self.local:
                yield from self.slide(self.best.x, 0.01)
        return cloud.age * size


def evolve(task: Task, settings: Settings, rng: Generator) -> Search:
    team = Team(task, settings, rng)
    size = large = team.size
    task.box.check_batch(size)
    if team.local:
        yield from team.slide(task.x0)
    if task.x0 is not None:  # a small cloud grows quickly, and a wide one would miss a needle
        yield from team.descend(team.best.x if team.best.value < np.inf else task.x0, 1e-5, size)
    scanned, credit = np.inf, 0
    while True:
        credit += yield from team.descend(None, 0.2, large)
        if settings.scan and team.best.value < scanned:
            mutant = yield from scan(task.box, team.best, rng)
            if mutant.value < team.best.value:
                team.best = mutant
                yield from team.descend(mutant.x, 0.01, size, team.winner)
            else:
                scanned = team.best.value
        while settings.hops and credit > 0:
            if rng.random() < 0.5:
                reach = 0.2 / 20 ** rng.random()
                credit -= yield from team.descend(team.best.x, reach, 2 * size, team.winner)
            else:
                credit -= yield from team.descend(None, 0.1 / 10 ** rng.random(), 2 * size)
        if settings.growth:
            large = max(size, min(2 * large, LARGEST_CLOUD))


def spread_points(box: Box, count: int, good: bool, rng: Generator) -> Array:
    """A good-point set, shifted at random so that no two sets are alike; or random points."""
    if not good:
        return box.sample(count, rng)
    shift = rng.random(box.dimension)
    return box.scale((good_points(good_vector(box.dimension), count) + shift) % 1)


def scan(box: Box, best: Point, rng: Generator) -> Steps[Any, Array, Point]:
    """Try evenly spaced values of each variable in turn, and keep each improvement."""
    for j in rng.permutation(box.dimension):
        shares = (np.arange(SCAN_POINTS) + rng.random()) / SCAN_POINTS
        mutants = np.tile(best.x, (SCAN_POINTS, 1))
        mutants[:, j] = np.minimum(box.lower[j] + shares * box.width[j], box.upper[j])
        values = yield mutants
        yield Generation(mutants, values, {"variable": j})
        if values.min() < best.value:
            best = Point(mutants[values.argmin()], float(values.min()))
    return best


COMBINED = Method(evolve, Settings(), general=True)
