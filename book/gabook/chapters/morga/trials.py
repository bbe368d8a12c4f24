"""The trials of the MORGA chapter."""

from collections import deque
from typing import Any

import numpy as np
from scipy.optimize import LinearConstraint

from gabook.trials.standard import search
from gacore import algorithms, minimize
from gacore._core.protocol import Generation

# Below both lines, the point nearest (2, 1) is their crossing (1, 1), at a squared distance of 1.
WEDGE = LinearConstraint([[1, 1], [1, -1]], ub=[2, 0])
WEDGE_BOUNDS = [(-3, 3)] * 2
WEDGE_MINIMUM = 1.0


def limited_search(seed: int, generations: int, **arguments: Any) -> dict[str, Any]:
    """The standard trial, limited in generations, with the width of its last population."""
    last: deque[Generation] = deque(maxlen=1)

    def watch(run: Any, generation: Generation) -> bool:
        last.append(generation)
        return run.nit >= generations

    result = search(seed, max_evals=10**12, watch=watch, **arguments)
    return {**result, "width": np.ptp(last[0].population, axis=0).max()}


def first_crossover(seed: int, problem: str, method: str, options: dict) -> dict[str, Any]:
    """Whether some child of a random population beats its best member."""
    settings = algorithms.load(method, options).settings
    children = (settings.size + 1) // 2 * 2 * settings.stages
    result = search(seed, problem, method, settings.size + children, options=options)
    return {"improved": len(result["history"]) > 1}


def squared_distance(x: np.ndarray) -> np.ndarray:
    return (x[0] - 2) ** 2 + (x[1] - 1) ** 2


def wedge_search(
    seed: int, method: str, options: dict, tolerance: float, generations: int
) -> dict[str, Any]:
    """The constrained problem. `infeasible` counts such points after the first population."""
    infeasible = []

    def objective(x: np.ndarray) -> np.ndarray:
        infeasible.append((WEDGE.ub[:, None] < WEDGE.A @ x).any(axis=0).sum())
        return squared_distance(x)

    result = minimize(
        objective,
        WEDGE_BOUNDS,
        method,
        rng=seed,
        max_evals=10**12,
        target=WEDGE_MINIMUM + tolerance,
        vectorized=True,
        constraints=WEDGE,
        callback=lambda state: state.nit >= generations,
        options=options,
    )
    kept = {name: result[name] for name in ("success", "fun", "nit", "nfev", "x")}
    return {**kept, "infeasible": sum(infeasible[1:])}
