"""The local search: sequential quadratic programming on finite differences.

As in SLSQP (Kraft, 1988), a BFGS model is minimised under the linearised constraints, and a line
search follows. SciPy's SLSQP owns its loop, so it cannot hand out points through ask and tell.
"""

import numpy as np
from numpy import ndarray as Array

from gacore._combined.line_search import line_search, merit
from gacore._combined.local_problem import Iterate, LocalProblem
from gacore._combined.model import best_move, bfgs_update, first_root
from gacore._combined.scaling import Scaling
from gacore._core.protocol import Generation, Point, Steps, Task

MOST_VARIABLES = 200  # the model has d² entries
# An iteration stalls if its step or its gain is as small as the error of the slopes.
SHORT_FORWARD_STEP = 1e-8
SHORT_CENTRAL_STEP = 1e-11
ROUNDING = 1e-14
FRESH_STEP = 1e-4  # the first step of a model that replaces a stalled one
NEARLY_FEASIBLE = -1e-6  # of a slack
HOPELESS = 30  # it is abandoned once its rival leads by this many times its recent gains


def applies(task: Task) -> bool:
    return 0 < (~task.whole).sum() <= MOST_VARIABLES


def local_search(
    task: Task, scaling: Scaling, start: Array, length: float, rival: float
) -> Steps[tuple[Point, int]]:
    """Descend, with a first step of this `length`, while there is a prospect of beating `rival`.

    Returns the best point, and the evaluations spent.
    """
    problem = LocalProblem(task, scaling)
    yield from _without_warnings(_descend(problem, start, length, rival))
    return problem.best, problem.spent


def _descend(problem: LocalProblem, start: Array, length: float, rival: float) -> Steps[None]:
    """A first stall brings central differences, a second a new model, and a third the end."""
    here = yield from problem.start_at(start)
    slopes = yield from problem.slopes(here, central=False)
    if slopes is None:
        return
    root = first_root(slopes[0], length)
    weights = np.zeros(len(here.slacks))
    gains: list[float] = []
    stalls = 0
    while True:
        move, multipliers = best_move(root, slopes, here.slacks, here.unit[problem.real])
        # After Powell: a limit weighs more than its multiplier, and its weight falls slowly.
        weights = np.maximum(1.5 * multipliers, (weights + multipliers) / 2)
        there, move = yield from line_search(problem, here, slopes, root, move, weights)
        yield Generation(problem.best.x[None], np.array([problem.best.value]))
        gains.append(merit(here.row, weights) - merit(there.row, weights))

        shortest = SHORT_CENTRAL_STEP if stalls else SHORT_FORWARD_STEP
        is_short = abs(there.unit - here.unit).max() < shortest
        has_stalled = is_short or gains[-1] <= ROUNDING * abs(here.value)
        if has_stalled:
            stalls += 1
        if stalls == 3 or _is_hopeless(problem, there, gains, rival):
            return

        new_slopes = yield from problem.slopes(there, central=stalls > 0)
        if new_slopes is None:
            return
        if not has_stalled:
            lagrangian = np.append(1, -multipliers)
            bfgs_update(root, move, lagrangian @ (new_slopes - slopes))
        elif stalls == 2:
            root = first_root(new_slopes[0], FRESH_STEP)
        here = there
        slopes = new_slopes


def _is_hopeless(problem: LocalProblem, here: Iterate, gains: list[float], rival: float) -> bool:
    """Whether it gains too slowly to reach the rival."""
    d = len(problem.real)
    long = 100 + 20 * d  # iterations
    if len(gains) > long:  # it goes on only while it leads, and gains in its sixth digit
        is_gaining = sum(gains[-10 * d :]) > 1e-6 * abs(here.value)
        return not (is_gaining and problem.best.value < rival and len(gains) < 5 * long)
    recent = 5 + d // 3
    if len(gains) < recent or not (here.slacks > NEARLY_FEASIBLE).all():
        return False
    behind = here.value - rival / problem.value_unit
    return bool(HOPELESS * sum(gains[-recent:]) < behind)


def _without_warnings(steps: Steps[None]) -> Steps[None]:
    """Silence NumPy in these steps, but not in the objective, which runs between them."""
    answer = None
    while True:
        try:
            with np.errstate(all="ignore"):
                step = steps.send(answer)
        except StopIteration:
            return
        answer = yield step
