"""The notebook's plain operators against the library's."""

from collections.abc import Callable

import numpy as np

from gabook.prose import same
from gacore._core.box import read_bounds
from gacore._core.protocol import Task
from gacore.algorithms import morga


def operators(
    fitness: Callable, cross: Callable, jump: Callable, step: Callable
) -> dict[str, bool]:
    points, weights = np.random.default_rng(1).uniform(-3, 5, (20, 2)), morga.rank_fitness(20, 0.15)
    children = morga.cross(points, weights, np.array([[7, 2]]), np.array([0.5]), 2, 1.0, False)
    alpha = weights[2] / (weights[2] + weights[7])

    def mutants(t: int) -> np.ndarray:
        task = Task(read_bounds([(-3, 5)] * 2), 0, None)
        return morga.mutate(points, t, task, morga.Settings(), np.random.default_rng(0))

    draws = np.random.default_rng(0).random(points.shape)
    return {
        "fitness": same(fitness(20), weights),
        "cross": same(cross(points[2], points[7], alpha, 4), children),
        "jump": same(jump(points, -3, 5, draws), mutants(3)),
        "step": same(step(points, 4, draws), mutants(4)),
    }
