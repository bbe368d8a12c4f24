"""Starts for the local search with other whole numbers, which it cannot change by itself."""

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator

from gacore._core.protocol import Point, Task
from gacore._core.scores import USABLE

NEW_STARTS = 0.25  # the share of local searches that start anywhere
TRIES = 30  # to find numbers that are new
MOST_REMEMBERED = 10_000  # so that memory does not depend on the budget


class Neighbours:
    def __init__(self, task: Task, rng: Generator) -> None:
        self.task = task
        self.rng = rng
        self.tried: set[bytes] = set()

    def untried(self, best: Point) -> Array | None:
        """The best point with a few whole numbers changed by 1. None leaves the turn to others."""
        if best.value > USABLE or self.rng.random() < NEW_STARTS:
            return None
        if len(self.tried) == MOST_REMEMBERED:
            self.tried.clear()
        for _ in range(TRIES):
            start = self._changed(best.x)
            numbers = (start[self.task.whole].round() + 0).tobytes()
            if numbers not in self.tried:
                self.tried.add(numbers)
                return start
        return None

    def _changed(self, x: Array) -> Array:
        box = self.task.box
        changed = x.copy()
        count = self.rng.geometric(0.5)
        for j in self.rng.permutation(np.flatnonzero(self.task.whole))[:count]:
            step = self.rng.choice([-1, 1])
            is_inside = box.lower[j] < x[j] + step < box.upper[j]
            changed[j] += step if is_inside else -step
        return box.clip(changed)
