"""The updates of `cmaes`, compiled. Plain loops compile quickly, and wake no BLAS threads.

A row of `z` is a child's standard normal draw, and the same row of `mz` is its step M z.
`matrix` is M transposed or, with one row, its diagonal.
"""

import math

import numpy as np
from numpy import ndarray as Array

from gacore._core.compiled import compiled

WIDEST = 0.25  # standard deviation, in widths of the box; any wider, and reflection hides a slope


@compiled
def squared(vector: Array) -> float:
    total = 0.0
    for value in vector:
        total += value * value
    return total


@compiled
def times(matrix: Array, z: Array) -> Array:
    """M z, for each row of `z`."""
    mz = np.zeros(z.shape)
    is_full = len(matrix) > 1
    for i in range(len(z)):
        for k in range(len(matrix)):
            for j in range(z.shape[1]):
                mz[i, j] += matrix[k, j] * z[i, k if is_full else j]
    return mz


@compiled
def reflect(mean: Array, mz: Array, lower: Array, upper: Array) -> Array:
    """The children mean + M z. One that is outside the box is folded back at its walls."""
    children = np.zeros(mz.shape)
    for i in range(len(mz)):
        for j in range(len(mean)):
            x = mean[j] + mz[i, j]
            if not lower[j] <= x <= upper[j]:
                width = upper[j] - lower[j]
                there_and_back = (x - lower[j]) % (2 * width)
                x = max(upper[j] - abs(there_and_back - width), lower[j])
            children[i, j] = x
    return children


@compiled
def move_mean(mean: Array, z: Array, mz: Array, order: Array, weights: Array) -> Array:
    """Eq. (2), in place: to the weighted mean of the better half. Returns that mean of z."""
    z_mean = np.zeros(len(mean))
    for rank, child in enumerate(order):
        if weights[rank] > 0:
            for j in range(len(mean)):
                mean[j] += weights[rank] * mz[child, j]
                z_mean[j] += weights[rank] * z[child, j]
    return z_mean


@compiled
def blind_variance(order: Array, weights: Array) -> float:
    """1/μ of eq. (3): the variance that the mean of z has if selection is blind.

    Two mirrored children that are both selected partly cancel.
    """
    pairs = (len(order) + 1) // 2
    net_weights = np.zeros(pairs)
    for rank, child in enumerate(order):
        if weights[rank] > 0:
            sign = 1 if child < pairs else -1
            net_weights[child % pairs] += sign * weights[rank]
    return squared(net_weights)


@compiled
def extend_path(path: Array, z_mean: Array, rate: float, variance: float) -> None:
    """Eq. (3), in place."""
    factor = math.sqrt(rate * (2 - rate) / variance)
    for j in range(len(path)):
        path[j] += factor * z_mean[j] - rate * path[j]


@compiled
def growth(path_s: Array, rate: float) -> float:
    """The first factor of eq. (4), up to e. It exceeds 1 if the moves agree more than by chance."""
    d = len(path_s)
    chi = math.sqrt(d) * (1 - 1 / (4 * d) + 1 / (21 * d * d))  # the mean length of a blind path
    length = squared(path_s) ** 0.5
    return math.exp(min(1.0, rate * (length / chi - 1)))


@compiled
def add_outer(change: Array, weight: float, z: Array, mz: Array) -> None:
    """Add weight × (M z) zᵀ, transposed like M."""
    is_full = len(change) > 1
    for k in range(len(change)):
        for j in range(len(z)):
            change[k, j] += weight * z[k if is_full else j] * mz[j]


@compiled
def reshape(
    matrix: Array,
    z: Array,
    mz: Array,
    order: Array,
    weights: Array,
    path_p: Array,
    c_1: float,
    c_mu: float,
    growth: float,
) -> None:
    """Eq. (4), in place, multiplied out as growth × (kept × M + change)."""
    d = len(path_p)
    kept = 1 - c_1 / 2
    change = np.zeros(matrix.shape)
    for rank, child in enumerate(order):
        weight = weights[rank]
        kept -= c_mu / 2 * weight
        if weight <= 0:  # a long bad step must not flatten the distribution
            weight *= d / squared(z[child])
        add_outer(change, c_mu / 2 * weight, z[child], mz[child])

    longest = math.sqrt(d) + 2  # a path that is longer counts as one of this length
    c_1 *= min(1.0, longest**2 / squared(path_p))
    add_outer(change, c_1 / 2, path_p, times(matrix, path_p.reshape(1, d))[0])

    for k in range(len(matrix)):
        for j in range(d):
            matrix[k, j] = growth * (kept * matrix[k, j] + change[k, j])


@compiled
def confine(mean: Array, matrix: Array, lower: Array, upper: Array) -> float:
    """Keep the distribution in the box. Returns its largest standard deviation, in widths."""
    sigma = 0.0
    for j in range(len(mean)):
        variance = 0.0
        for k in range(len(matrix)):
            variance += (matrix[k, j] / (upper[j] - lower[j])) ** 2
        sigma = max(sigma, math.sqrt(variance))
        factor = min(1.0, WIDEST / math.sqrt(variance))
        while not lower[j] <= mean[j] <= upper[j]:  # the shape is reflected with the mean
            wall = min(max(mean[j], lower[j]), upper[j])
            mean[j] = 2 * wall - mean[j]
            factor = -factor
        for k in range(len(matrix)):
            matrix[k, j] *= factor
    return sigma
