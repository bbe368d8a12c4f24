"""The notebook's plain operators against the library's."""

from collections.abc import Callable

import numpy as np

from gabook.prose import same
from gacore._core.box import read_bounds
from gacore.algorithms import npga


def operators(penalised: Callable, cross: Callable, mutate: Callable) -> dict[str, bool]:
    points, draws = np.random.default_rng(0).random((2, 50, 2))
    box, child, stored = read_bounds([(-9, 9)] * 2), np.empty(2), points[:3]
    npga.cross(points, 0, 1, 1.3, box.lower, box.upper, child)
    near = npga.are_near(points, stored, 0.3, False)
    return {
        "penalised": same([penalised(each, stored, 0.3) for each in points], near),
        "cross": same(cross(points[0], points[1], 1.3), child),
        "mutate": same(mutate(points[0], 0.1, draws[0]), npga.mutate(points, 0.1, draws, box)[0]),
    }
