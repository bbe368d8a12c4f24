"""The core of the combined method: a Gaussian cloud that learns its place and shape.

This is CMA-ES in the matrix-adaptation form of Beyer and Sendhoff (2017), with the rates and
negative weights of Hansen's tutorial (2016) and mirrored children (Brockhoff et al., 2010). It
never squares or decomposes its matrix, so it keeps its accuracy on badly scaled problems.
Equation numbers refer to the book's chapter on the combined method.
"""

import math
from collections import deque
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator

from gacore._core.box import Box
from gacore._core.compiled import compiled
from gacore._core.scores import USABLE

FULL_SHAPE_LIMIT = 100  # with more variables only their scales are learnt, in O(d) a child


class Point(NamedTuple):
    x: Array
    value: float


def usual_size(dimension: int) -> int:
    return 4 + int(3 * math.log(dimension))


@lru_cache(maxsize=64)
def learning_rates(size: int, d: int, direction: bool, shape: bool) -> tuple[Array, tuple]:
    """The weight of each rank, and (c_σ, d_σ, c_c, c_1, c_μ); c_μ is 1.5 times Hansen's."""
    weights = math.log((size + 1) / 2) - np.log(np.arange(1, size + 1))
    good, bad = weights[: size // 2], weights[size // 2 :]
    mass, bad_mass = good.sum() ** 2 / (good @ good), bad.sum() ** 2 / (bad @ bad)
    faster = 1 if d <= FULL_SHAPE_LIMIT else (d + 2) / 3  # d numbers to learn, not d²/2
    c_1 = faster * 2 / ((d + 1.3) ** 2 + mass)
    c_mu = min(1 - c_1, faster * 3 * (mass - 1.75 + 1 / mass) / ((d + 2) ** 2 + mass))
    c_sigma = (mass + 2) / (d + mass + 3)
    damping = 1 + c_sigma + 2 * max(0, math.sqrt((mass - 1) / (d + 1)) - 1)
    c_path = (4 + mass / d) / (d + 4 + 2 * mass / d)
    bad_sum = min(1 + c_1 / c_mu, 1 + 2 * bad_mass / (mass + 2), (1 - c_1 - c_mu) / d / c_mu)
    weights = np.append(good / good.sum(), -bad_sum * bad / bad.sum())
    return weights, (c_sigma, damping, c_path, c_1 * direction, c_mu * shape)


class Cloud:
    """Children are mean ± M z, with z standard normal, reflected into the box."""

    def __init__(
        self,
        box: Box,
        start: Array,
        reach: float,
        size: int,
        like: "Cloud | None" = None,
        direction: bool = True,
        shape: bool = True,
    ) -> None:
        """`reach` is the standard deviation over the box's width; `like` lends its shape."""
        d = box.dimension
        self.matrix: Array  # M transposed, or its diagonal as one row
        if like and like.reach:
            self.matrix = like.matrix / like.reach * reach
        else:
            self.matrix = reach * (np.diag(box.width) if d <= FULL_SHAPE_LIMIT else box.width[None])
        self.box, self.size, self.mean = box, size, start.copy()
        self.reach: float = reach
        self.paths = np.zeros((2, d))  # fading sums of the mean's moves, for the size and the shape
        self.weights, self.rates = learning_rates(size, d, direction, shape)
        self.best, self.age, self.window = Point(start, math.inf), 0, 5 + 10 * d // size
        self.medians: deque[float] = deque(maxlen=self.window)
        self.record, self.stalled = math.inf, 0

    def breed(self, rng: Generator) -> Array:
        half = rng.standard_normal(((self.size + 1) // 2, len(self.mean)))
        self.draws = np.concatenate((half, -half))[: self.size]
        bounds = self.box.lower, self.box.upper
        self.steps, self.children = _breed(self.mean, self.matrix, self.draws, *bounds)
        return self.children

    def learn(self, values: Array) -> None:
        order = values.argsort(kind="stable")
        state = self.mean, self.matrix, self.paths
        _adapt(state, (self.draws, self.steps), order, self.weights, self.rates)
        self.reach = _confine(self.mean, self.matrix, self.box.lower, self.box.upper)
        lowest, median = float(values[order[0]]), float(values[order[self.size // 2]])
        if lowest < self.best.value:
            self.best = Point(self.children[order[0]], lowest)
        self.age += 1
        self.medians.append(median)
        self.stalled = 0 if median < self.record else self.stalled + 1
        self.record = min(self.record, median)

    def finished(self, rival: float, precision: float = 0.0) -> bool:
        """Whether the cloud has converged, has stalled, or has no prospect of reaching `rival`."""
        if self.age < self.window:
            return False
        spread = max(self.medians) - self.best.value
        return (
            spread <= max(precision, 1e-14 * abs(self.best.value))
            or self.reach < 1e-30
            or self.stalled > 2 * (self.window + 10)
            or (self.best.value <= USABLE and 30 * spread < self.best.value - rival)
        )


# Plain loops compile much faster than array expressions, and wake no BLAS threads.


@compiled
def _breed(
    mean: Array, matrix: Array, draws: Array, lower: Array, upper: Array
) -> tuple[Array, Array]:
    """Eq. (1): the steps M z, and the children."""
    d = len(mean)
    steps, children = np.zeros(draws.shape), np.zeros(draws.shape)
    for i in range(len(draws)):
        _times(matrix, draws[i], steps[i])
        for j in range(d):
            x, width = mean[j] + steps[i, j], upper[j] - lower[j]
            if not lower[j] <= x <= upper[j]:
                x = max(upper[j] - abs((x - lower[j]) % (2 * width) - width), lower[j])
            children[i, j] = x
    return steps, children


@compiled
def _adapt(state: tuple, births: tuple, order: Array, weights: Array, rates: tuple) -> None:
    """Eqs (2) to (4), in place. `order` lists the children from the best."""
    c_sigma, damping, c_path, c_1, c_mu = rates
    (mean, matrix, paths), (draws, steps), d = state, births, len(state[0])
    pairs = (len(order) + 1) // 2
    move, net_weights = np.zeros(d), np.zeros(pairs)  # mirrored children cancel each other
    kept, change = 1 - c_1 / 2, np.zeros(matrix.shape)  # eq. (4) is growth × (kept × M + change)
    for rank, i in enumerate(order):
        weight = weights[rank]
        kept -= c_mu / 2 * weight
        if weight > 0:  # eq. (2)
            net_weights[i % pairs] += weight if i < pairs else -weight
            for j in range(d):
                mean[j] += weight * steps[i, j]
                move[j] += weight * draws[i, j]
        else:  # a long bad step must not flatten the cloud
            weight *= d / _squared(draws[i])
        _add_outer(change, c_mu / 2 * weight, draws[i], steps[i])
    for k, rate in enumerate((c_sigma, c_path)):  # eq. (3), for s and for p
        share = math.sqrt(rate * (2 - rate) / _squared(net_weights))
        for j in range(d):
            paths[k, j] += share * move[j] - rate * paths[k, j]

    c_1 *= min(1.0, (math.sqrt(d) + 2) ** 2 / _squared(paths[1]))  # a long path counts for less
    _add_outer(change, c_1 / 2, paths[1], _times(matrix, paths[1], np.zeros(d)))
    chi = math.sqrt(d) * (1 - 1 / (4 * d) + 1 / (21 * d * d))  # the length of s without selection
    growth = math.exp(min(1.0, c_sigma / damping * (_squared(paths[0]) ** 0.5 / chi - 1)))
    for k in range(len(matrix)):
        for j in range(d):
            matrix[k, j] = growth * (kept * matrix[k, j] + change[k, j])


@compiled
def _times(matrix: Array, z: Array, total: Array) -> Array:
    """Add M z to `total`."""
    for k in range(len(matrix)):
        for j in range(len(z)):
            total[j] += matrix[k, j] * z[k if len(matrix) > 1 else j]
    return total


@compiled
def _add_outer(change: Array, weight: float, z: Array, step: Array) -> None:
    """Add weight × (M z) zᵀ, transposed like M."""
    for k in range(len(change)):
        for j in range(len(z)):
            change[k, j] += weight * z[k if len(change) > 1 else j] * step[j]


@compiled
def _confine(mean: Array, matrix: Array, lower: Array, upper: Array) -> float:
    """Keep the cloud in the box. Returns its largest standard deviation, as a share of a width."""
    reach = 0.0
    for j in range(len(mean)):
        share = 0.0
        for k in range(len(matrix)):
            share += (matrix[k, j] / (upper[j] - lower[j])) ** 2
        reach = max(reach, math.sqrt(share))
        factor = min(1.0, 0.25 / math.sqrt(share))  # any wider, and reflection hides the slope
        while not lower[j] <= mean[j] <= upper[j]:  # the whole cloud is reflected with its mean
            mean[j] = 2 * min(max(mean[j], lower[j]), upper[j]) - mean[j]
            factor = -factor
        for k in range(len(matrix)):
            matrix[k, j] *= factor
    return reach


@compiled
def _squared(vector: Array) -> float:
    total = 0.0
    for value in vector:
        total += value * value
    return total
