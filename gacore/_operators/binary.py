"""Binary coding. A chromosome is one 64-bit word for each variable, read as one string of bits.

`bits[j]` low bits of word j are in use. The string starts at the first variable's highest bit.
"""

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator

from gacore._core.compiled import compiled

MAX_BITS = 53  # all that a float can tell apart
ONE = np.uint64(1)


def bits_for(width: Array, step: float) -> Array:
    """The fewest bits for each variable that make the grid no coarser than `step`."""
    needed = np.logaddexp2(np.log2(width) - np.log2(step), 0)  # log2(width / step + 1)
    return np.clip(np.ceil(needed - 1e-12), 1, MAX_BITS).astype(np.int64)


def random_genes(count: int, bits: Array, rng: Generator) -> Array:
    return rng.bit_generator.random_raw((count, len(bits))) >> (64 - bits).astype(np.uint64)


def unpack(genes: Array, bits: Array) -> Array:
    """Chromosomes as rows of 0 and 1."""
    shifts = np.concatenate([np.arange(count, dtype=np.uint64)[::-1] for count in bits])
    return (np.repeat(genes, bits, axis=1) >> shifts & ONE).astype(np.uint8)


@compiled
def decode(genes: Array, bits: Array, lower: Array, upper: Array) -> Array:
    """All zeros is the lower bound, all ones the upper."""
    points = np.empty(genes.shape)
    for j in range(len(bits)):
        step = (upper[j] - lower[j]) / ((1 << bits[j]) - 1)
        for i in range(len(genes)):
            points[i, j] = min(lower[j] + np.int64(genes[i, j]) * step, upper[j])
    return points


@compiled
def from_gray(genes: Array) -> Array:
    words = genes.flatten()
    for shift in (1, 2, 4, 8, 16, 32):
        for i in range(len(words)):
            words[i] ^= words[i] >> np.uint64(shift)
    return words.reshape(genes.shape)


@compiled
def flip_bits(genes: Array, bits: Array, rates: Array, draw: float) -> Array:
    """Flip each bit of chromosome i with probability `rates[i]`. A uniform `draw` is the seed.

    A bit flips if a uniform number is below the rate. All bits compare theirs with it at once,
    digit by binary digit, and half of the undecided bits drop out at each digit.
    """
    words = genes.flatten()
    undecided = np.empty_like(words)
    digits = np.empty_like(words)
    for i in range(len(genes)):
        threshold = np.uint64(min(rates[i], 1 - 2.0**-53) * 2.0**64)
        for j in range(len(bits)):
            undecided[i * len(bits) + j] = (ONE << np.uint64(bits[j])) - ONE
            digits[i * len(bits) + j] = threshold
    state = np.uint64(draw * 2.0**53)
    remaining = ONE
    while remaining:
        remaining = np.uint64(0)
        for k in range(len(words)):  # free of branches, so it runs on several words at a time
            state += np.uint64(0x9E3779B97F4A7C15)
            differs = undecided[k] & _splitmix(state)
            words[k] ^= differs * (digits[k] >> np.uint64(63))  # below, where the rate has a 1
            undecided[k] ^= differs
            digits[k] <<= ONE
            remaining |= undecided[k]
    return words.reshape(genes.shape)


@compiled
def _splitmix(state: np.uint64) -> np.uint64:
    """The output function of the SplitMix64 generator."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@compiled
def cross_at(genes: Array, bits: Array, pairs: Array, cuts: Array) -> Array:
    """One-point crossover of each pair of rows at each of its cuts: two children for every cut.

    A cut at c keeps the first c bits and exchanges the rest.
    """
    children = np.empty((2 * cuts.size, len(bits)), np.uint64)
    child = 0
    for i in range(len(pairs)):
        first = pairs[i, 0]
        second = pairs[i, 1]
        for k in range(cuts.shape[1]):
            end = 0
            for j in range(len(bits)):
                end += bits[j]
                tail = min(max(end - cuts[i, k], 0), bits[j])
                swap = (genes[first, j] ^ genes[second, j]) & ((ONE << np.uint64(tail)) - ONE)
                children[child, j] = genes[first, j] ^ swap
                children[child + 1, j] = genes[second, j] ^ swap
            child += 2
    return children
