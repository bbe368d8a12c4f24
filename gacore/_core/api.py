"""The public ways to run a search."""

import copy
import zlib
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import cloudpickle
import numpy as np
from scipy.optimize import OptimizeResult

from gacore import algorithms
from gacore._core.box import read_bounds
from gacore._core.driver import Run
from gacore._core.like_scipy import like_scipy, watch_with
from gacore._core.objective import Objective, as_values
from gacore._core.protocol import Method
from gacore._core.scores import USABLE
from gacore._core.settings import Count, check

EVALS_PER_VARIABLE = (10_000, 100_000)  # for one optimum, and to collect all


@like_scipy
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
    x0: Any = None,
    integrality: Any = None,
    patience: int | None = None,
) -> OptimizeResult:
    """Find the lowest value of a function in a box.

    Parameters
    ----------
    fun : callable
        ``fun(x, *args)`` returns one number for ``x`` of shape ``(d,)``. It is called inside
        the box only. NaN and +inf rank last. If it is noisy, the result's ``fun`` is the luckiest
        draw: evaluate ``x`` again and average, and give ``options={"local": False}``.
    bounds : sequence of (lower, upper), or scipy.optimize.Bounds
        Finite limits for each variable. Equal limits fix the variable.
    method : str
        ``combined``; a paper's method, ``mcga``, ``morga``, ``impga``, ``ecm`` or ``npga``;
        or a paper's baseline, ``ga``, ``brga``, ``bga`` or ``ax``.
    args : tuple
        Further arguments of `fun`.
    rng : int, numpy.random.Generator or None
        The same seed gives the same run, whatever `workers` is. It may also be given as ``seed``.
    max_evals : int, optional
        The most points to evaluate. The default is 10,000 for each variable.
    target : float, optional
        Stop after the batch of points in which a feasible value is at most this.
    vectorized : bool
        If true, `fun` gets shape ``(d, n)`` and returns ``n`` values.
    constraints : NonlinearConstraint, LinearConstraint, Bounds, dict, or a sequence of them
        Feasible points rank first. An equality holds within 1e-9 of the constraint's typical
        size, and only ``combined`` can follow one. With ``keep_feasible``, `fun` never sees a
        point that breaks the inequality. A constraint function gets one point at a time.
    workers : int or map-like callable
        Processes that share each batch of points, for constraints too; -1 uses every core.
    callback : callable, optional
        ``callback(intermediate_result)`` after the first population and each generation, with
        ``x``, ``fun``, ``nfev``, ``nit``, ``population`` and ``population_energies``. Return
        True or raise `StopIteration` to stop. SciPy's ``callback(xk, convergence)`` works too.
    options : dict, optional
        The method's settings.
    x0 : array_like, optional
        A point in the box. It is evaluated first, and the search starts with it.
    integrality : array_like of bool, optional
        The variables that take whole numbers only.
    patience : int, optional
        Stop, successfully, after this many evaluations with no gain beyond rounding.

    Returns
    -------
    scipy.optimize.OptimizeResult
        ``x`` and ``fun``, the best point evaluated; ``nfev``, the points evaluated; ``nit``, the
        generations begun after the first population; ``maxcv``, the largest violation of a
        constraint at ``x``; ``message``; ``success``, false if the target was missed, the
        callback stopped the run, no point was feasible with a value below +inf, or the method
        cannot follow an equality; and ``history``, a structured array of ``nit``, ``nfev`` and
        the best feasible ``fun``, for every generation up to 200 and then in steps of 0.5%.

    Examples
    --------
    >>> import gacore
    >>> result = gacore.minimize(lambda x: (x[0] - 1) ** 2, [(-5, 5)], "mcga", rng=0)
    >>> round(float(result.x[0]), 3)
    1.0
    """
    objective = Objective(fun, args, vectorized, workers)
    chosen = algorithms.load(method, options)
    more = {"x0": x0, "integrality": integrality, "patience": patience, "workers": workers}
    run = _start(chosen, bounds, rng, max_evals, target, constraints, callback, **more)
    run.complete(objective)
    return run.result()


@like_scipy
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
    x0: Any = None,
    integrality: Any = None,
    patience: int | None = None,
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
    options = options if radius is None else {**(options or {}), "radius": radius}
    chosen = algorithms.load(method, options, algorithms.ALL_OPTIMA)
    more = {"x0": x0, "integrality": integrality, "patience": patience, "workers": workers}
    run = _start(chosen, bounds, rng, max_evals, target, constraints, callback, True, **more)
    run.complete(objective)
    result = run.result()
    result.xl, result.funl = _distinct_optima(run)
    return result


class Optimizer:
    """A search whose points you evaluate yourself. The parameters are those of `minimize`.

    It can be pickled. For that it keeps every value that it is told, and a copy goes through them
    again, without calling your functions.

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

    @like_scipy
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
        x0: Any = None,
        integrality: Any = None,
        patience: int | None = None,
    ) -> None:
        rng, box = np.random.default_rng(rng), read_bounds(bounds)
        # Copies, so that a later change by the caller cannot spoil a pickle.
        given = copy.deepcopy({"rng": rng, "x0": x0, "integrality": integrality})
        given |= {"max_evals": max_evals, "target": target, "patience": patience}
        given |= {"constraints": constraints, "callback": callback}
        given["bounds"] = np.column_stack([box.lower, box.upper])
        self._begin(partial(_start, algorithms.load(method, options), **given), rng, [])

    def _begin(self, start: partial, rng: Any, results: list) -> None:
        self._start, self._tape, self._told = start, Tape(results), list[np.ndarray]()
        self._run, self._asked, self._checksum = start(rng=rng, tape=self._tape), False, 0

    def __getstate__(self) -> tuple:
        start = cloudpickle.dumps(self._start)  # which takes lambdas too
        return start, self._tape.results, self._told, self._asked, self._checksum

    def __setstate__(self, state: tuple) -> None:
        start, (results, told, asked, checksum) = cloudpickle.loads(state[0]), state[1:]
        self._begin(start, copy.deepcopy(start.keywords["rng"]), results)
        for values in told:
            if len(self.ask()) == len(values):
                self.tell(values)
        if self._checksum != checksum:
            raise ValueError(
                "this Optimizer asks for other points here: resume it with the versions of gacore "
                "and NumPy, and the kind of processor, that pickled it"
            )
        self._asked = asked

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
        batch, values = self._run.batch.copy(), as_values(values, len(self._run.batch)).copy()
        self._run.tell(values)
        self._told.append(values)
        self._asked, self._checksum = False, zlib.crc32(batch.tobytes(), self._checksum)


class Tape:
    """What the constraints and the callback gave. It gives those again before it calls them."""

    def __init__(self, results: list) -> None:
        self.results, self.place = list(results), 0

    def __call__(self, call: Callable[[], Any]) -> Any:
        if self.place == len(self.results):
            self.results.append(call())
        self.place += 1
        return self.results[self.place - 1]


def _start(
    method: Method,
    bounds: Any,
    rng: Any,
    max_evals: int | None,
    target: float | None,
    constraints: Any,
    callback: Callable | None,
    collects: bool = False,
    **more: Any,
) -> Run:
    box = read_bounds(bounds)
    usual = EVALS_PER_VARIABLE[collects] * box.dimension
    budget = check("max_evals", max_evals, Count | None) or usual
    target = None if target == -np.inf else check("target", target, float | None)
    watch = None if callback is None else watch_with(callback)
    return Run(method, box, rng, budget, target, constraints, watch, collects, **more)


def _distinct_optima(run: Run) -> tuple[np.ndarray, np.ndarray]:
    """The best point evaluated, then the stored optima that match its value elsewhere."""
    if run.violated_by or not run.fun < np.inf:
        return np.empty((0, run.box.dimension)), np.empty(0)
    if run.optima is None:
        return run.x[None].copy(), np.array([run.fun])
    stored, values, radius, tolerance, units = run.optima
    points, values = np.vstack([run.x, run.expand(stored)]), np.append(run.fun, values)
    kept, places = [0], points[:, run.domain.free] / units
    for i in np.argsort(values, kind="stable"):
        is_global = abs(values[i]) < USABLE and values[i] <= run.fun + tolerance
        if is_global and np.hypot.reduce(abs(places[kept] - places[i]), axis=1).min() > radius:
            kept.append(i)
    return points[kept], values[kept]
