"""What a run reports, and when it may call itself a success."""

from scipy.optimize import OptimizeResult

from gacore._core.constraints import Constraints
from gacore._core.domain import Domain
from gacore._core.progress import Goal, Progress
from gacore._core.protocol import Method
from gacore._core.scores import UNDEFINED

STOPPED = "The callback stopped the run."
CANNOT_FOLLOW = "This method cannot follow an equality, so x may be far off: use 'combined'."


def result_of(
    progress: Progress, goal: Goal, method: Method, domain: Domain, constraints: Constraints | None
) -> OptimizeResult:
    best = progress.best
    message = progress.ending or "The run has not ended."
    success = progress.ending not in (None, STOPPED)
    if best.score == UNDEFINED:
        success = False
        message = "The objective was NaN or +inf at every point evaluated."
    elif best.violation:
        success = False
        message = f"No feasible point was found; x violates a constraint by {best.maxcv:g}."
    elif goal.target is not None and not goal.is_reached(best):
        success = False
        message += " The target was not reached."
    on_a_surface = constraints and constraints.equal.any() and not domain.whole.all()
    if on_a_surface and not (method.general or goal.is_reached(best)):
        success = False
        message += f" {CANNOT_FOLLOW}"
    return OptimizeResult(
        x=best.x.copy(),
        fun=best.fun,
        maxcv=best.maxcv,
        nfev=progress.nfev,
        nit=progress.nit,
        history=progress.full_history(),
        success=success,
        message=message,
    )
