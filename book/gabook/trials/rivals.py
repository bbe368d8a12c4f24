"""One call for our methods and for three outside ones, all counted by the same driver."""

import warnings
from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.optimize import OptimizeResult, differential_evolution

from gacore import algorithms
from gacore._core.api import _start, minimize
from gacore._core.driver import Run
from gacore._core.objective import Objective
from gacore._core.protocol import Generation, Method, Search, Task
from gacore._core.settings import unknown

RIVALS = {"random": "Random search", "de": "Differential evolution", "cmaes": "CMA-ES"}


def solve(
    name: str,
    fun: Callable,
    bounds: Any,
    *,
    rng: Any,
    max_evals: int,
    target: float | None = None,
    vectorized: bool = True,
    options: Mapping[str, Any] | None = None,
) -> OptimizeResult:
    """Run a method of `gacore.minimize` or one of `RIVALS`, and return what `minimize` does."""
    if name in algorithms.METHODS:
        limits: dict[str, Any] = {"max_evals": max_evals, "target": target}
        return minimize(
            fun, bounds, name, rng=rng, vectorized=vectorized, options=options, **limits
        )
    if name not in RIVALS:
        raise unknown("method", name, [*algorithms.METHODS, *RIVALS])
    if options:
        raise ValueError(f"{name} takes no options")
    objective = Objective(fun, (), vectorized, workers=1)
    rng = np.random.default_rng(rng)
    evolve: Any = {"random": _random_search, "de": _placeholder, "cmaes": _ipop_cmaes}[name]
    run = _start(Method(evolve, None), bounds, rng, max_evals, target, (), None)
    if name == "de" and (run.box.width > 0).any():
        _differential_evolution(run, objective, rng)
    else:
        run.complete(objective)
    return run.result()


def _random_search(task: Task, settings: None, rng: Generator) -> Search:
    while True:
        points = task.box.sample(100, rng)
        yield Generation(points, (yield points))


def _ipop_cmaes(task: Task, settings: None, rng: Generator) -> Search:
    """The `cma` package, restarted at random with twice the population.

    It sees every box as [−5, 5] in each variable, with σ = 2: its usual set-up on BBOB.
    """
    with warnings.catch_warnings(action="ignore"):
        import cma
    dimension = task.box.dimension
    padded = max(dimension, 2)  # cma does not support one variable
    for restart in count():
        options = {
            "bounds": [-5, 5],
            "popsize": (4 + int(3 * np.log(padded))) * 2 ** min(restart, 9),
            "randn": lambda *shape: rng.standard_normal(shape),
            "seed": np.nan,  # leaves NumPy's global state alone
            "signals_filename": "",
            "verbose": -9,
        }
        with warnings.catch_warnings(action="ignore"):
            strategy = cma.CMAEvolutionStrategy(rng.uniform(-4, 4, padded), 2, options)
            asked = strategy.ask()
        while asked:
            points = task.box.scale(np.array(asked)[:, :dimension] / 10 + 0.5)
            values = yield points
            yield Generation(points, values)
            with warnings.catch_warnings(action="ignore"):
                strategy.tell(asked, values.tolist())
                asked = [] if strategy.stop() else strategy.ask()
    return None


def _placeholder(task: Task, settings: None, rng: Generator) -> Search:
    """Ends a generation after each batch. SciPy's points take the place of this one."""
    point = task.box.lower[None]
    while True:
        yield Generation(point, (yield point))


class _Ended(Exception):
    """Leaves SciPy's loop."""


def _differential_evolution(run: Run, objective: Objective, rng: Generator) -> None:
    """SciPy's defaults, a generation at a time, unpolished, restarted once all values are equal.

    SciPy owns its loop and has no ask and tell, so here the objective feeds the driver.
    """

    def evaluate(columns: np.ndarray) -> np.ndarray:
        run.batch = run.box.clip(columns.T[: run.max_evals - run.nfev])
        values = objective(run.batch.copy())
        run.tell(values)
        if run.batch is None:
            raise _Ended
        return np.where(np.isnan(values), np.inf, values)

    bounds = np.column_stack([run.box.lower, run.box.upper])
    rules = {"maxiter": run.max_evals, "tol": 0, "polish": False, "updating": "deferred"}
    try:
        with np.errstate(over="ignore", invalid="ignore"):  # in SciPy's test for convergence
            while True:
                differential_evolution(evaluate, bounds, rng=rng, vectorized=True, **rules)
    except _Ended:
        pass
    except RuntimeError as error:
        if isinstance(error.__cause__, TypeError | ValueError):
            raise error.__cause__ from None  # SciPy hides these behind a message of its own
        raise
