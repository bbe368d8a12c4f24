"""The rival on CEC 2006: SciPy's SLSQP, started again and again at random points."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import minimize

from gabook.chapters.suites.cec2006 import ACCURACY, BUDGET, Problem, load

MARGIN = 1e-8  # SLSQP ends a rounding error outside a limit, so it is given limits this far inside
SETTINGS = {"ftol": 1e-12, "maxiter": 200}  # by default it stops short of the suite's accuracy


class _Ended(Exception):
    """Leaves SciPy's loop."""


class _Counted:
    """The problem as SLSQP sees it. A point costs one evaluation, with or without constraints."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.known: dict[bytes, tuple[float, np.ndarray]] = {}
        self.evaluations = 0
        self.error = np.inf  # of the best feasible point

    def objective(self, x: np.ndarray) -> float:
        return self._at(x)[0]

    def slacks(self, x: np.ndarray) -> np.ndarray:
        return self._at(x)[1] - MARGIN

    def _at(self, x: np.ndarray) -> tuple[float, np.ndarray]:
        function, best, lower, upper = self.problem
        x = np.clip(x, function.xl, function.xu)
        if x.tobytes() not in self.known:
            value, *limited = function.evaluate(x, return_values_of=["F", "G", "H"])
            row = np.concatenate(limited)
            slacks = np.concatenate([upper - row, (row - lower)[np.isfinite(lower)]])
            self.known[x.tobytes()] = value.item(), slacks
            self.evaluations += 1
            if (slacks >= 0).all():
                self.error = min(self.error, value.item() - best)
            if self.error <= ACCURACY or self.evaluations >= BUDGET * function.n_var:
                raise _Ended
        return self.known[x.tobytes()]


def run(seed: int, method: str, options: Mapping[str, Any], problem: int) -> dict[str, Any]:
    """As `cec2006.run`, with the same budget and the same rule for success."""
    counted, rng = _Counted(load(problem)), np.random.default_rng(seed)
    low, high = counted.problem.function.xl, counted.problem.function.xu
    try:
        with warnings.catch_warnings(action="ignore"):
            while True:
                counted.known.clear()
                minimize(
                    counted.objective,
                    rng.uniform(low, high),
                    method="SLSQP",
                    bounds=np.column_stack([low, high]),
                    constraints={"type": "ineq", "fun": counted.slacks},
                    options=SETTINGS,
                )
    except _Ended:
        success = counted.error <= ACCURACY
    return {"success": success, "evaluations": counted.evaluations, "error": counted.error}
