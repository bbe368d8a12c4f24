"""A test function seen on a grid: its values, its local minima and its lowest point."""

from typing import Any

import numpy as np
from scipy import ndimage, optimize

from gacore.problems import Problem


def grid_values(problem: Problem, bounds: Any = None, side: int = 201) -> tuple[np.ndarray, ...]:
    """x, y and the paper's function on a square grid."""
    x, y = np.meshgrid(*(np.linspace(low, high, side) for low, high in bounds or problem.bounds))
    return x, y, problem.sign * problem(np.array([x.ravel(), y.ravel()])).reshape(x.shape)


def count_minima(values: np.ndarray) -> int:
    """Points of a curve or a grid that are lower than all their neighbours, at its edge too."""
    around = np.ones((3,) * values.ndim, bool)
    around[(1,) * values.ndim] = False
    neighbours = ndimage.minimum_filter(values, footprint=around, mode="constant", cval=np.inf)
    return int((values < neighbours).sum())


def lowest(problem: Problem, side: int = 201) -> optimize.OptimizeResult:
    """The grid's lowest point, polished. It does not use the problem's stated minimum."""
    x, y, values = grid_values(problem, side=side)
    best = (problem.sign * values).argmin()
    return optimize.minimize(problem, [x.flat[best], y.flat[best]], method="Nelder-Mead", tol=1e-10)
