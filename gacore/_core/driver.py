"""The one driver. It owns the budget, the best point, the history and the stopping rules."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from gacore._core.box import Box
from gacore._core.constraints import read_constraints
from gacore._core.objective import Objective
from gacore._core.protocol import Generation, Method, Optima, Search, Task
from gacore._core.scores import UNDEFINED, USABLE, penalise, score

HISTORY = np.dtype([("nit", np.int64), ("nfev", np.int64), ("fun", np.float64)])
HISTORY_DENSITY = 200  # every generation up to this one, then steps of 1/200 of the count
NO_SCORES = np.empty(0)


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
        watch: Callable[["Run", Generation], Any] | None = None,
    ) -> None:
        """`watch` sees the end of each generation, and stops the run by returning True."""
        self.box, self.max_evals, self.target, self.watch = box, max_evals, target, watch
        self.violation = read_constraints(constraints, box.dimension)
        self.x, self.fun = np.full(box.dimension, np.nan), math.nan
        self.violated_by = 0.0  # how far `x` is from feasible
        self.nfev = self.nit = 0
        self.optima: Optima | None = None
        self.ending: str | None = None
        self.batch: np.ndarray | None = None
        self._best_score = math.inf
        self._reached = self._interrupted = False
        self._generation = self._next_recorded = 0
        self._history: list[tuple[int, int, float]] = []

        self._free = box.lower < box.upper
        self._all_free = bool(self._free.all())
        self._search = self._start(method, rng)
        self._advance(None)

    def _start(self, method: Method, rng: Any) -> Search:
        if not self._free.any():
            return _only_point()
        violation = self.violation
        task = Task(
            Box(self.box.lower[self._free], self.box.upper[self._free]),
            self.max_evals,
            (lambda points: violation(self.expand(points))) if violation else None,
        )
        return method.evolve(task, method.settings, generator(rng))

    def expand(self, points: np.ndarray) -> np.ndarray:
        """Put back the fixed variables, which the algorithm never sees."""
        if self._all_free:
            return points
        full = np.tile(self.box.lower, (len(points), 1))
        full[:, self._free] = points
        return full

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
        assert self.batch is not None
        scores = self._record(self.batch, values)
        if self._reached:
            self.ending = "The target was reached."
        elif self.nfev >= self.max_evals:
            self.ending = f"The budget of {self.max_evals} evaluations is spent."
        self.batch = None
        if not self._cut_short:
            self._advance(scores)

    def _record(self, points: np.ndarray, values: np.ndarray) -> np.ndarray:
        scores = np.empty(len(values))
        best = score(values, scores)
        violated_by = 0.0
        if self.violation:
            violations = self.violation(points)
            scores = penalise(scores, violations)
            best = int(np.lexsort((values, violations, scores))[0])
            violated_by = float(violations[best])
        self.nfev += len(values)
        self.nit = self._generation
        lowest = scores[best]
        # Clipping can make two scores equal where the violations or values differ.
        if lowest < self._best_score or (
            lowest == self._best_score
            and (violated_by, values[best]) < (self.violated_by, self.fun)
        ):
            self._best_score, self.violated_by = lowest, violated_by
            self.x, self.fun = points[best].copy(), float(values[best])
            self._reached = self.target is not None and not violated_by and self.fun <= self.target
        return scores

    def _advance(self, scores: Any) -> None:
        """Resume the algorithm until it asks for points."""
        try:
            step = self._search.send(scores)
            while isinstance(step, Generation):
                self._end_generation(step)
                step = self._search.send(NO_SCORES)
        except StopIteration as stop:
            self.ending = self.ending or stop.value
        if self.ending is None:
            room = self.max_evals - self.nfev
            self._cut_short = len(step) > room
            self.batch = self.expand(step[:room] if self._cut_short else step)  # type: ignore[arg-type]

    def _end_generation(self, generation: Generation) -> None:
        self.nit = self._generation
        if self.nit >= self._next_recorded:
            self._history.append((self.nit, self.nfev, self._feasible_best()))
            self._next_recorded = self.nit + 1 + self.nit // HISTORY_DENSITY
        self.optima = generation.optima or self.optima
        if self.watch and self.watch(self, generation) and not self.ending:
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
            message = "No feasible point was found; "
            message += f"x violates the constraints by {self.violated_by:g}."
        elif self.target is not None and not self._reached:
            success, message = False, f"{message} The target was not reached."
        return OptimizeResult(
            x=self.x.copy(),
            fun=self.fun,
            nfev=self.nfev,
            nit=self.nit,
            success=success,
            message=message,
            history=np.array(history, dtype=HISTORY),
        )


def generator(rng: Any) -> np.random.Generator:
    """Whatever the user's generator or seed, the operators get a fast one with 64 bits a draw."""
    return np.random.Generator(np.random.SFC64(np.random.default_rng(rng).integers(2**63, size=2)))


def _only_point() -> Search:
    yield np.empty((1, 0))
    return "Every variable is fixed by its bounds."
