"""What a run reports, and when it may call itself a success."""

import numpy as np
from scipy.optimize import OptimizeResult

from gacore._core.constraints import Constraints
from gacore._core.domain import Domain
from gacore._core.progress import Goal, Progress
from gacore._core.protocol import Method
from gacore._core.scores import UNDEFINED

RARE = 0.2  # of the points; far more meet a limit such as max(g, 0) <= 0, which has no inside
STOPPED = "The callback stopped the run."
BY_LUCK = (
    "An equality among whole numbers is met only by luck, so x may be far off: "
    "if the problem is linear, use scipy.optimize.milp."
)
NO_ROOM = (
    "No point lay strictly inside all the inequalities. If they leave no room, x may be far off: "
    "write them as an equality, or widen them."
)
FEW_DIGITS = (
    "The objective seems good to only a few digits, which slows the search, so x may be far off: "
    "if it calls a solver, tighten the tolerance."
)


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

    if progress.is_rough and not goal.is_reached(best):
        message += f" {FEW_DIGITS}"
    if constraints and domain.free.any() and not goal.is_reached(best):
        is_followed, remarks = _following(constraints, method, domain)
        success = success and is_followed
        if progress.ending and constraints.seeks_room and not (progress.has_room or best.violation):
            remarks.append(NO_ROOM)
            has_other_cause = domain.whole.any() or constraints.thin.any()
            success = success and bool(has_other_cause or progress.feasible > RARE * progress.spent)
        if domain.start is not None and np.array_equal(best.x[domain.free], domain.start):
            remarks.append("No feasible point was better than x0.")
        message = " ".join([message, *remarks])

    return OptimizeResult(
        x=best.x.copy(),
        fun=best.fun,
        maxcv=best.maxcv,
        nfev=progress.nfev,
        constr_nfev=constraints.call_counts() if constraints else [],
        nit=progress.nit,
        history=progress.full_history(),
        success=success,
        message=message,
    )


def _following(constraints: Constraints, method: Method, domain: Domain) -> tuple[bool, list[str]]:
    """Whether the method can follow the equalities among real variables, and what to tell."""
    remarks = [BY_LUCK] if constraints.by_luck.any() else []
    thin = constraints.thin & ~constraints.by_luck
    real_variables = int((domain.free & ~domain.whole).sum())
    remedy = method.remedy_for_equalities(method.settings, real_variables)
    if not (remedy and thin.any()):
        return True, remarks
    is_equality = constraints.equal[thin].any()
    what = "an equality" if is_equality else "a thin band"
    remarks.append(f"This run cannot follow {what}, so x may be far off: {remedy}.")
    return not is_equality, remarks
