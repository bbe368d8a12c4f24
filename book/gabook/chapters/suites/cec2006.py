"""One run on the CEC 2006 suite of constrained problems, as the `pymoo` package ships it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import NonlinearConstraint

import gacore

PROBLEMS = [number for number in range(1, 25) if number not in (20, 22)]
ACCURACY = 1e-4  # the suite's, for the value and for an equality
BUDGET = 2_000  # for each variable

# pymoo gives these optima for exact equalities, or rounded. Here are the suite's, as in pygmo.
BEST = {3: -1.0005001, 5: 5126.496714, 11: 0.7499, 13: 0.0539415, 18: -0.8660254, 23: -400.0551}


class Problem(NamedTuple):
    function: Any  # pymoo's
    best: float
    lower: np.ndarray  # of each constraint's value; an equality is a narrow band
    upper: np.ndarray


def load(number: int) -> Problem:
    from pymoo.problems import get_problem  # slow to import, and seldom needed

    function = get_problem(f"g{number}")
    best = BEST.get(number) or float(function.pareto_front().min())
    # pymoo has g11's equality as an inequality.
    is_equality = (np.arange(function.n_constr) >= function.n_ieq_constr) | (number == 11)
    lower = np.where(is_equality, -ACCURACY, -np.inf)
    return Problem(function, best, lower, ACCURACY * is_equality)


def run(seed: int, method: str, options: Mapping[str, Any], problem: int) -> dict[str, Any]:
    """Whether it finds a feasible point within the accuracy of the best value known."""
    function, best, lower, upper = load(problem)
    rows: dict[bytes, np.ndarray] = {}  # pymoo gives the constraints with the objective

    def objective(columns: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            values, *limited = function.evaluate(columns.T, return_values_of=["F", "G", "H"])
        rows.clear()
        rows.update(zip(map(np.ndarray.tobytes, columns.T), np.hstack(limited), strict=True))
        return values.ravel()

    def constraints(x: np.ndarray) -> np.ndarray:
        if x.tobytes() not in rows:
            objective(x[:, None])
        return rows[x.tobytes()]

    result = gacore.minimize(
        objective,
        np.column_stack([function.xl, function.xu]),
        method,
        rng=seed,
        max_evals=BUDGET * function.n_var,
        target=best + ACCURACY,
        vectorized=True,
        constraints=NonlinearConstraint(constraints, lower, upper),
        options=options,
    )
    error = np.inf if result.maxcv else result.fun - best
    return {"success": result.success, "evaluations": result.nfev, "error": error}
