"""One run on the CEC 2013 niching suite, with its official budgets and counting."""

from collections.abc import Mapping
from typing import Any

import ioh
import numpy as np

import gacore

PROBLEMS = range(1, 21)
ACCURACIES = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5)
COLUMNS = [f"found_{level}" for level in range(1, 6)]  # at each accuracy
DIMENSIONS = (1, 1, 1, 2, 2, 2, 2, 3, 3, 2, 2, 2, 2, 3, 3, 5, 5, 10, 10, 20)
BUDGETS = (50_000,) * 5 + (200_000,) * 2 + (400_000,) * 2 + (200_000,) * 4 + (400_000,) * 7

# Where ioh differs from the suite's own code, the suite's values.
BOUNDS = {5: [(-1.9, 1.9), (-1.1, 1.1)]}
RADII = {7: 0.2, 9: 0.2}
PEAKS = {3: 1.0, 5: 1.031628453489877}


def load(number: int) -> Any:
    return ioh.problem.CEC2013.create(1100 + number, 1, DIMENSIONS[number - 1])


def run(
    seed: int, method: str, options: Mapping[str, Any], problem: int, max_evals: int | None = None
) -> dict[str, Any]:
    """The optima that exist, that were reported, and that count at each accuracy."""
    function = load(problem)
    result = gacore.find_optima(
        lambda columns: -np.array(function(columns.T.tolist())),  # the suite maximises
        BOUNDS.get(problem) or np.column_stack([function.bounds.lb, function.bounds.ub]),
        method,
        rng=seed,
        max_evals=max_evals or BUDGETS[problem - 1],
        vectorized=True,
        options=options,
    )
    errors = abs(PEAKS.get(problem, function.optimum.y) + result.funl)
    found = count_optima(result.xl, errors, RADII.get(problem, function.rho))
    return {
        "evaluations": result.nfev,
        "optima": function.n_optima,
        "reported": len(result.xl),
        "x": result.xl,  # for the spot checks: a small change can leave the counts as they are
        "budget": BUDGETS[problem - 1],  # and they end sooner
        **{name: min(n, function.n_optima) for name, n in zip(COLUMNS, found, strict=True)},
    }


def count_optima(points: np.ndarray, errors: np.ndarray, radius: float) -> list[int]:
    """Best first, a point counts if it is accurate and no counted point is within `radius`."""
    seeds: list[int] = []
    for i in errors.argsort(kind="stable"):
        if (np.linalg.norm(points[seeds] - points[i], axis=1) > radius).all():
            seeds.append(i)
    return [int((errors[seeds] <= accuracy).sum()) for accuracy in ACCURACIES]
