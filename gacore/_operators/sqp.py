"""The local search of the combined method: sequential quadratic programming on finite differences.

As in SLSQP, a BFGS model is minimised under the linearised constraints, and a line search follows.
SciPy's SLSQP owns its loop, so it could hand out points through ask and tell only from a thread.
"""

from collections.abc import Generator as Steps
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray as Array
from scipy.optimize import nnls

from gacore._core.protocol import Generation, Task
from gacore._operators.chart import Chart
from gacore._operators.cmaes import Point

MOST_VARIABLES = 200  # its model has d² entries
MARGIN = 1e-11  # of a constraint's size: it aims this far inside, so that it ends feasible


def applies(task: Task) -> bool:
    return 0 < (~task.whole).sum() <= MOST_VARIABLES


class Here(NamedTuple):
    unit: Array
    row: Array  # the objective, then each limit's slack, which is negative if it is broken


class LocalSearch:
    """One descent, in the chart's unit cube. Whole-numbered variables stay where they start."""

    def __init__(self, task: Task, chart: Chart) -> None:
        self.task, self.chart, self.moving = task, chart, np.flatnonzero(~task.whole)
        self.best, self.spent, self._scale = Point(task.box.lower, np.inf), 0, 0.0
        self._wider = np.full(len(self.moving), 30.0)  # central differences, over forward ones

    def run(self, start: Array, reach: float, rival: float) -> Steps[Any, Array, None]:
        """Descend with a first step of `reach`, while there is a prospect of beating `rival`."""
        steps, told = self._descend(start, reach, rival), None
        with suppress(StopIteration):
            while True:
                with np.errstate(all="ignore"):  # but not for the objective, which runs in between
                    asked = steps.send(told)
                told = yield asked

    def _descend(self, start: Array, reach: float, rival: float) -> Steps[Any, Any, None]:
        here = Here(self.chart.unit(start), (yield from self._rows(start[None]))[0])
        slopes, weights = (yield from self._slopes(here, False)), np.zeros(len(here.row) - 1)
        root, gains, stalls = None, [], 0  # the model's inverse Hessian is root @ root.T
        while slopes is not None:
            if root is None:
                root = np.eye(len(self.moving)) * np.sqrt(reach / (np.linalg.norm(slopes[0]) or 1))
            move, multipliers = best_step(root, slopes, here.row[1:], here.unit[self.moving])
            weights = np.maximum(1.5 * multipliers, (weights + multipliers) / 2)
            there, move = yield from self._line(here, root, move, slopes, weights)
            yield Generation(self.best.x[None], np.array([self.best.value]))
            gains.append(merit(here.row, weights) - merit(there.row, weights))
            # A first stall brings central differences, a second a new model, and a third the end.
            short = abs(there.unit - here.unit).max() < (1e-11 if stalls else 1e-8)
            stalls += (stalled := short or gains[-1] <= 1e-14 * abs(here.row[0]))
            if stalls == 3 or self._hopeless(there, gains, rival):
                return
            before, here, slopes = slopes, there, (yield from self._slopes(there, stalls > 0))
            if stalled and stalls == 2:
                root, reach = None, 1e-4
            elif not stalled and slopes is not None:
                learn(root, move, np.append(1, -multipliers) @ (slopes - before))

    def _hopeless(self, here: Here, gains: list[float], rival: float) -> bool:
        """It gains too slowly to reach the rival. A long descent must lead, and go on gaining."""
        d, value = len(self.moving), here.row[0]
        if len(gains) > (long := 100 + 20 * d):
            gaining = sum(gains[-10 * d :]) > 1e-6 * abs(value) and len(gains) < 5 * long
            return not (gaining and self.best.value < rival)
        settled = len(gains) >= (window := 5 + d // 3) and (here.row[1:] > -1e-6).all()
        return bool(settled and 30 * sum(gains[-window:]) < value - rival / self._scale)

    def _rows(self, points: Array) -> Steps[Any, Array, Array]:
        scores = yield points
        self.spent += len(points)
        if scores[best := scores.argmin()] < self.best.value:
            self.best = Point(points[best], float(scores[best]))
        values, limited = self.task.last()
        self._scale = self._scale or abs(float(values[0])) or 1.0
        rows, limits = values[:, None] / self._scale, self.task.limits
        return np.hstack([rows, limits.slacks(limited, MARGIN)]) if limits else rows

    def _after(self, here: Here, step: Array) -> Steps[Any, Array, Here]:
        unit = here.unit.copy()
        unit[self.moving] = np.minimum(np.maximum(unit[self.moving] + step, 0), 1)
        return Here(unit, (yield from self._rows(self.chart.points(unit[None])))[0])

    def _slopes(self, here: Here, central: bool) -> Steps[Any, Array, Array | None]:
        """The gradient of each entry of the row, or None where the problem is undefined."""
        if not np.isfinite(here.row).all():
            return None
        unit, moving, found = here.unit[self.moving], self.moving, []
        steps = 1e-8 * self.chart.grain(here.unit)[moving] * (self._wider if central else 1)
        side = steps = np.where(unit + steps > 1, -steps, steps)
        for _ in range(2):
            units = here.unit[None].repeat(len(moving), axis=0)
            units[np.arange(len(moving)), moving] += side
            found.append(((yield from self._rows(self.chart.points(units))) - here.row).T / side)
            if not central and np.isfinite(found[0]).all():
                return found[0]
            side = np.where(abs(unit - steps - 0.5) > 0.5, 2 * steps, -steps)
        first, second = found
        bend = abs((first - second)[0] * steps / here.row[0])  # next time, to ten digits
        self._wider = np.nan_to_num(self._wider * np.sqrt(1e-10 / bend), nan=1e3).clip(0.1, 1e3)
        slopes = (first * side - second * steps) / (side - steps)  # exact for a parabola
        slopes = np.where(np.isfinite(slopes), slopes, np.where(np.isfinite(first), first, second))
        return slopes if np.isfinite(slopes).all() else None

    def _line(
        self, here: Here, root: Array, move: Array, slopes: Array, weights: Any
    ) -> Steps[Any, Array, tuple[Here, Array]]:
        """A better point along the move, if there is one, and the move that leads to it."""
        step, unit, start = root @ move, here.unit[self.moving], merit(here.row, weights)
        slope = merit(here.row + slopes @ step, weights) - start
        room = np.fmin.reduce(abs(np.where(step > 0, 1 - unit, unit) / step))
        share, best, lowest = 1.0, (here, move), start
        for _ in range(12 if slope < 0 else 0):
            there = yield from self._after(here, share * step)
            value = merit(there.row, weights)
            if share == 1 and start <= value < np.inf and weights.any():  # a limit curves away
                curved = best_step(root, slopes, (there.row - slopes @ step)[1:], unit)[0]
                if (
                    merit((bent := (yield from self._after(here, root @ curved))).row, weights)
                    < start
                ):
                    return bent, curved
            bend = value - start - slope * share  # of the parabola through the two ends
            ideal = 10 if bend <= 0 else -slope * share / (2 * bend) if bend < np.inf else 0.2
            if value < lowest:
                best, lowest = (there, share * move), value
                if weights.any() or share >= room or 2 / 3 < ideal < 2:
                    break
                share = min(share * min(ideal, 10), room)
            elif lowest < start or share * abs(step).max() < 1e-13:
                break
            else:
                share *= min(max(ideal, 0.1), 0.5)
        return best


def merit(row: Array, weights: Array) -> float:
    return row[0] - weights @ np.minimum(row[1:], 0) if len(weights) else row[0]


def best_step(root: Array, slopes: Array, slacks: Array, unit: Array) -> tuple[Array, Array]:
    """The model's minimum in the cube, as the move whose step is root @ move; and the multipliers.

    If the linearised limits contradict each other, it mends only a share of their violations.
    """
    free = -slopes[0] @ root
    if not len(slacks) and abs(unit + root @ free - 0.5).max() <= 0.5:
        return free, slacks
    normals = np.vstack([slopes[1:] @ root, root, -root])
    lengths = np.linalg.norm(normals, axis=1) + 1e-300
    normals /= lengths[:, None]
    for share in (1, 0.5, 0.1, 0.01, 0):
        needs = -np.concatenate([np.maximum(slacks, share * slacks), unit, 1 - unit]) / lengths
        if found := project(free, normals, needs):
            again = project(found[0], normals, needs) if len(slacks) else None  # mends rounding
            return (again or found)[0], (found[1] / lengths)[: len(slacks)]
    return 0 * free, np.zeros(len(slacks))


def project(point: Array, normals: Array, needs: Array) -> tuple | None:
    """The nearest z with normals @ z ≥ needs, and its multipliers: least-distance programming."""
    short = needs - normals @ point
    if (size := short.max()) <= 0:
        return point, np.zeros(len(needs))
    system = np.vstack([normals.T, np.maximum(short / size, -1e8)])
    with suppress(RuntimeError, ValueError):  # it ran out of iterations, or met an overflow
        dual, misfit = nnls(system, np.eye(len(system))[-1], maxiter=10 * len(short))
        if misfit > 1e-7:
            return point + dual @ normals * size / misfit**2, dual * size / misfit**2
    return None


def learn(root: Array, move: Array, change: Array) -> None:
    """The BFGS update in place, for the step root @ move and this change in the gradient."""
    curve, length = change @ root @ move, move @ move
    if 0 < curve < length:  # flatter than the model: widen all of it, since BFGS is slow to
        wider = min(length / curve, 10) ** 0.5
        root *= wider
        move, length = move / wider, length / wider**2
    seen = change @ root
    if curve < 0.2 * length:  # Powell's damping keeps the model convex
        seen += (move - seen) * (0.2 * length - curve) / (length - curve)
        curve = 0.2 * length
    root += (root @ move)[:, None] * (move / np.sqrt(length * curve) - seen / curve)
