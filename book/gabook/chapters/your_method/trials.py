"""One run of a reader's method, or of a rival, on a function as the fair test places it."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.optimize import differential_evolution

from gabook.chapters.fair_test.trials import ORIGINAL, ROTATED, move
from gabook.chapters.your_function import METHODS
from gabook.chapters.your_function.loading import load, name_of, silence
from gabook.chapters.your_function.parcel import Parcel
from gabook.chapters.your_method.functions import FUNCTIONS
from gabook.chapters.your_method.meter import SOLVED, Meter
from gabook.trials import rivals

EXAMPLE = "gabook.chapters.your_method.example:search"
YOURS, BASELINE, AGAIN = "yours", "baseline", "again"
GAINS = np.dtype([("nfev", np.int64), ("fun", np.float64)])
EVERYWHERE = np.full((1, 1), np.inf)


def is_ours(method: Any) -> bool:
    return isinstance(method, str) and method in METHODS


def placed(function: str, placement: str, seed: int) -> Callable:
    problem = FUNCTIONS[function]
    if placement == ORIGINAL:
        return problem
    moved = move(problem, placement == ROTATED, np.random.default_rng([seed, 1]))
    # These are nowhere below 0, so they need no clip, whose flat regions would slow a sound method.
    return replace(moved, lower=-EVERYWHERE, upper=EVERYWHERE)


def attempt(
    seed: int,
    function: str,
    placement: str,
    method: Any,
    folder: str,
    budget: int,
    vectorized: bool,
    patience: float,
    parcel: Parcel | None = None,
) -> dict[str, Any]:
    def by_name(fun: Callable, bounds: np.ndarray, rng: Generator) -> None:
        if method == "de_plain":  # the meter already counts and restarts, at half the cost
            differential_evolution(fun, bounds, rng=rng)
        else:
            rivals.solve(method, fun, bounds, rng=rng, max_evals=budget)

    search: Callable = by_name
    if not is_ours(method):
        search = parcel.function() if parcel else load(method, Path(folder))
    objective = placed(function, placement, seed)
    bounds = FUNCTIONS[function].bounds
    objective(np.array(bounds, float)[:, :1])  # compiling it must not use up the patience
    meter = Meter(objective, bounds, budget, vectorized or is_ours(method) or method == EXAMPLE)
    with silence():
        meter.run(search, np.random.default_rng(seed), None if is_ours(method) else patience)
    if meter.fault:
        raise ValueError(f"{name_of(method)} {meter.fault}")
    return {
        "success": meter.best <= SOLVED,
        "error": meter.best,
        "nfev": meter.nfev,
        "outside": meter.outside,
        "starts": meter.starts,
        "checksum": meter.checksum,
        "history": np.array(meter.gains, GAINS),
    }
