"""The local search of the combined method: a Gaussian cloud that learns its place and shape.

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
from numpy.random import Generator

from gacore._core.box import Box
from gacore._core.compiled import compiled

FULL_SHAPE_LIMIT = 100  # with more variables only their scales are learnt, in O(d) a child


class Point(NamedTuple):
    x: np.ndarray
    value: float


def usual_size(dimension: int) -> int:
    return 4 + int(3 * math.log(dimension))


@lru_cache(maxsize=64)
def learning_rates(size: int, d: int, direction: bool, shape: bool) -> tuple[np.ndarray, tuple]:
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
        start: np.ndarray,
        reach: float,
        size: int,
        like: "Cloud | None" = None,
        direction: bool = True,
        shape: bool = True,
    ) -> None:
        """`reach` is the standard deviation over the box's width; `like` lends its shape."""
        d = box.dimension
        self.matrix: np.ndarray  # M transposed, or its diagonal as one row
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

    def breed(self, rng: Generator) -> np.ndarray:
        half = rng.standard_normal(((self.size + 1) // 2, len(self.mean)))
        self.draws = np.concatenate((half, -half))[: self.size]
        self.steps, self.children = _breed(
            self.mean, self.matrix, self.draws, self.box.lower, self.box.upper
        )
        return self.children

    def learn(self, values: np.ndarray) -> None:
        order = values.argsort(kind="stable")
        state = self.mean, self.matrix, self.paths
        _adapt(*state, self.draws, self.steps, order, self.weights, self.rates)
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
            or 30 * spread < self.best.value - rival
        )


# Plain loops compile much faster than array expressions, and wake no BLAS threads.


@compiled
def _breed(
    mean: np.ndarray, matrix: np.ndarray, draws: np.ndarray, lower: np.ndarray, upper: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Eq. (1): the steps M z, and the children."""
    d = len(mean)
    steps, children = np.zeros(draws.shape), np.zeros(draws.shape)
    for i in range(len(draws)):
        for k in range(len(matrix)):
            for j in range(d):
                steps[i, j] += matrix[k, j] * draws[i, k if len(matrix) > 1 else j]
        for j in range(d):
            x, width = mean[j] + steps[i, j], upper[j] - lower[j]
            if not lower[j] <= x <= upper[j]:
                x = max(upper[j] - abs((x - lower[j]) % (2 * width) - width), lower[j])
            children[i, j] = x
    return steps, children


@compiled
def _adapt(
    mean: np.ndarray,
    matrix: np.ndarray,
    paths: np.ndarray,
    draws: np.ndarray,
    steps: np.ndarray,
    order: np.ndarray,
    weights: np.ndarray,
    rates: tuple,
) -> None:
    """Eqs (2) to (4), in place. `order` lists the children from the best."""
    c_sigma, damping, c_path, c_1, c_mu = rates
    d = len(mean)
    move, mass = _move_mean(mean, draws, steps, order, weights)  # eq. (2)
    _extend_path(paths[0], c_sigma, mass, move)  # eq. (3), for s
    _extend_path(paths[1], c_path, mass, move)  # eq. (3), for p

    # Eq. (4), as M ← growth × (kept × M + change).
    chi = math.sqrt(d) * (1 - 1 / (4 * d) + 1 / (21 * d * d))  # the length of s without selection
    growth = math.exp(min(1.0, c_sigma / damping * (_squared(paths[0]) ** 0.5 / chi - 1)))
    kept, change = 1 - c_1 / 2, np.zeros(matrix.shape)
    for weight in weights:
        kept -= c_mu / 2 * weight
    _add_shape(change, c_mu, draws, steps, order, weights)
    _add_direction(change, c_1, matrix, paths[1])
    for k in range(len(matrix)):
        for j in range(d):
            matrix[k, j] = growth * (kept * matrix[k, j] + change[k, j])


@compiled
def _move_mean(
    mean: np.ndarray, draws: np.ndarray, steps: np.ndarray, order: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, float]:
    """Eq. (2). Returns z̄, and μ, which allows for mirrored children that cancel each other."""
    pairs = (len(order) + 1) // 2
    move, net_weights = np.zeros(len(mean)), np.zeros(pairs)
    for rank, i in enumerate(order):
        weight = weights[rank]
        if weight > 0:
            net_weights[i % pairs] += weight if i < pairs else -weight
            for j in range(len(mean)):
                mean[j] += weight * steps[i, j]
                move[j] += weight * draws[i, j]
    return move, 1 / _squared(net_weights)


@compiled
def _extend_path(path: np.ndarray, rate: float, mass: float, move: np.ndarray) -> None:
    for j in range(len(path)):
        path[j] += math.sqrt(rate * (2 - rate) * mass) * move[j] - rate * path[j]


@compiled
def _add_shape(
    change: np.ndarray,
    c_mu: float,
    draws: np.ndarray,
    steps: np.ndarray,
    order: np.ndarray,
    weights: np.ndarray,
) -> None:
    """The term (c_μ/2) Σ w (M z) zᵀ of eq. (4)."""
    rows, d = change.shape
    for rank, i in enumerate(order):
        weight = weights[rank]
        if weight <= 0:  # a long bad step must not flatten the cloud
            weight *= d / _squared(draws[i])
        for k in range(rows):
            for j in range(d):
                change[k, j] += c_mu / 2 * weight * draws[i, k if rows > 1 else j] * steps[i, j]


@compiled
def _add_direction(change: np.ndarray, c_1: float, matrix: np.ndarray, path: np.ndarray) -> None:
    """The term (c₁/2) (M p) pᵀ of eq. (4). A path that is too long counts for less."""
    rows, d = change.shape
    c_1 *= min(1.0, (math.sqrt(d) + 2) ** 2 / _squared(path))
    for j in range(d):
        along = 0.0
        for k in range(rows):
            along += matrix[k, j] * path[k if rows > 1 else j]
        for k in range(rows):
            change[k, j] += c_1 / 2 * along * path[k if rows > 1 else j]


@compiled
def _confine(mean: np.ndarray, matrix: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> float:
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
def _squared(vector: np.ndarray) -> float:
    total = 0.0
    for value in vector:
        total += value * value
    return total
