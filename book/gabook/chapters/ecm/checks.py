"""The notebook's plain operators against the library's."""

from collections.abc import Callable
from types import SimpleNamespace

import numpy as np

from gabook.prose import same
from gacore._core.scores import shortfall
from gacore.algorithms import ecm


def operators(impact: Callable, form: Callable, mutate: Callable) -> dict[str, bool]:
    rng, degrees = np.random.default_rng(0), ecm.DEGREES.astype(float)
    members, values = rng.random((20, 2)), rng.normal(size=20)
    factors, children = ecm.impact_factors(shortfall(values)), np.empty((20, 2))
    levels = rng.integers(len(degrees), size=(20, 20), dtype=np.uint16)
    ecm.form(children, members, factors, ecm.DEGREES.clip(0), levels)
    # The library looks its normal draws up in a table, so the plain version is given the same.
    draws = SimpleNamespace(normal=lambda mean, sd, _: mean + sd * 2 * (degrees[levels] - 1))
    mutants, u = members.copy(), rng.random((20, 2))
    ecm.mutate(mutants, np.zeros(2), np.ones(2), u / 2, 1.0, (1 - 0.3) ** 2, False)  # all go down
    try:
        forms_alike = same(form(members, factors, draws), children)
    except (AttributeError, TypeError):  # a reader's version draws in another way
        forms_alike = False
    return {
        "impact": same(impact(values), factors),
        "form": forms_alike,
        "mutate": same(mutate(members, 0, u, 0.3), mutants),
    }
