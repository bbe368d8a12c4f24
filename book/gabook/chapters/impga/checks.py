"""The notebook's plain operators against the library's."""

from collections.abc import Callable

import numpy as np

from gabook.prose import same
from gacore import GoodPoints
from gacore._operators.binary import random_genes, unpack
from gacore._operators.islands import shortfalls
from gacore._points.good_points import good_point_children, primes_for
from gacore.algorithms import impga


def operators(
    good_points: Callable, family: Callable, adapted: Callable, shrinkage: Callable
) -> dict[str, bool]:
    rng, bits = np.random.default_rng(0), np.array([21, 21])
    genes, values = random_genes(2, bits, rng), rng.exponential(size=20)
    children = good_point_children(genes, 21, np.array([[0, 1]]), 10, primes_for(42), np.empty(0))
    rates = impga.adapt(0.6, values, shortfalls(values, 1), "linear")
    return {
        "good_points": all(same(good_points(50, s), GoodPoints(s).random(50)) for s in (2, 3, 11)),
        "family": same(family(*unpack(genes, bits).astype(bool)), unpack(children, bits)),
        "adapted": same(adapted(0.6, values), rates),
        "shrinkage": same(shrinkage(values[:4], 0.3), 1 - impga.chances(values[:4], 0.3)),
    }
