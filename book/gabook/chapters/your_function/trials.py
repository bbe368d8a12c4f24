"""The runs on a user's function."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from gabook.chapters.your_function import EXAMPLE, Parameters
from gabook.chapters.your_function.loading import load, name_of, silence
from gabook.chapters.your_function.parcel import Parcel, pack
from gabook.trials import rivals
from gabook.trials.design import Experiment
from gabook.trials.runner import Resources
from gabook.trials.standard import improvements
from gacore._core.objective import as_values

# Seeds derive from the objective's name, so the example keeps the one that it first had.
FIRST_NAME = "gacore.study.chapters.your_function.eckerle4:residual_sum"


def solve(
    seed: int,
    folder: str,
    objective: Any,
    bounds: list,
    method: str,
    budget: int,
    target: float | None,
    sign: int,
    vectorized: bool,
    parcel: Parcel | None = None,
) -> dict[str, Any]:
    """One run. `value` has the objective's own sign, and `history` the minimised one."""
    function = parcel.function() if parcel else load(objective, Path(folder))

    def negated(x: np.ndarray) -> np.ndarray:
        return -as_values(function(x), x.shape[1] if vectorized else 1)

    minimised = function if sign > 0 else negated
    limits: dict = {"max_evals": budget, "target": None if target is None else sign * target}
    with silence():
        result = rivals.solve(method, minimised, bounds, rng=seed, vectorized=vectorized, **limits)
    history = improvements(result.history, 0)
    return {"value": sign * result.fun, "nfev": result.nfev, "x": result.x, "history": history}


class _InAnyFolder(Experiment):
    """Workers need the user's files, but the seeds, which derive from the identity, must not."""

    @property
    def identity(self) -> str:
        objective = self.arguments["objective"]
        name = FIRST_NAME if objective == EXAMPLE else name_of(objective)
        arguments = {**self.arguments, "folder": None, "objective": name}
        arguments.pop("parcel", None)
        return json.dumps(arguments, sort_keys=True)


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
    if isinstance(p.objective, str) and Resources.from_environment().scheduler:
        shared["parcel"] = pack(p.objective, Path.cwd())
    return [
        _InAnyFolder({"method": method}, solve, {"method": method, **shared}, runs, cached=False)
        for method in p.methods or []
    ]
