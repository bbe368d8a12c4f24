"""Good-point sets: point k is the fractional part of k·r, for a fixed vector r.

Definitions 2 and 3 of R. Wang, Y. Ru and Q. Long, Journal of Software 4(4), 2009.
"""

import math
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy import ndarray as Array

from gacore._core.compiled import compiled

GeneratorName = Literal["cosine", "exponential"]
PrimeRule = Literal["standard", "printed"]

MAX_POWER = 10_000  # e^k has 1.44k bits before the point, and each of them is needed


@lru_cache(maxsize=8)
def primes_for(dimension: int, rule: PrimeRule = "standard") -> Array:
    """For each s from 0 to `dimension`, the smallest prime p with (p − 3)/2 ≥ s.

    The `printed` rule is (p − s)/2 ≥ s. The array is shared, so it is read-only.
    """
    s = np.arange(dimension + 1)
    least = 2 * s + 3 if rule == "standard" else 3 * s
    sieve = np.arange(2 * least[-1] + 3) >= 2  # there is a prime between n and 2n
    for factor in range(2, math.isqrt(len(sieve)) + 1):
        sieve[factor * factor :: factor] = False
    primes = sieve.nonzero()[0]
    chosen = primes[primes.searchsorted(least)]
    chosen.flags.writeable = False
    return chosen


@lru_cache(maxsize=256)
def good_vector(
    dimension: int, generator: GeneratorName = "cosine", rule: PrimeRule = "standard"
) -> Array:
    """r_k = {2 cos(2πk/p)}, eq. (1), or r_k = {e^k}. The array is shared, so it is read-only."""
    if generator == "cosine":
        angles = 2 * np.pi * np.arange(1, dimension + 1) / primes_for(dimension, rule)[-1]
        vector = 2 * np.cos(angles) % 1
        vector[np.minimum(vector, 1 - vector) < 1e-14] = 0  # p = 3 gives exactly −1
    else:
        vector = _fractions_of_powers(dimension)
    vector.flags.writeable = False
    return vector


def _fractions_of_powers(count: int) -> Array:
    """{e^k} in fixed point. A float has no digits left after the point from k = 36."""
    if count > MAX_POWER:
        raise ValueError(
            f"{count:,} dimensions are over the exponential generator's limit of {MAX_POWER:,}; "
            "use the cosine generator"
        )
    places = 3 * count // 2 + 128
    one = 1 << places
    e = one
    term = one
    for n in range(1, places):
        term //= n
        e += term
    fractions = np.empty(count)
    power = one
    for k in range(count):
        power = power * e >> places
        fractions[k] = (power & (one - 1)) / one
    return fractions


def good_points(vector: Array, count: int, first: int = 1) -> Array:
    """`count` points of the unit cube, from k = `first`."""
    multiples = np.outer(np.arange(first, first + count), vector)
    return multiples - np.floor(multiples)


@compiled
def good_point_children(
    genes: Array, bits: int, pairs: Array, count: int, primes: Array, r: Array
) -> Array:
    """The good-point crossover: `count` children for each pair of rows, family by family.

    Child k keeps the bits that its parents share. Where they differ for the j-th time out of s,
    it has {k·r_j} rounded to 0 or 1. If `r` is empty, it is eq. (1) with p = `primes[s]`. That
    vector is worked out for each pair, because a table for every s would not fit in memory.
    """
    variables = genes.shape[1]
    children = np.empty((len(pairs) * count, variables), np.uint64)
    places = np.empty(variables * bits + 1, np.uint64)
    ends = np.empty(variables, np.int64)
    words = np.empty(count, np.uint64)
    for i in range(len(pairs)):
        first = pairs[i, 0]
        second = pairs[i, 1]
        s = 0
        for v in range(variables):
            differing = int(np.int64(genes[first, v] ^ genes[second, v]))
            for place in range(bits - 1, -1, -1):  # no branch to mispredict
                places[np.uint64(s)] = 1 << place
                s += differing >> place & 1
            ends[v] = s
        angle = 2 * math.pi / primes[s]
        turn = complex(math.cos(angle), math.sin(angle))
        spoke = 2 + 0j
        for v in range(variables):
            for k in range(count):
                words[k] = genes[first, v] & genes[second, v]
            for j in range(ends[v - 1] if v else 0, ends[v]):
                spoke *= turn  # its real part is 2 cos(2πj/p)
                # In units of 2^-64 a sum wraps to its fractional part, and its sign bit rounds it.
                step = np.int64((r[j] if len(r) else spoke.real) * 2.0**60) << 4
                phase = np.int64(0)
                bit = places[j]
                for k in range(count):
                    phase += step
                    words[k] |= bit & np.uint64(phase >> 63)
            for k in range(count):
                children[i * count + k, v] = words[k]
    return children
