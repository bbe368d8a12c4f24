"""Habits from SciPy's `differential_evolution`: each works, or is told what to write."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import numpy as np
from scipy.optimize import OptimizeResult

from gacore._core.protocol import Generation
from gacore._core.scores import USABLE
from gacore._core.settings import unknown

Entry = TypeVar("Entry", bound=Callable)
REMEDIES = {
    "func": "write fun=, or give the objective first",
    "maxiter": "write max_evals=, the most evaluations; SciPy's is (maxiter + 1) × popsize × d",
    "popsize": 'write options={"size": n}, with the whole population; SciPy\'s is popsize × d',
    "init": "write x0= for a first point",
    "disp": "print from a callback",
    "polish": "leave it out, since 'combined' has a local search of its own",
    **dict.fromkeys(["tol", "atol"], "write patience= or target= to stop early"),
    **dict.fromkeys(["strategy", "mutation", "recombination", "updating"], "leave it out"),
}


def like_scipy(entry: Entry) -> Entry:
    known = inspect.signature(entry).parameters

    @wraps(entry)
    def checked(*given: Any, **keywords: Any) -> Any:
        if "seed" in keywords and "rng" in keywords:
            raise TypeError("give rng or seed, not both")
        keywords = {"rng" if name == "seed" else name: each for name, each in keywords.items()}
        for name in keywords.keys() - known.keys():
            remedy = name in REMEDIES and f"{name} is SciPy's keyword: {REMEDIES[name]}"
            raise TypeError(remedy or str(unknown("keyword", name, known)))
        if len(given) > 3 or (len(given) == 3 and isinstance(given[2], tuple | list)):
            raise TypeError("the third argument is the method: write args=(...), and name the rest")
        return entry(*given, **keywords)

    return checked  # type: ignore[return-value]


def watch_with(callback: Callable) -> Callable[[Any, Generation], bool]:
    try:
        parameters = inspect.signature(callback).parameters
    except ValueError:  # some built-ins have none
        parameters = inspect.signature(lambda _: None).parameters
    needed = [p for p in parameters.values() if p.default is p.empty and "VAR" not in p.kind.name]
    if not parameters or len(needed) > 2:
        raise TypeError("callback must take intermediate_result, or xk and convergence")

    def watch(run: Any, generation: Generation) -> bool:
        energies = np.where(generation.values > USABLE, np.inf, generation.values)
        state = OptimizeResult(x=run.x.copy(), fun=run.fun, nfev=run.nfev, nit=run.nit)
        state.update(
            population=run.expand(generation.population).copy(), population_energies=energies
        )
        try:
            if list(parameters) == ["intermediate_result"]:
                return bool(callback(intermediate_result=state))
            if len(needed) < 2 and "convergence" not in parameters:
                return bool(callback(state))
            with np.errstate(all="ignore"):  # SciPy's: above 1 once the values agree within 1%
                agreement = 0.01 * abs(energies.mean()) / energies.std() * (len(energies) > 1)
            return bool(callback(state.x, float(np.nan_to_num(agreement))))
        except StopIteration:
            return True

    return watch
