"""CMA-ES: a normal distribution that learns its place, size and shape from its best children.

This is the matrix-adaptation form of Beyer and Sendhoff (2017), with the rates and negative
weights of Hansen's tutorial (2016) and mirrored children (Brockhoff et al., 2010). It never
squares or decomposes its matrix, so it keeps its accuracy on badly scaled problems.
Equation numbers refer to the book's chapter on the combined method.
"""

import math
from collections import deque
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator

from gacore._combined import cmaes_steps as steps
from gacore._core.box import Box
from gacore._core.protocol import Point
from gacore._core.scores import USABLE

WIDE = 0.2  # a first step from a new start, in widths of the box
LARGEST_POPULATION = 512  # growth stops here, so memory does not depend on the budget
FULL_SHAPE_LIMIT = 100  # with more variables only their scales are learnt, in O(d) a child
ROUNDING = 1e-14  # values that agree to this share of their size have converged
SMALLEST_SIGMA = 1e-30  # ends a search for a minimum of 0, where values never agree
HOPELESS = 30  # a search is abandoned once its rival leads by this many times its recent spread


class Rates(NamedTuple):
    c_sigma: float  # how fast the path s fades
    d_sigma: float  # damps the change of size
    c_c: float  # how fast the path p fades
    c_1: float  # of stretching along p
    c_mu: float  # of stretching toward the better children


def usual_size(dimension: int) -> int:
    return 4 + int(3 * math.log(dimension))


def doubled(size: int) -> int:
    return max(size, min(2 * size, LARGEST_POPULATION))


@lru_cache(maxsize=64)
def weights_and_rates(size: int, d: int, direction: bool, shape: bool) -> tuple[Array, Rates]:
    """The weight of each rank, and the rates, after Hansen (2016). Our c_μ is 1.5 times his."""
    weights = math.log((size + 1) / 2) - np.log(np.arange(1, size + 1))
    good, bad = np.split(weights, [size // 2])
    mu_eff = good.sum() ** 2 / (good @ good)  # as many equal weights would average as well
    mu_eff_bad = bad.sum() ** 2 / (bad @ bad)

    c_sigma = (mu_eff + 2) / (d + mu_eff + 3)
    d_sigma = 1 + c_sigma + 2 * max(0, math.sqrt((mu_eff - 1) / (d + 1)) - 1)
    c_c = (4 + mu_eff / d) / (d + 4 + 2 * mu_eff / d)
    faster = 1 if d <= FULL_SHAPE_LIMIT else (d + 2) / 3  # d numbers to learn, not d²/2
    c_1 = faster * 2 / ((d + 1.3) ** 2 + mu_eff)
    c_mu = faster * 3 * (mu_eff - 1.75 + 1 / mu_eff) / ((d + 2) ** 2 + mu_eff)
    c_mu = min(1 - c_1, c_mu)

    # The bad weights must not shrink the matrix on average, outweigh the good, or make it singular.
    bad_sum = min(1 + c_1 / c_mu, 1 + 2 * mu_eff_bad / (mu_eff + 2), (1 - c_1 - c_mu) / d / c_mu)
    weights = np.append(good / good.sum(), -bad_sum * bad / bad.sum())
    return weights, Rates(c_sigma, d_sigma, c_c, c_1 if direction else 0.0, c_mu if shape else 0.0)


class Distribution:
    """Children are mean ± M z, with z standard normal, reflected into the box."""

    def __init__(
        self,
        box: Box,
        mean: Array,
        sigma: float,
        size: int,
        like: "Distribution | None" = None,
        direction: bool = True,
        shape: bool = True,
    ) -> None:
        """`sigma` is the largest standard deviation, in widths of the box. `like` lends a shape."""
        d = box.dimension
        self.box = box
        self.size = size
        self.mean = mean.copy()
        self.sigma = sigma
        self.matrix: Array  # M transposed, or its diagonal as one row
        if like and like.sigma:
            self.matrix = like.matrix / like.sigma * sigma
        elif d <= FULL_SHAPE_LIMIT:
            self.matrix = sigma * np.diag(box.width)
        else:
            self.matrix = sigma * box.width[None]
        self.path_s = np.zeros(d)  # fading sums of the mean's moves: s for the size,
        self.path_p = np.zeros(d)  # and p for the shape
        self.weights, self.rates = weights_and_rates(size, d, direction, shape)

    def sample(self, rng: Generator) -> Array:
        """Eq. (1). The second half of the children mirrors the first."""
        half = rng.standard_normal(((self.size + 1) // 2, len(self.mean)))
        self.z = np.concatenate((half, -half))[: self.size]
        self.mz = steps.times(self.matrix, self.z)
        return steps.reflect(self.mean, self.mz, self.box.lower, self.box.upper)

    def update(self, order: Array) -> None:
        """Learn from the last children. `order` lists them from the best."""
        c_sigma, d_sigma, c_c, c_1, c_mu = self.rates
        z_mean = steps.move_mean(self.mean, self.z, self.mz, order, self.weights)  # eq. (2)
        variance = steps.blind_variance(order, self.weights)
        steps.extend_path(self.path_s, z_mean, c_sigma, variance)  # eq. (3)
        steps.extend_path(self.path_p, z_mean, c_c, variance)
        growth = steps.growth(self.path_s, c_sigma / d_sigma)
        steps.reshape(  # eq. (4)
            self.matrix, self.z, self.mz, order, self.weights, self.path_p, c_1, c_mu, growth
        )
        self.sigma = steps.confine(self.mean, self.matrix, self.box.lower, self.box.upper)


class Record:
    """How a run of CMA-ES has gone, which decides when it ends."""

    def __init__(self, distribution: Distribution) -> None:
        self.distribution = distribution
        self.best = Point(distribution.mean.copy(), math.inf)
        self.generations = 0
        self.window = 5 + 10 * len(distribution.mean) // distribution.size  # "recent" generations
        self.medians: deque[float] = deque(maxlen=self.window)
        self.lowest_median = math.inf
        self.stalled = 0  # generations since the median was last at its lowest

    def learn(self, children: Array, values: Array) -> None:
        """Update the distribution, and note the generation."""
        order = values.argsort(kind="stable")
        self.distribution.update(order)
        self.generations += 1
        if values[order[0]] < self.best.value:
            self.best = Point(children[order[0]], float(values[order[0]]))
        median = float(values[order[len(order) // 2]])
        self.medians.append(median)
        if median < self.lowest_median:
            self.lowest_median = median
            self.stalled = 0
        else:
            self.stalled += 1

    def is_over(self, rival: float, precision: float = 0.0) -> bool:
        """Whether the run has converged, has stalled, or has no prospect of reaching `rival`."""
        if self.generations < self.window:
            return False
        best = self.best.value
        spread = max(self.medians) - best
        has_converged = spread <= max(precision, ROUNDING * abs(best))
        has_collapsed = self.distribution.sigma < SMALLEST_SIGMA
        has_stalled = self.stalled > 2 * (self.window + 10)
        is_hopeless = best <= USABLE and HOPELESS * spread < best - rival
        return has_converged or has_collapsed or has_stalled or is_hopeless
