"""The budget of a run of the MCGA chapter."""

from typing import Any

from gacore import algorithms


def evaluations(method: str, options: dict[str, Any], generations: int) -> int:
    """What so many generations cost. MCGA's loop evaluates its children twice."""
    settings = algorithms.load(method, options).settings
    children = (settings.size + 1) // 2 * 2 * settings.multiple
    return settings.size + generations * children * (2 if settings.loop == "mcga" else 1)
