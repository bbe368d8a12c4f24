"""The standard trial: one timed search on one of the papers' test functions."""

import copy
import json
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from gacore import algorithms
from gacore._box import read_bounds
from gacore._driver import Run
from gacore._objective import Objective
from gacore._search import Generation
from gacore.problems import PROBLEMS
from gacore.study.clock import run_clock

Watch = Callable[[Run, Generation], Any]


def search(
    seed: int,
    problem: str,
    method: str,
    max_evals: int,
    tolerance: float | None = None,
    options: dict[str, Any] | None = None,
    watch: Watch | None = None,
) -> dict[str, Any]:
    """Search until within `tolerance` of the minimum. `minimize(rng=seed)` gives the same run."""
    _compile(problem, method, json.dumps(options))
    clock = run_clock()
    start = clock()
    result = _run(seed, problem, method, max_evals, tolerance, options, watch).result()
    seconds = clock() - start
    minimum = PROBLEMS[problem].minimum
    return {
        "success": result.success,
        "fun": result.fun,
        "error": result.fun - minimum,
        "nit": result.nit,
        "nfev": result.nfev,
        "seconds": seconds,
        "x": result.x,
        "history": improvements(result.history, minimum),
    }


def improvements(history: np.ndarray, minimum: float) -> np.ndarray:
    """The rows of a history at which the best value fell, with `fun` measured from `minimum`."""
    kept = history[np.append(True, history["fun"][1:] < history["fun"][:-1])]
    kept["fun"] -= minimum
    return kept


class Snapshot(NamedTuple):
    nit: int
    nfev: int
    x: np.ndarray
    fun: float
    generation: Generation


def record(
    seed: int,
    problem: str,
    method: str,
    generations: int,
    tolerance: float | None = None,
    options: dict[str, Any] | None = None,
    max_evals: int = 10**9,
) -> list[Snapshot]:
    """The state after each generation of one run."""
    snapshots: list[Snapshot] = []

    def watch(run: Run, generation: Generation) -> bool:
        snapshots.append(Snapshot(run.nit, run.nfev, run.x, run.fun, copy.deepcopy(generation)))
        return run.nit >= generations

    _run(seed, problem, method, max_evals, tolerance, options, watch)
    return snapshots


def _run(
    seed: int,
    problem: str,
    method: str,
    max_evals: int,
    tolerance: float | None,
    options: dict[str, Any] | None,
    watch: Watch | None,
) -> Run:
    function = PROBLEMS[problem]
    target = None if tolerance is None else function.minimum + tolerance
    box = read_bounds(function.bounds)
    run = Run(algorithms.load(method, options), box, seed, max_evals, target, watch=watch)
    run.complete(Objective(function, (), vectorized=True, workers=1))
    return run


@cache
def _compile(problem: str, method: str, options: str) -> None:
    """Run a few generations, so that no trial's time includes compiling or loading code."""
    _run(0, problem, method, 100_000, None, json.loads(options), lambda run, _: run.nit >= 12)
