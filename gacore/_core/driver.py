"""The one driver. It owns the budget, the best point, the history and the stopping rules."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from gacore._core.box import Box
from gacore._core.constraints import Constraints, read_constraints
from gacore._core.domain import Domain
from gacore._core.objective import Objective
from gacore._core.protocol import Generation, Method, Optima, Search, Task
from gacore._core.scores import UNDEFINED, USABLE, penalise, score
from gacore._core.settings import Count, check

HISTORY = np.dtype([("nit", np.int64), ("nfev", np.int64), ("fun", np.float64)])
HISTORY_DENSITY = 200  # every generation up to this one, then steps of 1/200 of the count
NO_SCORES = np.empty(0)
CANNOT_FOLLOW = "This method cannot follow an equality, so x may be far off: use 'combined'."


class Run:
    """One search. `batch` holds the points that await values, or None once it has ended."""

    def __init__(
        self,
        method: Method,
        box: Box,
        rng: Any,
        max_evals: int,
        target: float | None = None,
        constraints: Any = (),
        watch: Any = None,
        collects: bool = False,
        patience: int | None = None,
        tape: Callable = lambda call: call(),
        x0: Any = None,
        integrality: Any = None,
        workers: Any = 1,
    ) -> None:
        """`watch` sees the end of each generation, and stops the run by returning True.

        If the run `collects` optima, another one is a gain. `tape` makes the user's other calls.
        """
        self.box, self.max_evals, self.target, self.watch = box, max_evals, target, watch
        self.method, self.collects, self.domain = method, collects, Domain(box, integrality)
        self.patience = check("patience", patience, Count | None)
        self.expand, self._tape = self.domain.expand, tape
        start = None if x0 is None else self.domain.read_start(x0)
        listed = read_constraints(constraints, box.dimension)
        self.limits = Constraints(listed, self.domain.probes(), workers, tape) if listed else None
        self.x, self.fun = np.full(box.dimension, np.nan), math.nan
        self.violated_by = self.maxcv = 0.0  # how far `x` is from feasible: in all, and at most
        self.nfev = self.nit = self._spent = 0  # points that `keep_feasible` bars are spent too
        self.optima: Optima | None = None
        self.ending: str | None = None
        self.batch: np.ndarray | None = None
        self._screened: tuple = ()  # the points, their constraints, and which ones are allowed
        self._last = NO_SCORES, NO_SCORES
        self._best_score = math.inf
        self._gain = self.x, math.inf  # the point and score of the last real gain
        self._reached = self._interrupted = False
        self._generation = self._next_recorded = self._gained_at = 0
        self._history: list[tuple[int, int, float]] = []
        self._search = self._start(start, rng)
        self._advance(None)

    def _start(self, start: np.ndarray | None, rng: Any) -> Search:
        domain, limits = self.domain, self.limits
        if not domain.free.any():
            return _only_point()
        limited: Any = limits and (lambda points: limits.values(self.expand(points)))
        violation = limited and (lambda points: self._violations(limited(points)))
        known = start, domain.whole[domain.free], limits, limited, lambda: self._last
        task = Task(domain.searched, self.max_evals, violation, *known)
        search = self.method.evolve(task, self.method.settings, generator(rng))
        return search if start is None else _after(start, search)

    def complete(self, objective: Objective) -> None:
        """Run to the end. An exception passes through with the best point in a note."""
        try:
            while self.batch is not None:
                self.tell(objective(self.batch.copy()))
        except BaseException as error:
            if objective.partial and self.batch is not None:
                self._record(self.batch[: len(objective.partial)], np.array(objective.partial))
            best = f"x = {self.x.tolist()}, fun = {self.fun!r}" if self.nfev else "none"
            error.add_note(f"Best point so far, after {self.nfev} evaluations: {best}")
            raise

    def tell(self, values: np.ndarray) -> None:
        scores = self._take(values)
        if not self._cut_short:
            self._advance(scores)

    def _take(self, told: np.ndarray) -> np.ndarray:
        assert self.batch is not None
        if self._screened:
            points, rows, allowed = self._screened
            values = np.full(len(points), np.inf)
            values[allowed] = told
            scores = self._record(points, values, rows)
            self.nfev -= len(values) - len(told)
        else:
            scores = self._record(self.batch, told)
        if self._reached:
            self.ending = "The target was reached."
        elif self._spent >= self.max_evals:
            self.ending = f"The budget of {self.max_evals} evaluations is spent."
        elif self.patience and self._spent - self._gained_at >= self.patience:
            self.ending = f"There was no real gain in {self.patience} evaluations."
        self.batch = None
        return scores

    def _violations(self, rows: np.ndarray) -> np.ndarray:
        assert self.limits
        with np.errstate(over="ignore"):
            return (self.limits.beyond(rows) / self.limits.sizes**self.method.general).sum(axis=1)

    def _record(self, points: np.ndarray, values: np.ndarray, rows: Any = None) -> np.ndarray:
        scores = np.empty(len(values))
        best = score(values, scores)
        violated_by = 0.0
        if self.limits:
            rows = self.limits.values(points) if rows is None else rows
            violations = self._violations(rows)
            scores = penalise(scores, violations)
            best = int(np.lexsort((values, violations, scores))[0])
            violated_by = float(violations[best])
        self._last, self.nit = (values, rows), self._generation
        self.nfev += len(values)
        self._spent += len(values)
        lowest = scores[best]
        # Clipping can make two scores equal where the violations or values differ.
        if lowest < self._best_score or (
            lowest == self._best_score
            and (violated_by, values[best]) < (self.violated_by, self.fun)
        ):
            self._best_score, self.violated_by = lowest, violated_by
            self.x, self.fun = points[best].copy(), float(values[best])
            self._reached = self.target is not None and not violated_by and self.fun <= self.target
            if self.limits:
                self.maxcv = float(self.limits.beyond(rows[best], tolerant=False).max(initial=0))
            if self.patience and self._is_real_gain():
                self._gain, self._gained_at = (self.x, lowest), self._spent
        return scores

    def _is_real_gain(self) -> bool:
        """Since the last one, the value has changed within 12 digits and the point within 9."""
        x, before = self._gain
        still = abs(self.x - x) <= 1e-9 * (abs(x) + 1e-3 * self.box.width)
        return not still.all() and before - self._best_score > 1e-12 * abs(self._best_score)

    def _advance(self, scores: Any) -> None:
        """Resume the algorithm until it asks for points that the objective may see."""
        while True:
            try:
                step = self._search.send(scores)
                while isinstance(step, Generation):
                    self._end_generation(step)
                    step = self._search.send(NO_SCORES)
            except StopIteration as stop:
                self.ending = self.ending or stop.value
            if self.ending is not None:
                return
            room = self.max_evals - self._spent
            self._cut_short = len(step) > room
            self.batch = points = self.expand(step[:room] if self._cut_short else step)  # type: ignore[arg-type]
            if not (self.limits and self.limits.kept.any()):
                return
            rows = self.limits.values(points)
            allowed = ~self.limits.beyond(rows)[:, self.limits.kept].any(axis=1)
            self._screened, self.batch = (points, rows, allowed), points[allowed]
            if allowed.any():
                return
            scores = self._take(NO_SCORES)
            if self._cut_short:
                return

    def _end_generation(self, generation: Generation) -> None:
        self.nit = self._generation
        if self.nit >= self._next_recorded:
            self._history.append((self.nit, self.nfev, self._feasible_best()))
            self._next_recorded = self.nit + 1 + self.nit // HISTORY_DENSITY
        if (found := generation.optima) and self.optima and self.collects:
            more = len(found.values) > len(self.optima.values)
            self._gained_at = self._spent if more else self._gained_at
        self.optima = found or self.optima
        if self.watch and self._tape(lambda: self.watch(self, generation)) and not self.ending:
            self.ending, self._interrupted = "The callback stopped the run.", True
        self._generation += 1

    def _feasible_best(self) -> float:
        return self.fun if self._best_score <= USABLE else math.inf

    def result(self) -> OptimizeResult:
        history = self._history
        if self.nfev and (not history or history[-1][1] < self.nfev):
            history = [*history, (self.nit, self.nfev, self._feasible_best())]
        message = self.ending or "The run has not ended."
        success = self.ending is not None and not self._interrupted
        if self._best_score == UNDEFINED:
            success, message = False, "The objective was NaN or +inf at every point evaluated."
        elif self.violated_by:
            success = False
            message = f"No feasible point was found; x violates a constraint by {self.maxcv:g}."
        elif self.target is not None and not self._reached:
            success, message = False, f"{message} The target was not reached."
        on_a_surface = self.limits and self.limits.equal.any() and not self.domain.whole.all()
        if on_a_surface and not (self.method.general or self._reached):
            success, message = False, f"{message} {CANNOT_FOLLOW}"
        best = OptimizeResult(x=self.x.copy(), fun=self.fun, maxcv=self.maxcv)
        best.update(nfev=self.nfev, nit=self.nit, history=np.array(history, dtype=HISTORY))
        return OptimizeResult(best, success=success, message=message)


def generator(rng: Any) -> np.random.Generator:
    """Whatever the user's generator or seed, the operators get a fast one with 64 bits a draw."""
    return np.random.Generator(np.random.SFC64(np.random.default_rng(rng).integers(2**63, size=2)))


def _after(start: np.ndarray, search: Search) -> Search:
    yield start[None]
    return (yield from search)


def _only_point() -> Search:
    yield np.empty((1, 0))
    return "Every variable is fixed by its bounds."
