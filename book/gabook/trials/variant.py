"""A reader's variant of a paper's method: its rehearsal, and the usual trial."""

from typing import Any

from gabook.trials import apart
from gabook.trials.loading import is_asked_for, is_own, load, name_of
from gabook.trials.standard import search

SLACK = 10  # a generator may spend this many times the evaluations of the paper's method


def rehearse(method: Any) -> None:
    """A wrong name or shape must show before the chapter's own runs."""
    if not is_own(method):
        raise ValueError(f"variant must be your own method, given as file.py:name, got {method!r}")
    apart.once(name_of(method), first_generation, method, "rosenbrock", 100_000)


def limited(
    seed: int, problem: Any, method: Any, tolerance: float, generations: int, max_evals: int
) -> dict[str, Any]:
    """A method that never yields has no generations, so its limit is `max_evals`."""
    if not first_generation(method, problem, max_evals)["yields"]:
        return search(seed, problem, method, max_evals, tolerance)
    told = {"budget": max_evals} if is_asked_for(load(method), "budget") else {}
    most = SLACK * max_evals
    return search(
        seed, problem, method, most, tolerance, told, lambda run, _: run.nit >= generations
    )


def first_generation(method: Any, problem: Any, max_evals: int) -> dict[str, Any]:
    return search(0, problem, method, max_evals, watch=lambda *_: True)
