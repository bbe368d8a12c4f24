"""The runs on a user's function."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from gacore import algorithms
from gacore._box import read_bounds
from gacore._objective import Objective, as_values
from gacore._settings import Count, unknown
from gacore.study import rivals
from gacore.study.chapters.your_function import eckerle4
from gacore.study.chapters.your_function.loading import load, silence
from gacore.study.parameters import Common
from gacore.study.runner import Experiment
from gacore.study.trials import improvements

EXAMPLE = f"{eckerle4.__name__}:residual_sum"
METHODS = [*algorithms.METHODS, *rivals.RIVALS]


@dataclass(frozen=True)
class Parameters(Common):
    objective: str | None
    bounds: list | None
    budget: Count
    methods: list[str]
    target: float | None
    maximize: bool
    vectorized: bool

    def __post_init__(self) -> None:
        for method in self.methods:
            if method not in METHODS:
                raise unknown("method", method, METHODS)
            if self.methods.count(method) > 1:
                raise ValueError(f"methods names {method!r} twice")
        if self.objective is None:
            if self.maximize or self.vectorized or len(self.box) != len(eckerle4.BOUNDS):
                raise ValueError(
                    "no objective is given, and the example minimises over 3 variables, one point "
                    "at a time: give objective, such as model.py:loss"
                )
        elif self.bounds is None:
            raise ValueError(
                "an objective needs bounds: a [lower, upper] pair for each variable, "
                "such as [[0, 1], [-5, 5]]"
            )
        read_bounds(self.box)

    def try_out(self) -> None:
        """One call, so that a wrong signature or return value shows before any run."""
        function, box = load(self.source, Path.cwd()), read_bounds(self.box)
        count = 2 + (box.dimension == 2) if self.vectorized else 1  # a square hides a transpose
        points = box.sample(count, np.random.default_rng(0))
        try:
            with silence():
                Objective(function, (), self.vectorized, workers=1)(points.copy())
        except (Exception, SystemExit) as error:
            where = f"on x of shape {points.T.shape}" if count > 1 else f"at x = {points[0]}"
            raise ValueError(
                f"{self.source} failed {where}: {type(error).__name__}: {error}"
            ) from error

    @property
    def source(self) -> str:
        return EXAMPLE if self.objective is None else self.objective

    @property
    def box(self) -> list:
        return eckerle4.BOUNDS if self.bounds is None else self.bounds

    @property
    def sign(self) -> int:
        """The methods minimise this times the objective."""
        return -1 if self.maximize else 1

    @property
    def goal(self) -> float | None:
        """The value at which a run succeeds and stops."""
        if self.objective is None and self.target is None:
            return eckerle4.CERTIFIED_SUM * (1 + eckerle4.TOLERANCE)
        return self.target


def solve(
    seed: int,
    folder: str,
    objective: str,
    bounds: list,
    method: str,
    budget: int,
    target: float | None,
    sign: int,
    vectorized: bool,
) -> dict[str, Any]:
    """One run. `value` has the objective's own sign, and `history` the minimised one."""
    function = load(objective, Path(folder))

    def negated(x: np.ndarray) -> np.ndarray:
        return -as_values(function(x), x.shape[1] if vectorized else 1)

    with silence():
        result = rivals.solve(
            method,
            function if sign > 0 else negated,
            bounds,
            rng=seed,
            max_evals=budget,
            target=None if target is None else sign * target,
            vectorized=vectorized,
        )
    return {
        "value": sign * result.fun,
        "nfev": result.nfev,
        "x": result.x,
        "history": improvements(result.history, 0),
    }


class _InAnyFolder(Experiment):
    """Workers need the folder, but the seeds, which derive from the identity, must not."""

    @property
    def identity(self) -> str:
        return json.dumps({**self.arguments, "folder": None}, sort_keys=True)


def contest(p: Parameters, runs: int) -> list[Experiment]:
    shared = {
        "folder": str(Path.cwd()),
        "objective": p.source,
        "bounds": p.box,
        "budget": p.budget,
        "target": p.goal,
        "sign": p.sign,
        "vectorized": p.vectorized,
    }
    return [
        _InAnyFolder({"method": method}, solve, {"method": method, **shared}, runs, cached=False)
        for method in p.methods
    ]
