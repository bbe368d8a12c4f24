"""Other coordinates for a search: the unit cube, and the surface on which equalities hold."""

import numpy as np
from numpy import ndarray as Array

from gacore._core.protocol import Task


class Chart:
    def __init__(self, task: Task, logs: bool = False) -> None:
        """With `logs`, a real variable that keeps its sign has a logarithmic scale."""
        box = task.box
        self.box, self.width = box, box.width
        self.logs = logs & ((box.lower >= 0) | (box.upper <= 0)) & ~task.whole
        self.sign = np.where(box.upper <= 0, -1, 1)[self.logs]
        near, far = np.sort(abs(np.array([box.lower, box.upper])[:, self.logs]), axis=0)
        self.offset = np.where(near > 1e-30 * far, 0, 1e-4 * far)  # 0 has no logarithm
        self.near = near + self.offset
        self.span = np.log1p((far - near) / self.near)

    def points(self, units: Array) -> Array:
        points = self.box.lower + units * self.width
        if len(self.span):
            sizes = self.near * np.exp(units[:, self.logs] * self.span) - self.offset
            points[:, self.logs] = self.sign * sizes
        return self.box.clip(points)

    def unit(self, x: Array) -> Array:
        unit = (x - self.box.lower) / self.width
        unit[self.logs] = np.log((abs(x[self.logs]) + self.offset) / self.near) / self.span
        return unit.clip(0, 1)

    def grain(self, unit: Array) -> Array:
        """About how far each coordinate moves when its variable changes by its own size."""
        grain = abs(unit + self.box.lower / self.width)
        grain[self.logs] = 1 / self.span
        return np.minimum(np.maximum(grain, 1e-2), 1e3)


def onto_equalities(task: Task, points: Array) -> Array:
    """Points moved onto the tight limits, by Newton steps with the slopes at the first of them."""
    box, limits, tight = task.box, task.limits, task.limits.tight
    middle, sizes = (limits.lower[tight] + limits.upper[tight]) / 2, limits.sizes[tight]

    def gaps(x: Array) -> Array:
        return np.nan_to_num(task.limited(x)[:, tight] - middle, posinf=0, neginf=0) / sizes

    steps = np.diag(np.where(points[0] - box.lower > box.width / 2, -1e-7, 1e-7) * box.width)
    inverse = np.linalg.pinv(gaps(box.clip(points[0] + steps)) - gaps(points[:1])) @ steps
    for _ in range(6):
        if abs(missing := gaps(points)).max() < 1e-12:
            break
        points = box.clip(points - missing @ inverse)
    return points
