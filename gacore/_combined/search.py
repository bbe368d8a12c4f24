"""The default method: CMA-ES and a local search on derivatives, which take turns.

None of its parts is new. Restarts that alternate between growing and small populations are
BIPOP's (Hansen, 2009), and the start is the good-point paper's.
"""

from dataclasses import dataclass
from itertools import cycle
from typing import Annotated

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator

from gacore._combined import sqp
from gacore._combined.cmaes import WIDE, Distribution, Record, doubled, usual_size
from gacore._combined.equalities import onto_equalities
from gacore._combined.local_problem import Precision
from gacore._combined.neighbours import Neighbours
from gacore._combined.noisy import through_noise
from gacore._combined.scaling import Scaling, zoomed
from gacore._core.box import Box
from gacore._core.protocol import Generation, Method, Point, Search, Steps, Task
from gacore._core.scores import USABLE
from gacore._core.settings import MAX_POPULATION, Within
from gacore._operators.selection import fittest
from gacore._points.good_points import good_points, good_vector

PopulationSize = Annotated[int, Within(4, MAX_POPULATION)]
SCAN_POINTS = 100

# First steps that are smaller than WIDE, in widths of the box.
NARROW = 0.01  # from a point that is already good
TINY = 1e-5  # from x0: a small step soon grows, and a wide one would miss a needle

# A new start is the best of a sample, with so many points for each variable.
SAMPLE_FOR_CMAES = 10
SAMPLE_FOR_LOCAL = 4
LARGEST_SAMPLE = 100

LEAST_LOCAL_SHARE = 1 / 6  # evaluations of the local search, for each one of CMA-ES
CHEAP_GRADIENT = 10  # variables; with more, the local search gets a smaller share
LEVEL = 1e-9  # two searches whose values differ by this share have found the same

# A rough objective whose best point is small in its box is left mostly to the local search.
ROUGH_SHARE = 4
EXTRA_LOGS = 0.7  # the chance that it takes logarithms out of turn


@dataclass(frozen=True)
class Settings:
    """
    size: children in a generation of the first run of CMA-ES; by default 4 + 3 ln d.
    good_points: start at the best of a good-point set, and not of random points.
    direction: stretch the distribution along the direction in which it has been moving.
    shape: stretch the distribution toward its better children, and shrink it along the worse.
    growth: double the number of children at each wide restart.
    scan: mutate the best point in one variable at a time, over that variable's whole range.
    hops: between wide restarts, spend as much on narrow ones, half of them at the best point.
    abandon: end a run of CMA-ES or a local search that is settling above the best value known.
    local: with up to 200 real variables, take turns with a local search. Equalities need it.
    logs: every other local search takes the logarithm of each variable that keeps its sign.
    noisy: for an objective with random noise. It seeks the least mean value, with one run of
        CMA-ES; of the other options only `size`, `direction` and `shape` apply.
    """

    size: PopulationSize | None = None
    good_points: bool = True
    direction: bool = True
    shape: bool = True
    growth: bool = True
    scan: bool = True
    hops: bool = True
    abandon: bool = True
    local: bool = True
    logs: bool = True
    noisy: bool = False


def evolve(task: Task, settings: Settings, rng: Generator) -> Search:
    if settings.noisy:
        return through_noise(task, settings.size, settings.direction, settings.shape, rng)
    return with_restarts(task, settings, rng)


def with_restarts(task: Task, settings: Settings, rng: Generator) -> Search:
    searches = Searches(task, settings, rng)
    size = searches.size
    task.box.check_batch(size)
    if searches.has_local and task.x0 is None:
        yield from searches.explore()
    if task.x0 is not None:
        if searches.has_local:
            yield from searches.polish(task.x0, WIDE)
        start = searches.best.x if searches.best.value < np.inf else task.x0
        yield from searches.cmaes(start, TINY, size)

    wide_size = size
    scanned_at = np.inf  # the best value when a scan last found nothing
    credit = 0  # evaluations that the hops may spend
    while True:
        credit += yield from searches.cmaes(None, WIDE, wide_size)

        if settings.scan and searches.best.value < scanned_at:
            mutant = yield from scan(task.box, searches.best, rng)
            if mutant.value < searches.best.value:
                searches.best = mutant
                yield from searches.cmaes(mutant.x, NARROW, size, searches.best_shape)
            else:
                scanned_at = searches.best.value

        while settings.hops and credit > 0:
            credit -= yield from hop(searches, rng)

        if settings.growth:
            wide_size = doubled(wide_size)


class Searches:
    """Runs of CMA-ES and of the local search, and what they know in common."""

    def __init__(self, task: Task, settings: Settings, rng: Generator) -> None:
        self.task = task
        self.settings = settings
        self.rng = rng
        self.size = settings.size or usual_size(task.box.dimension)
        self.best = Point(task.box.lower, np.inf)
        self.best_shape: Distribution | None = None  # of the last CMA-ES that improved on `best`

        self.has_local = settings.local and sqp.applies(task)
        self.linear = Scaling(task.box, task.whole)
        self.logarithmic = Scaling(task.box, task.whole, settings.logs)
        self.scalings = cycle([self.logarithmic, self.linear])
        if task.constraints and task.constraints.redundancy.size:  # logarithms would bend them
            next(self.scalings)
        self.is_turn_to_polish = cycle([False, False, True])
        self.local_credit = 0.0  # evaluations that the local search may spend
        self.local_record = np.inf  # its best value from a new start
        self.precision = Precision()
        self.fruitless = 0  # local searches since one last gained
        self.has_switches = bool(task.constraints and task.whole.any())
        self.neighbours = Neighbours(task, rng)

    def cmaes(
        self, start: Array | None, sigma: float, size: int, like: Distribution | None = None
    ) -> Steps[int]:
        """One run of CMA-ES, by default from a new start. Returns its cost."""
        box = self.task.box
        constraints = self.task.constraints
        if start is None:
            start = yield from self.new_start(self.linear, SAMPLE_FOR_CMAES)
        distribution = Distribution(
            box, start, sigma, size, like, self.settings.direction, self.settings.shape
        )
        record = Record(distribution)
        polished = np.inf  # the value of its last point that the local search took up
        while not record.is_over(self.rival()):
            children = distribution.sample(self.rng)
            if self.has_local and constraints and constraints.thin.any():
                children = onto_equalities(children, self.task, constraints)
            values = yield children
            record.learn(children, values)
            yield Generation(children, values, {"distribution": distribution})

            lead = min(self.best.value, record.best.value)
            self.local_credit += size * self.local_share(lead)
            if self.local_credit <= 0:
                continue
            if next(self.is_turn_to_polish) and record.best.value < polished:
                polished = record.best.value
                yield from self.polish(record.best.x, distribution.sigma, lead)
            else:
                yield from self.explore(lead)

        if record.best.value < self.best.value:
            self.best = record.best
            self.best_shape = distribution
            if self.has_local:
                yield from self.polish(self.best.x, NARROW)
        return record.generations * size

    def explore(self, lead: float = np.inf) -> Steps[None]:
        """A local search from a new start, or from the best point with other whole numbers."""
        scaling = self.linear
        sampled = 0
        start = self.neighbours.untried(self.best) if self.has_switches else None
        if start is None:
            scaling = self.next_scaling()
            sampled = SAMPLE_FOR_LOCAL * self.task.box.dimension
            start = yield from self.new_start(scaling, SAMPLE_FOR_LOCAL)
        found, spent = yield from sqp.local_search(
            self.task, scaling, start, WIDE, self.rival(lead), self.precision
        )
        self.local_record = min(self.local_record, found.value)
        self.note_local(found, spent + sampled, lead)

    def polish(self, start: Array, length: float, lead: float = np.inf) -> Steps[None]:
        """A local search from a given point. `lead` is the best value of any run."""
        scaling = self.box_scaling()
        found, spent = yield from sqp.local_search(
            self.task, scaling, start, length, self.rival(lead), self.precision
        )
        self.note_local(found, spent, lead)

    def note_local(self, found: Point, spent: int, lead: float) -> None:
        self.local_credit -= spent
        if _is_gain(found.value, min(self.best.value, lead)):
            self.fruitless = 0
        else:
            self.fruitless += 1
        if found.value < self.best.value:
            self.best = found

    def next_scaling(self) -> Scaling:
        """If the best point is a speck in the box, half of the new starts are near it."""
        if self.task.constraints and self.best.value <= USABLE:
            inner = zoomed(self.task.box, self.task.whole, self.best.x)
            if inner and self.rng.random() < 0.5:
                return Scaling(inner, self.task.whole)
        return self.box_scaling()

    def box_scaling(self) -> Scaling:
        if self.leans_on_logs() and self.rng.random() < EXTRA_LOGS:
            return self.logarithmic
        return next(self.scalings)

    def leans_on_logs(self) -> bool:
        """Whether the slopes are dear, yet the best point lies decades below what CMA-ES sees."""
        return self.precision.is_rough and self.logarithmic.favours_logs(self.best.x)

    def local_share(self, lead: float) -> float:
        """The evaluations that the local search earns for each one of CMA-ES."""
        if not self.has_local:
            return 0.0
        d = self.task.box.dimension
        share = LEAST_LOCAL_SHARE
        if self.local_record <= lead + LEVEL * abs(lead):  # it keeps up
            share = max(share, min(1, CHEAP_GRADIENT / d))
        if self.leans_on_logs():
            share = max(share, ROUGH_SHARE * min(1, CHEAP_GRADIENT / d))
        if self.task.constraints:  # there it finds most answers
            return share
        # Its small batches waste what a large population is for: workers, or a vectorized
        # objective. So its share is smaller, and falls with each search that gains nothing.
        fall = min(1, usual_size(d) / self.size)
        return share * fall ** (1 + 2 * self.fruitless)

    def rival(self, lead: float = np.inf) -> float:
        """The value that a run must have a prospect of beating."""
        if not self.settings.abandon:
            return np.inf
        return min(self.best.value, lead)

    def new_start(self, scaling: Scaling, per_variable: int) -> Steps[Array]:
        """The best point of a sample."""
        d = self.task.box.dimension
        count = max(self.size, min(per_variable * d, LARGEST_SAMPLE))
        cube = Box(np.zeros(d), np.ones(d))
        points = scaling.to_box(spread_points(cube, count, self.settings.good_points, self.rng))
        values = yield points
        points, values = fittest(points, values, self.size)
        yield Generation(points, values)
        return points[0]


def hop(searches: Searches, rng: Generator) -> Steps[int]:
    """A narrow run of CMA-ES. Its first step is drawn evenly on a logarithmic scale."""
    size = 2 * searches.size
    if rng.random() < 0.5:
        sigma = WIDE / 20 ** rng.random()
        return searches.cmaes(searches.best.x, sigma, size, searches.best_shape)
    sigma = WIDE / 2 / 10 ** rng.random()
    return searches.cmaes(None, sigma, size)


def scan(box: Box, best: Point, rng: Generator) -> Steps[Point]:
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


def _is_gain(value: float, before: float) -> bool:
    return value + LEVEL * abs(value) < before


def spread_points(box: Box, count: int, good: bool, rng: Generator) -> Array:
    """A good-point set, shifted at random so that no two sets are alike; or random points."""
    if not good:
        return box.sample(count, rng)
    shift = rng.random(box.dimension)
    return box.scale((good_points(good_vector(box.dimension), count) + shift) % 1)


def remedy_for_equalities(settings: Settings, real_variables: int) -> str | None:
    if settings.noisy:
        return "that needs the local search, which noise defeats; use it to remove a variable"
    if not settings.local:
        return "that needs the local search, so leave the option 'local' on"
    return sqp.remedy_for_equalities(settings, real_variables)


COMBINED = Method(evolve, Settings(), True, remedy_for_equalities)
