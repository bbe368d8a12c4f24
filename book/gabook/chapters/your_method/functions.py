"""Four functions of ten variables. Each is 0 in the middle of its box, and higher elsewhere."""

from collections.abc import Callable

import numpy as np

from gacore._core.compiled import compiled
from gacore.problems import PROBLEMS, Problem

VARIABLES = 10
STEEPNESS = np.geomspace(1, 1e4, VARIABLES)


@compiled
def bowl(rows: np.ndarray) -> np.ndarray:
    return (rows**2).sum(axis=1)


@compiled
def ellipsoid(rows: np.ndarray) -> np.ndarray:
    return (STEEPNESS * rows**2).sum(axis=1)


@compiled
def rastrigin(rows: np.ndarray) -> np.ndarray:
    return (rows**2 + 10 * (1 - np.cos(2 * np.pi * rows))).sum(axis=1)


def _centred(over_rows: Callable, reach: float) -> Problem:
    bounds = ((-reach, reach),) * VARIABLES
    return Problem(over_rows.__name__, bounds, 0.0, ((0,) * VARIABLES,), 1, over_rows)


FUNCTIONS = {
    "Bowl": _centred(bowl, 100),
    "Ellipsoid": _centred(ellipsoid, 5),
    "Rastrigin": _centred(rastrigin, 5.12),
    "Griewank": PROBLEMS["griewank"],
}
ALONG_THE_AXES = ["Ellipsoid", "Rastrigin"]  # a rotation hardly changes the other two
