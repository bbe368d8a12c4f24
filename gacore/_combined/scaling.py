"""The map between the box and the unit cube, in which a search does not depend on units."""

import numpy as np
from numpy import ndarray as Array

from gacore._core.box import Box

MOST_DECADES = 30  # a range that spans more is taken to start at 0
OFFSET = 1e-4  # of the far end, added to such a range, since 0 has no logarithm
SMALLEST_MAGNITUDE = 1e-2  # a variable at 0 must still take a finite step
LARGEST_MAGNITUDE = 1e3
SMALL = 1e-2  # of the box's width
SPECK = 1e-5  # likewise
ZOOM = 100  # a zoomed box reaches this many times as far from 0 as its point


class Scaling:
    def __init__(self, box: Box, whole: Array, logs: bool = False) -> None:
        """With `logs`, a real variable that keeps its sign has a logarithmic scale."""
        self.box = box
        self.width = box.width
        keeps_sign = (box.lower >= 0) | (box.upper <= 0)
        self.logs = logs & keeps_sign & ~whole

        # On a logarithmic scale, |x| + offset = near × exp(unit × span).
        self.sign = np.where(box.upper <= 0, -1, 1)[self.logs]
        near = np.minimum(abs(box.lower), abs(box.upper))[self.logs]
        far = np.maximum(abs(box.lower), abs(box.upper))[self.logs]
        self.offset = np.where(near > 10.0**-MOST_DECADES * far, 0, OFFSET * far)
        self.near = near + self.offset
        self.span = np.log1p((far - near) / self.near)

    def to_box(self, units: Array) -> Array:
        points = self.box.lower + units * self.width
        if len(self.span):
            sizes = self.near * np.exp(units[:, self.logs] * self.span) - self.offset
            points[:, self.logs] = self.sign * sizes
        return self.box.clip(points)

    def to_cube(self, x: Array) -> Array:
        unit = (x - self.box.lower) / self.width
        unit[self.logs] = np.log((abs(x[self.logs]) + self.offset) / self.near) / self.span
        return unit.clip(0, 1)

    def favours_logs(self, x: Array) -> bool:
        """Whether a variable on a logarithmic scale lies decades below the width of its range."""
        return bool((abs(x) < SMALL * self.width)[self.logs].any())

    def magnitudes(self, unit: Array) -> Array:
        """About how far each coordinate moves when its variable changes by its own size."""
        magnitudes = abs(unit + self.box.lower / self.width)
        magnitudes[self.logs] = 1 / self.span
        return np.minimum(np.maximum(magnitudes, SMALLEST_MAGNITUDE), LARGEST_MAGNITUDE)


def zoomed(box: Box, whole: Array, x: Array) -> Box | None:
    """A smaller box, if some real variables of x are specks in this one, and not all just 0."""
    shares = abs(x) / box.width
    is_speck = (shares < SPECK) & ~whole
    if not shares[is_speck].any():
        return None
    shares[x == 0] = shares[is_speck].max()
    reach = np.where(is_speck, ZOOM * shares * box.width, np.inf)
    return Box(np.maximum(box.lower, -reach), np.minimum(box.upper, reach))
