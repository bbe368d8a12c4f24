"""The outside libraries, set up as the lesson's plain versions are."""

import warnings
from functools import partial

import numpy as np
from scipy.optimize import differential_evolution

from gacore.problems import Problem


def scipy_de(problem: Problem, count: int, generations: int) -> list[float]:
    """The errors. It replaces members once a generation, starts at random and does not polish."""
    plain = {"updating": "deferred", "init": "random", "polish": False, "tol": 0}
    search = partial(differential_evolution, problem, problem.bounds, maxiter=generations, **plain)
    return [search(rng=seed, vectorized=True).fun - problem.minimum for seed in range(count)]


def pycma(problem: Problem, count: int, sigma: float, tolerance: float) -> list[int]:
    """The evaluations until success. `sigma` is a share of the box, which must be square."""
    with warnings.catch_warnings(action="ignore"):
        import cma

    low, high = np.transpose(problem.bounds)
    spent = []
    for rng in map(np.random.default_rng, range(count)):
        options = {
            "CMA_active": False,
            "CMA_mirrors": 0,
            "randn": lambda *shape, rng=rng: rng.standard_normal(shape),
            "seed": np.nan,  # leaves NumPy's global state alone
            "signals_filename": "",
            "verbose": -9,
        }
        strategy = cma.CMAEvolutionStrategy(
            rng.uniform(low, high), sigma * max(high - low), options
        )
        while strategy.best.f > problem.minimum + tolerance:
            children = strategy.ask()
            strategy.tell(children, problem(np.transpose(children)).tolist())
        spent.append(strategy.countevals)
    return spent
