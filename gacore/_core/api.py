"""The public ways to run a search."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from gacore import algorithms
from gacore._core.box import read_bounds
from gacore._core.driver import Run
from gacore._core.objective import Objective, as_values
from gacore._core.protocol import Generation, Method
from gacore._core.scores import USABLE
from gacore._core.settings import Count, check

EVALS_PER_VARIABLE = 10_000
EVALS_PER_VARIABLE_ALL_OPTIMA = 100_000


def minimize(
    fun: Callable,
    bounds: Any,
    method: str = "combined",
    *,
    args: tuple = (),
    rng: Any = None,
    max_evals: int | None = None,
    target: float | None = None,
    vectorized: bool = False,
    constraints: Any = (),
    workers: int | Callable = 1,
    callback: Callable | None = None,
    options: Mapping[str, Any] | None = None,
) -> OptimizeResult:
    """Find the lowest value of a function in a box.

    Parameters
    ----------
    fun : callable
        ``fun(x, *args)`` returns one number for ``x`` of shape ``(d,)``. It is called inside
        the box only, at infeasible points too. NaN and +inf rank last.
    bounds : sequence of (lower, upper), or scipy.optimize.Bounds
        Finite limits for each variable. Equal limits fix the variable.
    method : str
        ``combined``; a paper's method, ``mcga``, ``morga``, ``impga``, ``ecm`` or ``npga``;
        or a paper's baseline, ``ga``, ``brga``, ``bga`` or ``ax``.
    args : tuple
        Further arguments of `fun`.
    rng : int, numpy.random.Generator or None
        The same seed gives the same run, whatever `workers` is.
    max_evals : int, optional
        The most points to evaluate. The default is 10,000 for each variable.
    target : float, optional
        Stop after the batch of points in which a feasible value is at most this.
    vectorized : bool
        If true, `fun` gets shape ``(d, n)`` and returns ``n`` values.
    constraints : NonlinearConstraint, LinearConstraint, Bounds, or a sequence of them
        Feasible points rank before the rest, which rank by their summed violation. An equality
        holds within 1e-6. A constraint function gets one point at a time.
    workers : int or map-like callable
        Processes that share each batch of points; -1 uses every core.
    callback : callable, optional
        ``callback(intermediate_result)`` after the first population and each generation, with
        ``x``, ``fun``, ``nfev``, ``nit``, ``population`` and ``population_energies``. Return
        True or raise `StopIteration` to stop.
    options : dict, optional
        The method's settings.

    Returns
    -------
    scipy.optimize.OptimizeResult
        ``x`` and ``fun``, the best point evaluated; ``nfev``, the points evaluated; ``nit``, the
        generations begun after the first population; ``message``; ``success``, false if the
        target was missed, the callback stopped the run, or no point was feasible with a value
        below +inf; and ``history``, a structured array of ``nit``, ``nfev`` and the best
        feasible ``fun``, for every generation up to 200 and then in steps of 0.5%.

    Examples
    --------
    >>> import gacore
    >>> result = gacore.minimize(lambda x: (x[0] - 1) ** 2, [(-5, 5)], "mcga", rng=0)
    >>> round(float(result.x[0]), 3)
    1.0
    """
    objective = Objective(fun, args, vectorized, workers)
    chosen = algorithms.load(method, options)
    run = _start(chosen, bounds, rng, max_evals, target, constraints, callback)
    run.complete(objective)
    return run.result()


def find_optima(
    fun: Callable,
    bounds: Any,
    method: str = "combined",
    *,
    radius: float | None = None,
    args: tuple = (),
    rng: Any = None,
    max_evals: int | None = None,
    target: float | None = None,
    vectorized: bool = False,
    constraints: Any = (),
    workers: int | Callable = 1,
    callback: Callable | None = None,
    options: Mapping[str, Any] | None = None,
) -> OptimizeResult:
    """Find all global minima of a function in a box, knowing neither their value nor number.

    The other parameters are those of `minimize`.

    Parameters
    ----------
    method : str
        ``combined`` or ``npga``.
    radius : float, optional
        Points no further apart than this count as one optimum. By default ``npga`` takes its
        paper's 0.1, and ``combined`` tells optima apart by the ridge between them.
    max_evals : int, optional
        The default is 100,000 for each variable.

    Returns
    -------
    scipy.optimize.OptimizeResult
        That of `minimize`, with ``xl`` of shape ``(k, d)`` and ``funl``: the distinct global
        minima found, best first. The option ``tolerance`` says how far above the best value a
        minimum still counts as global.
    """
    objective = Objective(fun, args, vectorized, workers)
    chosen = algorithms.load(method, options, algorithms.ALL_OPTIMA)
    if radius is not None:
        chosen = algorithms.load(
            method, {**(options or {}), "radius": radius}, algorithms.ALL_OPTIMA
        )
    run = _start(
        chosen, bounds, rng, max_evals, target, constraints, callback, EVALS_PER_VARIABLE_ALL_OPTIMA
    )
    run.complete(objective)
    result = run.result()
    result.xl, result.funl = _distinct_optima(run)
    return result


class Optimizer:
    """A search whose points you evaluate yourself. The parameters are those of `minimize`.

    Examples
    --------
    >>> import gacore
    >>> search = gacore.Optimizer([(-5, 5)] * 2, "mcga", rng=0, max_evals=1000)
    >>> while not search.done:
    ...     points = search.ask()
    ...     search.tell((points**2).sum(axis=1))
    >>> search.result.nfev
    1000
    """

    def __init__(
        self,
        bounds: Any,
        method: str = "combined",
        *,
        rng: Any = None,
        max_evals: int | None = None,
        target: float | None = None,
        constraints: Any = (),
        callback: Callable | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        chosen = algorithms.load(method, options)
        self._run = _start(chosen, bounds, rng, max_evals, target, constraints, callback)
        self._asked = False

    @property
    def done(self) -> bool:
        """Whether the run has ended."""
        return self._run.batch is None

    @property
    def result(self) -> OptimizeResult:
        """The result so far, as `minimize` gives it."""
        return self._run.result()

    def ask(self) -> np.ndarray:
        """The points to evaluate, shape ``(n, d)``: the same until `tell`, and none once done."""
        if self._run.batch is None:
            return np.empty((0, self._run.box.dimension))
        self._asked = True
        return self._run.batch.copy()

    def tell(self, values: Any) -> None:
        """Give one value for each point of the last `ask`. A refused call changes nothing."""
        if self._run.batch is None:
            raise RuntimeError(f"tell() was called after the run ended. {self.result.message}")
        if not self._asked:
            raise RuntimeError("no points await values: call ask() before each tell()")
        self._run.tell(as_values(values, len(self._run.batch)))
        self._asked = False


def _start(
    method: Method,
    bounds: Any,
    rng: Any,
    max_evals: int | None,
    target: float | None,
    constraints: Any,
    callback: Callable | None,
    evals_per_variable: int = EVALS_PER_VARIABLE,
) -> Run:
    box = read_bounds(bounds)
    budget = check("max_evals", max_evals, Count | None) or evals_per_variable * box.dimension
    target = None if target == -np.inf else check("target", target, float | None)
    watch = None if callback is None else _watch_with(callback)
    return Run(method, box, rng, budget, target, constraints, watch)


def _watch_with(callback: Callable) -> Callable[[Run, Generation], bool]:
    try:
        signature = inspect.signature(callback)
    except ValueError:  # some built-ins have none
        signature = inspect.signature(lambda _: None)
    by_name = list(signature.parameters) == ["intermediate_result"]
    try:
        by_name or signature.bind(None)
    except TypeError:
        raise TypeError("callback must take one argument, intermediate_result") from None

    def watch(run: Run, generation: Generation) -> bool:
        state = OptimizeResult(
            x=run.x.copy(),
            fun=run.fun,
            nfev=run.nfev,
            nit=run.nit,
            population=run.expand(generation.population).copy(),
            population_energies=np.where(generation.values > USABLE, np.inf, generation.values),
        )
        try:
            return bool(callback(intermediate_result=state) if by_name else callback(state))
        except StopIteration:
            return True

    return watch


def _distinct_optima(run: Run) -> tuple[np.ndarray, np.ndarray]:
    """The best point evaluated, then the stored optima that match its value elsewhere."""
    if run.violated_by or not run.fun < np.inf:
        return np.empty((0, run.box.dimension)), np.empty(0)
    if run.optima is None:
        return run.x[None].copy(), np.array([run.fun])
    stored, values, radius, tolerance = run.optima
    points, values = np.vstack([run.x, run.expand(stored)]), np.append(run.fun, values)
    kept = [0]
    for i in np.argsort(values, kind="stable"):
        is_global = abs(values[i]) < USABLE and values[i] <= run.fun + tolerance
        if is_global and np.hypot.reduce(abs(points[kept] - points[i]), axis=1).min() > radius:
            kept.append(i)
    return points[kept], values[kept]
