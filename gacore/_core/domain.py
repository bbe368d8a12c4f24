"""The user's variables, and the box that an algorithm searches in their place."""

from typing import Any

import numpy as np

from gacore._core.box import Box

PROBES = 32  # points at which the constraints are sized up


class Domain:
    """An algorithm never sees a fixed variable, and sees a whole number as a range 1 wide."""

    def __init__(self, box: Box, integrality: Any = None) -> None:
        try:
            whole = np.broadcast_to(np.asarray(integrality, float) > 0, box.dimension)
        except (TypeError, ValueError):
            raise ValueError(f"integrality needs {box.dimension} of True or False") from None
        lower = np.where(whole, np.ceil(box.lower), box.lower)
        upper = np.where(whole, np.floor(box.upper), box.upper)
        for i in np.flatnonzero(lower > upper):
            raise ValueError(f"bounds of variable x[{i}] hold no whole number")
        self.given, self.box, self.whole, self.free = box, Box(lower, upper), whole, lower < upper
        self.searched = Box((lower - whole / 2)[self.free], (upper + whole / 2)[self.free])
        self._as_given = bool(self.free.all() and not whole.any())

    def expand(self, points: np.ndarray) -> np.ndarray:
        """An algorithm's points as the user's."""
        if self._as_given:
            return points
        full = np.tile(self.box.lower, (len(points), 1))
        full[:, self.free] = points
        full[:, self.whole] = full[:, self.whole].round() + 0  # no negative zero
        return self.box.clip(full)

    def read_start(self, x0: Any) -> np.ndarray:
        """The user's first point as an algorithm's."""
        try:
            start = np.array(x0, float).reshape(self.box.dimension)
        except (TypeError, ValueError):
            raise ValueError(f"x0 must be {self.box.dimension} numbers, got {x0!r}") from None
        for i in np.flatnonzero(self.given.clip(start) != start):
            raise ValueError(f"x0[{i}] is {start[i]}, which is outside its bounds")
        return start[self.free]

    def probes(self) -> np.ndarray:
        """Two points just off the one nearest the origin; then points all over the box."""
        box = self.searched
        points = box.scale(np.random.default_rng(0).random((PROBES, box.dimension)))
        nearest = box.clip(np.zeros(box.dimension))
        points[:2] = box.clip(nearest + np.outer([1e-12, 1e-10], points[0] - nearest))
        return self.expand(points)
