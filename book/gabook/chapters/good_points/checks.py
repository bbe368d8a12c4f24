"""The notebook's plain formulas against the library's."""

from collections.abc import Callable

import numpy as np

from gabook.prose import same
from gacore import GoodPoints, star_discrepancy


def formulas(good_points: Callable, cosine: Callable, discrepancy: Callable) -> dict[str, bool]:
    sets = [*np.random.default_rng(0).random((30, 40, 2)), GoodPoints(2).random(100), [[0.5, 0.5]]]
    powers = GoodPoints(3, generator="exponential").random(50)
    return {
        "good_points": same(good_points(50, np.exp([1, 2, 3])), powers),
        "cosine": all(
            same(good_points(50, cosine(s)), GoodPoints(s).random(50)) for s in (2, 3, 11)
        ),
        "discrepancy": all(same(discrepancy(np.array(x)), star_discrepancy(x)) for x in sets),
    }
