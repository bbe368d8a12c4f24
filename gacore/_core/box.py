"""The search box."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

MAX_DIMENSION = 2_000
MAX_BOUND = 1e300  # sums and differences of coordinates must not overflow
MAX_BATCH_NUMBERS = 50_000_000  # points × variables: 400 MB


@dataclass(frozen=True)
class Box:
    lower: np.ndarray
    upper: np.ndarray

    @property
    def dimension(self) -> int:
        return len(self.lower)

    @property
    def width(self) -> np.ndarray:
        return self.upper - self.lower

    def clip(self, points: np.ndarray) -> np.ndarray:
        return np.minimum(np.maximum(points, self.lower), self.upper)

    def scale(self, unit_points: np.ndarray) -> np.ndarray:
        """Map the unit cube onto the box. Rounding never takes a point outside."""
        return self.clip(self.lower + unit_points * self.width)

    def sample(self, count: int, rng: Generator) -> np.ndarray:
        self.check_batch(count)
        return self.scale(rng.random((count, self.dimension)))

    def nearest_genes(self, point: np.ndarray, bits: np.ndarray) -> np.ndarray:
        return np.rint((point - self.lower) / self.width * (2.0**bits - 1)).astype(np.uint64)

    def check_batch(self, count: int) -> None:
        """Refuse settings whose largest batch of points would exhaust memory."""
        if count * self.dimension > MAX_BATCH_NUMBERS:
            raise ValueError(
                f"{count:,} points of {self.dimension:,} variables at a time are over the limit "
                f"of {MAX_BATCH_NUMBERS:,} numbers; use a smaller population"
            )


def read_bounds(bounds: Any) -> Box:
    """Check (lower, upper) pairs or a `scipy.optimize.Bounds`."""
    if hasattr(bounds, "lb"):
        bounds = np.column_stack([bounds.lb, bounds.ub])
    try:
        pairs = list(bounds)
    except TypeError:
        raise ValueError(f"bounds must be (lower, upper) pairs, got {bounds!r}") from None
    if not pairs:
        raise ValueError("bounds is empty: give a (lower, upper) pair for each variable, from x[0]")
    if len(pairs) > MAX_DIMENSION:
        raise ValueError(f"{len(pairs):,} variables are over the limit of {MAX_DIMENSION:,}")
    lower, upper = zip(*(_read_pair(pair, i) for i, pair in enumerate(pairs)), strict=True)
    return Box(np.array(lower), np.array(upper))


def _read_pair(pair: Any, index: int) -> tuple[float, float]:
    name = f"bounds of variable x[{index}]"
    try:
        lower, upper = map(float, [] if isinstance(pair, str) else pair)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be two numbers (lower, upper), got {pair!r}") from None
    if not (abs(lower) <= MAX_BOUND and abs(upper) <= MAX_BOUND):
        raise ValueError(f"{name} must be finite and within ±{MAX_BOUND}, got ({lower}, {upper})")
    if lower > upper:
        raise ValueError(f"{name} are reversed: lower {lower} is above upper {upper}")
    return lower, upper
