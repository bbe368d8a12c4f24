"""The trial of the MCGA chapter under each reading, and its budget."""

from typing import Any

import numpy as np

from gabook.trials.standard import as_problem, search
from gacore import algorithms
from gacore._core.protocol import Generation


def evaluations(method: str, options: dict[str, Any], generations: int) -> int:
    """What so many generations cost. MCGA's loop evaluates its children twice."""
    own = {name: value for name, value in options.items() if name != "stop"}
    settings = algorithms.load(method, own).settings
    children = (settings.size + 1) // 2 * 2 * settings.multiple
    return settings.size + generations * children * (2 if settings.loop == "mcga" else 1)


def converge(
    seed: int, problem: Any, tolerance: float, options: dict[str, Any], **arguments: Any
) -> dict[str, Any]:
    """The standard trial. With the option `stop`, all the elites must be within the tolerance."""
    options = dict(options)
    if options.pop("stop", "best") == "best":
        return search(seed, problem, tolerance=tolerance, options=options, **arguments)
    target, converged = as_problem(problem).minimum + tolerance, False

    def watch(run: Any, generation: Generation) -> bool:
        nonlocal converged
        if run.fun <= target:
            converged = np.count_nonzero(generation.values <= target) >= options["elites"]
        return converged

    return search(seed, problem, options=options, watch=watch, **arguments) | {"success": converged}
