"""What an algorithm is: a generator that yields points and is sent their scores.

It yields a non-empty `(n, d)` array inside the box and gets `n` scores back (see `scores`).
It yields a `Generation` after its first population, which is generation 0, and after every
later one. It returns, with the reason, only if it has a stop rule of its own.
"""

from collections.abc import Callable, Generator, Mapping
from typing import Any, NamedTuple

import numpy as np

from gacore._core.box import Box


class Task(NamedTuple):
    box: Box  # the free variables only, so every width is positive
    max_evals: int
    violation: Callable[[np.ndarray], np.ndarray] | None  # of points in the box; 0 if feasible
    x0: np.ndarray | None = None  # the driver has evaluated it, and it joins the first population
    whole: Any = None  # for each variable, whether the driver rounds it
    limits: Any = None  # the `Constraints`, for their limits and sizes
    limited: Any = None  # gives the values of the constraints at points in the box
    last: Any = None  # gives the last batch's own values: of the objective, and of the constraints

    def first_points(self, count: int, rng: np.random.Generator) -> np.ndarray:
        points = self.box.sample(count, rng)
        points[0] = points[0] if self.x0 is None else self.x0
        return points


class Optima(NamedTuple):
    """The optima that a search has stored so far."""

    points: np.ndarray
    values: np.ndarray
    radius: float  # points no further apart than this are one optimum
    tolerance: float  # an optimum within this of the best value is global
    units: Any = 1.0  # of each variable, in which the radius is measured


class Generation(NamedTuple):
    """The end of a generation."""

    population: np.ndarray
    values: np.ndarray
    details: Mapping[str, Any] = {}  # what is particular to the method, for the book's figures
    optima: Optima | None = None


Search = Generator[np.ndarray | Generation, np.ndarray, str | None]


class Method(NamedTuple):
    evolve: Callable[[Task, Any, np.random.Generator], Search]
    settings: Any  # a frozen dataclass; in the index of methods, it holds the defaults
    general: bool = False  # it follows equalities, and weighs constraints by their sizes
