"""The trials of the ECM chapter."""

from typing import Any

import numpy as np

from gabook.trials import standard
from gacore._core.progress import Progress
from gacore._core.protocol import Generation

COLLAPSE_GENERATIONS = 40


def distance(problem: Any, x: np.ndarray) -> float:
    """The left side of eq. (16), for the nearest global minimiser."""
    return float(np.abs(x - standard.as_problem(problem).minimisers).max(axis=1).min())


def minimum_of(problem: Any) -> float:
    return standard.as_problem(problem).minimum


def arrival(
    seed: int, problem: Any, method: str, max_evals: int, resolution: float, options: dict[str, Any]
) -> dict[str, Any]:
    """Search until the best member meets eq. (16)."""
    tested = None

    def arrived(run: Progress, _: Generation) -> bool:
        nonlocal tested
        if run.x is tested:
            return False
        tested = run.x
        return distance(problem, run.x) < resolution

    result = standard.search(seed, problem, method, max_evals, options=options, watch=arrived)
    gap = distance(problem, result["x"])
    return result | {"success": gap < resolution, "distance": gap}


def collapse(
    seed: int, problem: Any, method: str, max_evals: int, options: dict[str, Any]
) -> dict[str, Any]:
    """How wide the first generations are, and how far from the middle of the box the last is.

    Both are shares of the box's width, and medians, so that a lone mutant does not count.
    """
    snapshots = standard.record(
        seed, problem, method, COLLAPSE_GENERATIONS, None, options, max_evals
    )
    lower, upper = np.array(standard.as_problem(problem).bounds).T
    populations = np.array([each.generation.population for each in snapshots])
    points = (populations - lower) / (upper - lower)
    middles = np.median(points, axis=1, keepdims=True)
    return {
        "spread": np.median(np.abs(points - middles), axis=(1, 2)),
        "offset": float(np.abs(middles[-1] - 0.5).mean()),
    }
