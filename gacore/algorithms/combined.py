"""The default method: a Gaussian cloud, restarted from good points and around the best point.

None of its parts is new. The cloud is CMA-ES (see `cmaes`); restarts that alternate between
growing and small populations are BIPOP's (Hansen, 2009); the start is the good-point paper's.
"""

from collections.abc import Generator as Steps
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from numpy.random import Generator

from gacore._core.box import Box
from gacore._core.protocol import Generation, Method, Search, Task
from gacore._core.settings import MAX_POPULATION, Within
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
    growth: quadruple the number of children at each wide restart.
    scan: mutate the best point in one variable at a time, over that variable's whole range.
    hops: between wide restarts, spend as much on small clouds, half of them at the best point.
    abandon: end a cloud that is settling above the best value known.
    """

    size: CloudSize | None = None
    good_points: bool = True
    direction: bool = True
    shape: bool = True
    growth: bool = True
    scan: bool = True
    hops: bool = True
    abandon: bool = True


def evolve(task: Task, settings: Settings, rng: Generator) -> Search:
    box = task.box
    size = large = settings.size or usual_size(box.dimension)
    box.check_batch(size)
    best, scanned, credit = Point(box.lower, np.inf), np.inf, 0
    winner: Cloud | None = None  # the cloud that found `best`

    def new_start() -> Steps[Any, np.ndarray, np.ndarray]:
        count = max(size, 10 * min(box.dimension, 10))
        points = spread_points(box, count, settings.good_points, rng)
        points, values = fittest(points, (yield points), size)
        yield Generation(points, values)
        return points[0]

    def descend(
        start: np.ndarray, reach: float, size: int, like: Cloud | None = None
    ) -> Steps[Any, np.ndarray, int]:
        """Run one cloud to its end, and return its cost."""
        nonlocal best, winner
        cloud = Cloud(box, start, reach, size, like, settings.direction, settings.shape)
        while not cloud.finished(best.value if settings.abandon else np.inf):
            children = cloud.breed(rng)
            values = yield children
            cloud.learn(values)
            yield Generation(children, values, {"cloud": cloud})
        if cloud.best.value < best.value:
            best, winner = cloud.best, cloud
        return cloud.age * size

    while True:
        credit += yield from descend((yield from new_start()), 0.2, large)
        if settings.scan and best.value < scanned:
            mutant = yield from scan(box, best, rng)
            if mutant.value < best.value:
                best = mutant
                yield from descend(best.x, 0.01, size, winner)
            else:
                scanned = best.value
        while settings.hops and credit > 0:
            if rng.random() < 0.5:
                credit -= yield from descend(best.x, 0.2 / 20 ** rng.random(), 2 * size, winner)
            else:
                start = yield from new_start()
                credit -= yield from descend(start, 0.1 / 10 ** rng.random(), 2 * size)
        if settings.growth:
            large = max(size, min(4 * large, LARGEST_CLOUD))


def spread_points(box: Box, count: int, good: bool, rng: Generator) -> np.ndarray:
    """A good-point set, shifted at random so that no two sets are alike; or random points."""
    if not good:
        return box.sample(count, rng)
    shift = rng.random(box.dimension)
    return box.scale((good_points(good_vector(box.dimension), count) + shift) % 1)


def scan(box: Box, best: Point, rng: Generator) -> Steps[Any, np.ndarray, Point]:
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


COMBINED = Method(evolve, Settings())
