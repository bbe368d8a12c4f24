"""Other libraries' optimisers, with their usual operators. The GAs have a population of 100.

Each takes the objective, the bounds and a budget, and returns the evaluations that it made.
"""

import random
from collections.abc import Callable

import numpy as np
from scipy.optimize import differential_evolution

Bounds = list[tuple[float, float]]
SIZE = 100


def scipy_vectorized(fun: Callable, bounds: Bounds, budget: int) -> int:
    return (_scipy(fun, bounds, budget, vectorized=True, updating="deferred").nit + 1) * SIZE


def scipy_default(fun: Callable, bounds: Bounds, budget: int) -> int:
    return _scipy(fun, bounds, budget).nfev


def _scipy(fun: Callable, bounds: Bounds, budget: int, **mode: object) -> object:
    size = {"popsize": SIZE // len(bounds), "maxiter": budget // SIZE}
    return differential_evolution(fun, bounds, tol=0, polish=False, rng=0, **size, **mode)


def pygmo_ga(_: Callable, bounds: Bounds, budget: int) -> int:
    """C++ throughout, with pygmo's own Rastrigin."""
    import pygmo

    population = pygmo.population(pygmo.rastrigin(len(bounds)), SIZE, seed=0)
    search = pygmo.algorithm(pygmo.sga(gen=budget // SIZE, seed=0))
    return search.evolve(population).problem.get_fevals()


def deap_ga(fun: Callable, bounds: Bounds, budget: int) -> int:
    from deap import algorithms, base, tools

    class Fitness(base.Fitness):
        weights = (-1.0,)

    class Member(list):
        def __init__(self, genes: list[float]) -> None:
            super().__init__(genes)
            self.fitness = Fitness()

    toolbox = base.Toolbox()
    toolbox.register("mate", tools.cxBlend, alpha=0.5)
    toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=0.3, indpb=0.1)
    toolbox.register("select", tools.selTournament, tournsize=3)
    toolbox.register("evaluate", fun)
    toolbox.register("map", lambda f, members: f(np.array(members).T)[:, None].tolist())
    members = [Member([random.uniform(*pair) for pair in bounds]) for _ in range(SIZE)]
    _, log = algorithms.eaSimple(members, toolbox, 1.0, 0.2, budget // SIZE, verbose=False)
    return sum(log.select("nevals"))


def pygad_ga(fun: Callable, bounds: Bounds, budget: int) -> int:
    import pygad

    counts = []

    def fitness(_search: object, members: np.ndarray, _rows: object) -> np.ndarray:
        counts.append(len(members))
        return -fun(np.transpose(members))

    pygad.GA(
        num_generations=budget // SIZE,
        num_parents_mating=SIZE // 2,
        sol_per_pop=SIZE,
        num_genes=len(bounds),
        init_range_low=bounds[0][0],
        init_range_high=bounds[0][1],
        fitness_func=fitness,
        fitness_batch_size=SIZE,
        suppress_warnings=True,
    ).run()
    return sum(counts)


def pymoo_ga(fun: Callable, bounds: Bounds, budget: int) -> int:
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    class Batched(Problem):
        def _evaluate(self, x: np.ndarray, out: dict, *_: object, **__: object) -> None:
            out["F"] = fun(x.T)

    lower, upper = np.array(bounds).T
    problem = Batched(n_var=len(bounds), xl=lower, xu=upper)
    return minimize(problem, GA(SIZE), ("n_eval", budget), seed=0).algorithm.evaluator.n_eval


def modcma_cmaes(fun: Callable, bounds: Bounds, budget: int) -> int:
    """C++ throughout but for the objective, at its default population, with restarts."""
    from modcma import c_maes

    lower, upper = np.array(bounds).T
    modules = c_maes.parameters.Modules()
    modules.restart_strategy = c_maes.options.RestartStrategy.IPOP
    limits = {"budget": budget, "lb": lower, "ub": upper, "sigma0": 2.0}
    settings = c_maes.parameters.Settings(dim=len(bounds), modules=modules, **limits)
    search = c_maes.ModularCMAES(c_maes.Parameters(settings))
    search.run(fun)
    return search.p.stats.evaluations


def pycma_cmaes(fun: Callable, bounds: Bounds, budget: int) -> int:
    import cma

    options = {"bounds": list(bounds[0]), "maxfevals": budget, "seed": 1, "verbose": -9}
    return cma.fmin2(fun, np.ones(len(bounds)), 2.0, options)[1].countevals


# The name in the table: the module that it needs, and the function.
VECTORIZED = {
    "pygmo's GA, all C++": ("pygmo", pygmo_ga),
    "SciPy's differential evolution": ("scipy", scipy_vectorized),
    "DEAP": ("deap", deap_ga),
    "PyGAD": ("pygad", pygad_ga),
    "pymoo": ("pymoo", pymoo_ga),
}
