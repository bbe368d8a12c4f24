"""The problem as a local search sees it: in the unit cube, with slopes from finite differences.

A *row* holds the objective and then the slack of each limit, which is negative if it is broken.
`slopes` has a gradient for each entry of a row.
"""

from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array

from gacore._combined.scaling import Scaling
from gacore._core.protocol import Point, Request, Steps, Task

# Shares of a constraint's size near the search:
MARGIN = 1e-11  # it aims this far inside a limit, so that it ends feasible
LEEWAY = 2.5e-13  # and may go this far outside one that leaves no room, or rounding would stop it
DIFFERENCE = 1e-8  # of a variable: the root of the rounding error, as usual for a forward step
# A central difference takes a wider step, over which the objective bends in its tenth digit.
FIRST_WIDENING = 30.0
LEAST_WIDENING = 0.1
MOST_WIDENING = 1e3
BEND = 1e-10


class Iterate(NamedTuple):
    unit: Array
    row: Array

    @property
    def value(self) -> float:
        return self.row[0]

    @property
    def slacks(self) -> Array:
        return self.row[1:]


class LocalProblem:
    """Only the real variables move. Whole numbers stay where they start."""

    def __init__(self, task: Task, scaling: Scaling) -> None:
        self.constraints = task.constraints
        self.scaling = scaling
        self.real = np.flatnonzero(~task.whole)
        self.best = Point(task.box.lower, np.inf)
        self.spent = 0
        self.value_unit = 0.0  # the objective is divided by its first value
        self.widening = np.full(len(self.real), FIRST_WIDENING)

    def start_at(self, x: Array) -> Steps[Iterate]:
        rows = yield from self.evaluate(x[None])
        return Iterate(self.scaling.to_cube(x), rows[0])

    def step_from(self, here: Iterate, step: Array) -> Steps[Iterate]:
        unit = here.unit.copy()
        unit[self.real] = np.minimum(np.maximum(unit[self.real] + step, 0), 1)
        rows = yield from self.evaluate(self.scaling.to_box(unit[None]))
        return Iterate(unit, rows[0])

    def evaluate(self, points: Array) -> Steps[Array]:
        """A row for each point."""
        reply = yield Request(points, is_descending=True)
        self.spent += len(points)
        lowest = reply.scores.argmin()
        if reply.scores[lowest] < self.best.value:
            self.best = Point(points[lowest], float(reply.scores[lowest]))
        if not self.value_unit:
            self.value_unit = abs(float(reply.values[0])) or 1.0
        values = reply.values[:, None] / self.value_unit
        if not self.constraints:
            return values
        return np.hstack([values, self.constraints.slacks(reply.constraint_values)])

    def margins(self, here: Iterate, slopes: Array, has_room: bool) -> Array:
        """The least slack to aim for, at each limit."""
        constraints = self.constraints
        if not constraints:
            return np.empty(0)
        near_sizes = abs(slopes[1:]) @ self.scaling.magnitudes(here.unit)[self.real]
        near_sizes = np.minimum(near_sizes, 1)
        leeway = -LEEWAY * near_sizes
        if not has_room:
            return leeway
        widths = (constraints.upper - constraints.lower) / constraints.sizes
        margins = np.minimum(MARGIN * near_sizes, constraints.for_each_slack(widths, widths) / 4)
        return np.where(
            constraints.for_each_slack(constraints.equal, constraints.equal), leeway, margins
        )

    def slopes(self, here: Iterate, central: bool) -> Steps[Array | None]:
        """By forward or central differences. None where the problem is undefined."""
        if not np.isfinite(here.row).all():
            return None
        unit = here.unit[self.real]
        ahead = DIFFERENCE * self.scaling.magnitudes(here.unit)[self.real]
        if central:
            ahead *= self.widening
        ahead = np.where(unit + ahead > 1, -ahead, ahead)
        forward = yield from self._quotients(here, ahead)
        if not central and np.isfinite(forward).all():
            return forward

        would_leave = abs(unit - ahead - 0.5) > 0.5
        behind = np.where(would_leave, 2 * ahead, -ahead)
        backward = yield from self._quotients(here, behind)
        bend = abs((forward[0] - backward[0]) * ahead / here.value)
        widening = np.nan_to_num(self.widening * np.sqrt(BEND / bend), nan=MOST_WIDENING)
        self.widening = widening.clip(LEAST_WIDENING, MOST_WIDENING)

        slopes = (forward * behind - backward * ahead) / (behind - ahead)  # exact for a parabola
        one_sided = np.where(np.isfinite(forward), forward, backward)
        slopes = np.where(np.isfinite(slopes), slopes, one_sided)
        return slopes if np.isfinite(slopes).all() else None

    def _quotients(self, here: Iterate, steps: Array) -> Steps[Array]:
        """The change of the row over the step, with each variable stepping in turn."""
        units = here.unit[None].repeat(len(steps), axis=0)
        units[np.arange(len(steps)), self.real] += steps
        rows = yield from self.evaluate(self.scaling.to_box(units))
        return (rows - here.row).T / steps
