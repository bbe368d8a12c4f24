"""The driver for a noisy objective, whose lowest value is only the luckiest."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy import ndarray as Array
from scipy.optimize import OptimizeResult

from gacore._core.domain import Domain
from gacore._core.driver import Run
from gacore._core.progress import Best, Goal
from gacore._core.protocol import Generation, Method
from gacore._core.result import result_of
from gacore._core.scores import UNDEFINED, USABLE

RESERVE = 20  # one evaluation in so many is kept for the end,
FEWEST_REPEATS = 2  # which a standard error needs,
MOST_REPEATS = 100  # and which give a tenth of the noise


class NoisyRun(Run):
    """Its answer is the method's estimate. When the search ends, it evaluates that afresh."""

    def __init__(self, method: Method, domain: Domain, goal: Goal, *rest: Any) -> None:
        self.whole_goal = goal
        self.repeats = min(max(goal.max_evals // RESERVE, FEWEST_REPEATS), MOST_REPEATS)
        if goal.max_evals <= self.repeats:
            raise ValueError(f"a noisy run needs max_evals above {self.repeats}")
        self.has_estimate = False
        # No single value shows that a target is met, so only the last mean is held against it.
        searching = replace(goal, max_evals=goal.max_evals - self.repeats, target=None)
        super().__init__(method, domain, searching, *rest)
        self._ask_afresh()

    def tell(self, values: Array) -> None:
        if self.progress.ending is None:
            super().tell(values)
            self._ask_afresh()
        else:
            self._take_mean(values)

    def result(self) -> OptimizeResult:
        progress = self.progress
        if self.batch is not None:
            progress = replace(progress, ending=None)
        elif progress.ending and progress.ending.startswith("The budget"):
            progress = replace(progress, ending=self.whole_goal.all_spent)
        result = result_of(progress, self.whole_goal, self.method, self.domain, self.constraints)
        error = progress.standard_error
        result.standard_error = math.nan if error is None else error
        return result

    def _ask_afresh(self) -> None:
        progress = self.progress
        if progress.ending and progress.standard_error is None and not progress.best.violation:
            self.batch = np.tile(progress.x, (self.repeats, 1))

    def _take_mean(self, values: Array) -> None:
        progress = self.progress
        progress.nfev += len(values)
        progress.spent += len(values)
        self.batch = None
        defined = values[np.isfinite(values)]
        with np.errstate(over="ignore", invalid="ignore"):
            mean = float(defined.mean()) if len(defined) else math.nan
            spread = float(defined.std(ddof=1)) if len(defined) > 1 else math.nan
        progress.standard_error = spread / math.sqrt(len(defined) or 1)
        progress.best = progress.best._replace(fun=mean, score=mean if len(defined) else UNDEFINED)

    def _improve(self, best: Best) -> None:
        if not self.has_estimate:
            super()._improve(best)

    def _end_generation(self, generation: Generation) -> None:
        """Until the end, `fun` is the median of the last generation's usable children."""
        usable = generation.values[generation.values <= USABLE]
        if len(usable):
            level = float(np.median(usable))
            x = self.domain.expand(self._estimate(generation)[None])[0].copy()
            self.has_estimate = True
            maxcv = 0.0
            if self.constraints and self.constraints.equal.any():  # which has a tolerance
                maxcv = float(self.constraints.misses(self.constraints.values(x[None])).max())
            super()._improve(Best(x, level, level, 0.0, maxcv))
        super()._end_generation(generation)

    def _estimate(self, generation: Generation) -> Array:
        """The mean or, where that may be undefined or is infeasible, the best child."""
        mean = generation.details["mean"]
        is_safe = not (generation.values == UNDEFINED).any()
        if is_safe and self.constraints:
            is_safe = not self.constraints.misses(self.constraints.at(mean[None])).any()
        return mean if is_safe else generation.population[generation.values.argmin()]


def driver_for(method: Method) -> type[Run]:
    return NoisyRun if getattr(method.settings, "noisy", False) else Run
