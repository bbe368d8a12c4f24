"""Notice curved limits that leave no room in ways that `room` does not see.

The points between them are feasible by luck alone. A far better point that is infeasible only by
rounding shows that, and so, less surely, does a run in which no point lies inside all of them.
"""

import numpy as np
from numpy import ndarray as Array

from gacore._core.constraints import TOLERANCE, Constraints
from gacore._core.progress import Best

ROUNDING = 1e-12  # of a constraint's size
INSIDE = 1e-15  # likewise: a slack that is no mere rounding
CLEARLY = 1e-4  # of the value, which is more than a solver's usual error


class NearMiss:
    def __init__(self, constraints: Constraints) -> None:
        self.constraints = constraints
        self.typical = 0.0  # size of the objective, which judges a best value near 0
        self.value = np.inf
        self.x = np.empty(0)
        self.row = np.empty(0)
        self.has_seen_room = False

    def note(self, points: Array, values: Array, rows: Array) -> None:
        """Keep the lowest point that breaks an inequality, but no limit by more than rounding."""
        constraints = self.constraints
        is_finite = np.isfinite(values)
        if not self.typical and is_finite.sum() > 1:
            self.typical = float(np.median(abs(values[is_finite])))
        if not self.has_seen_room:
            is_thin = constraints.for_each_slack(constraints.thin, constraints.thin)
            with np.errstate(all="ignore"):
                is_inside = constraints.slacks(rows)[:, ~is_thin] > INSIDE
            self.has_seen_room = bool(is_inside.all(axis=1).any())
        misses = constraints.misses(rows)
        is_near = (misses <= ROUNDING * constraints.sizes).all(axis=1)
        is_broken = misses[:, ~constraints.equal].any(axis=1)
        for i in np.flatnonzero(is_near & is_broken & is_finite):
            if values[i] < self.value:
                self.value = float(values[i])
                self.x = points[i].copy()
                self.row = rows[i].copy()

    def beats(self, best: Best) -> bool:
        """A size can be vast, so the miss is also judged near its point, with a few calls."""
        lead = best.feasible_fun - self.value
        margin = CLEARLY * abs(self.value) + TOLERANCE * self.typical
        return lead > margin and not self.constraints.violation_near(self.x, self.row, True)
