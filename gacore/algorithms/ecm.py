"""The ensemble crossover model, in which the whole population forms each child, and its baseline.

D. Gong and X. Ruan, Evolutionary computing model based on genetic algorithm, 2005. Numbers refer
to that paper.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from math import prod
from typing import Annotated, Literal, NamedTuple

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator
from scipy.special import ndtri

from gacore._core.box import Box
from gacore._core.compiled import compiled
from gacore._core.protocol import Generation, Method, Search, Task
from gacore._core.scores import shortfall
from gacore._core.settings import Count, Positive, Probability, Within
from gacore._operators.binary import bits_for, decode, unpack
from gacore._operators.selection import Group, roulette, tournament_weights

MAX_SIZE = 5_000  # a generation draws size² weights
DRAWS_AT_A_TIME = 8_000
LAST_IN_LINE = 1e9  # a wait that is longer than any drawn

# Eq. (8) for a mean of 1, at 2¹⁶ equally likely levels. To look a weight up is several times
# faster than to draw it, and moves its distribution function by at most 2⁻¹⁷.
DEGREES = (1 + ndtri((np.arange(2**16) + 0.5) / 2**16) / 2).astype(np.float32)


@dataclass(frozen=True)
class Settings:
    """
    size: members of the population, M.
    children: r, the children in each generation, at most `size`; None means `size`.
    parents: `all` members form each child, or `two` are crossed as in eq. (1).
    forming_rate: the chance that a child is formed or crossed; otherwise it copies a member.
    weights_per: eq. (8) is drawn afresh for each `child`, or once in a `generation`.
    negative_weights: what becomes of a draw of eq. (8) that is below 0.
    lowest_value: subtracted from the values in eqs (7) and (12); None takes the best among them.
    mutation_rate: the chance that each gene mutates.
    mutation: of a real gene; `non_uniform` steps shrink to nothing as `max_evals` is spent.
    mutation_shape: b; the larger it is, the sooner non-uniform steps shrink.
    mutation_per: the rate is for each `gene`, or for each `child`, of which one gene mutates.
    survival: draw the survivors by eq. (12), keep the best, or let the `children` replace all
        but the best member.
    coding: a gene is a variable, eq. (9), or a bit, eqs (10) and (11).
    precision: the largest step of the binary grid, down to 53 bits a variable.
    selection: two parents are drawn by the `impact` factors of eq. (7), or each by a `tournament`
        between two random members.
    portable: a seed gives the same run on any processor.
    weight_spread: σ of eq. (8), as a multiple of the impact factor.
    """

    size: Annotated[int, Within(2, MAX_SIZE)] = 20
    children: Count | None = None
    parents: Literal["all", "two"] = "all"
    forming_rate: Probability = 0.8
    weights_per: Literal["child", "generation"] = "child"
    negative_weights: Literal["clip", "keep"] = "clip"
    lowest_value: Annotated[float, Within(-1e300, 1e300)] | None = None
    mutation_rate: Probability = 0.01
    mutation: Literal["non_uniform", "uniform"] = "non_uniform"
    mutation_shape: Positive = 2.0
    survival: Literal["draw", "best", "children"] = "draw"
    coding: Literal["real", "binary"] = "real"
    precision: Positive = 1e-6
    mutation_per: Literal["gene", "child"] = "gene"
    selection: Literal["impact", "tournament"] = "impact"
    portable: bool = True
    weight_spread: Annotated[float, Within(0, 100)] = 0.5

    def __post_init__(self) -> None:
        if self.children and self.children > self.size:
            raise ValueError(f"children ({self.children}) must be at most size ({self.size})")


class Draws(NamedTuple):
    """The random numbers of each operator."""

    levels: Iterator[Array]  # places in DEGREES, for each child and member: eq. (8)
    mates: Iterator[Array]  # two spins of the wheel for each child
    shares: Iterator[Array]  # of the first parent in each child: eq. (1)
    copies: Iterator[Array]  # whether each child is only a copy, and of whom
    mutations: Iterator[Array]  # for each gene of each child
    waits: Iterator[Array]  # exponential, for each member and child: eq. (12)


def evolve(task: Task, settings: Settings, rng: Generator) -> Search:
    """The procedure of section 2.

    The operators work in place: with 20 members, new arrays would cost more than the arithmetic.
    """
    size = settings.size
    count = settings.children or size
    space, points_of = encode(task.box, settings)
    degrees = degrees_for(settings)
    in_batches = random_batches(settings, space.dimension, rng)
    draws = Draws._make(map(chain.from_iterable, in_batches))  # a generation at a time

    pool = first_genes(task, space.sample(size + count, rng), settings)  # members, then children
    genes, children = np.split(pool, [size])
    pool_values = np.empty(size + count)
    values, child_values = np.split(pool_values, [size])
    values[:] = yield points_of(genes)
    impact = impact_factors(excess_over(settings.lowest_value, values))
    details = {"children": children, "impact": impact}
    yield Generation(points_of(genes), values, {"impact": impact})
    for spent in range(size, task.max_evals, count):
        breed(children, (genes, values), impact, degrees, draws, settings)
        vary(children, space, next(draws.mutations), spent / task.max_evals, settings)
        child_values[:] = yield points_of(children)
        survive(pool, pool_values, next(draws.waits), impact, settings)
        yield Generation(points_of(genes), values, details)
    return None


def first_genes(task: Task, sample: Array, settings: Settings) -> Array:
    binary = settings.coding == "binary"
    if task.x0 is not None:
        bits = bits_for(task.box.width, settings.precision)
        sample[0] = unpack(task.box.nearest_genes(task.x0, bits)[None], bits) if binary else task.x0
    return sample.round() if binary else sample


def breed(
    children: Array, members: Group, impact: Array, degrees: Array, draws: Draws, settings: Settings
) -> None:
    """The forming operation, or the baseline's crossover."""
    genes, values = members
    if settings.parents == "all":
        form(children, genes, impact, degrees, next(draws.levels), settings.portable)
    else:
        weights = impact if settings.selection == "impact" else tournament_weights(values)
        pairs = roulette(weights, next(draws.mates))
        crossover = splice if settings.coding == "binary" else cross
        crossover(children, genes, pairs, next(draws.shares))
    copy_members(children, genes, next(draws.copies), settings.forming_rate)


def vary(children: Array, space: Box, draws: Array, elapsed: float, settings: Settings) -> None:
    """The mutation of section 4.2, when the share `elapsed` of the budget is spent."""
    if settings.coding == "binary":
        children[:] = vote(children) ^ (draws < settings.mutation_rate)
    else:
        reach = (1 - elapsed) ** settings.mutation_shape
        uniform = settings.mutation == "uniform"
        mutate(children, space.lower, space.upper, draws, settings.mutation_rate, reach, uniform)


def survive(pool: Array, values: Array, waits: Array, impact: Array, settings: Settings) -> None:
    excess = excess_over(settings.lowest_value, values)
    compete(pool, values, excess, waits, settings.survival != "best", impact)


def degrees_for(settings: Settings) -> Array:
    degrees = DEGREES + (2 * settings.weight_spread - 1) * (DEGREES - 1)  # their own σ is 1/2
    return degrees.clip(0) if settings.negative_weights == "clip" else degrees


def random_batches(settings: Settings, genes: int, rng: Generator) -> Draws:
    """The draws that the operators take, in batches with a row for each generation."""
    size = settings.size
    count = settings.children or size

    def sixteen_bits(n: int) -> Array:
        return rng.bit_generator.random_raw(n // 4 + 1).view(np.uint16)[:n]

    levels = batches(sixteen_bits, count, size)
    if settings.weights_per == "generation":
        levels = (batch[:, :1].repeat(count, axis=1) for batch in levels)
    mutations = batches(rng.random, count, genes)
    if settings.mutation_per == "child":
        mutations = map(one_locus, mutations)
    waits = batches(rng.standard_exponential, size + count)
    if settings.survival == "children":  # the members wait until every child has had its turn
        is_member = np.arange(size + count) < size
        waits = (batch + LAST_IN_LINE * is_member for batch in waits)
    mates = batches(rng.random, 2 * count)
    shares = batches(rng.random, count)
    copies = batches(rng.random, count)
    return Draws(levels, mates, shares, copies, mutations, waits)


def batches(draw: Callable[[int], Array], *shape: int) -> Iterator[Array]:
    """Many random arrays of this shape at a time, since a call costs more than its draws."""
    rows = 1 + DRAWS_AT_A_TIME // prod(shape)
    while True:
        yield draw(rows * prod(shape)).reshape(rows, *shape)


def one_locus(draws: Array) -> Array:
    """Keep each child's lowest draw, made uniform again. The rest become 1, and never mutate."""
    least = draws.min(axis=-1, keepdims=True)
    return np.where(draws == least, 1 - (1 - least) ** draws.shape[-1], 1.0)


def encode(box: Box, settings: Settings) -> tuple[Box, Callable[[Array], Array]]:
    """The range of each gene, and the map from genes to points.

    The paper scales real genes to [0, 1], which makes no difference to any of its operators.
    """
    if settings.coding == "real":
        return box, lambda genes: genes
    bits = bits_for(box.width, settings.precision)
    places = np.concatenate([2.0 ** np.arange(count)[::-1] for count in bits])
    starts = bits.cumsum() - bits

    def points_of(genes: Array) -> Array:
        words = np.add.reduceat(genes * places, starts, axis=1).astype(np.uint64)
        return decode(words, bits, box.lower, box.upper)

    return Box(np.zeros(len(places)), np.ones(len(places))), points_of


def excess_over(floor: float | None, values: Array) -> Array:
    """Q of eqs (7) and (12), up to a common factor. It is never negative."""
    if floor is None:
        return shortfall(values)
    return shortfall(np.concatenate((values, [floor])))[:-1]


@compiled
def impact_factors(excess: Array) -> Array:
    """Eq. (7), and the weights of eq. (12). Equal values get equal factors."""
    total = sum(excess)
    impact = np.empty(len(excess))
    for k in range(len(excess)):
        impact[k] = 1 - (excess[k] / total if total else 1 / len(excess))
    return impact


@compiled
def form(
    children: Array,
    genes: Array,
    impact: Array,
    degrees: Array,
    levels: Array,
    portable: bool = True,
) -> None:
    """Eq. (9). For child i, member k weighs `impact[k]` times the degree at `levels[i, k]`."""
    if portable:
        sums, totals = weighted_sums(genes, impact, degrees, levels)
    else:
        weights = impact * degrees.take(levels)  # eq. (8)
        sums = np.dot(weights, genes).T
        totals = np.dot(weights, np.ones(len(genes)))
    for i in range(len(children)):
        for j in range(genes.shape[1]):  # in a tiny population, every weight can be clipped to 0
            children[i, j] = sums[j, i] / totals[i] if totals[i] else genes[0, j]


@compiled
def weighted_sums(genes: Array, impact: Array, degrees: Array, levels: Array) -> tuple:
    """And each child's total weight, added in a fixed order, which the BLAS does not keep."""
    sums = np.zeros((genes.shape[1], len(levels)))
    totals = np.zeros(len(levels))
    weights = np.empty(len(levels))
    for k in range(len(genes)):
        for i in range(len(levels)):
            weights[i] = impact[k] * degrees[levels[i, k]]  # eq. (8)
            totals[i] += weights[i]
        for j, gene in enumerate(genes[k]):
            for i in range(len(levels)):  # innermost, so that it runs on several children at a time
                sums[j, i] += weights[i] * gene
    return sums, totals


def vote(means: Array) -> Array:
    """Eqs (10) and (11): y is twice the weighted mean of the bits, less 1, and a tie gives 1."""
    return means >= 0.5


@compiled
def cross(children: Array, genes: Array, pairs: Array, shares: Array) -> None:
    """Eq. (1) for real genes. Child i has the parents `pairs[2i]` and `pairs[2i + 1]`."""
    for i in range(len(children)):
        first, second = pairs[2 * i], pairs[2 * i + 1]
        for j in range(genes.shape[1]):
            children[i, j] = shares[i] * genes[first, j] + (1 - shares[i]) * genes[second, j]


def splice(children: Array, genes: Array, pairs: Array, shares: Array) -> None:
    """Eq. (1) for bits: the first parent gives its share of the string, the second the rest."""
    head = np.arange(genes.shape[1]) < shares[:, None] * genes.shape[1]
    children[:] = np.where(head, genes[pairs[::2]], genes[pairs[1::2]])


@compiled
def copy_members(children: Array, genes: Array, draws: Array, rate: float) -> None:
    """Keep each child with probability `rate`, and put a random member in place of the others."""
    for i in range(len(children)):
        if draws[i] >= rate:
            member = min(int((draws[i] - rate) / (1 - rate) * len(genes)), len(genes) - 1)
            for j in range(genes.shape[1]):
                children[i, j] = genes[member, j]


@compiled
def mutate(
    genes: Array, lower: Array, upper: Array, draws: Array, rate: float, reach: float, uniform: bool
) -> None:
    """Mutate each gene whose draw is below `rate`, and clip all genes to the box.

    Uniform mutation draws the gene afresh. Non-uniform mutation moves it toward either bound, by
    the share 1 − u^reach of the way there, with u uniform.
    """
    for i in range(len(genes)):
        for j in range(len(lower)):
            gene = genes[i, j]
            if draws[i, j] < rate:
                u = draws[i, j] / rate  # uniform again
                if uniform:
                    gene = lower[j] + u * (upper[j] - lower[j])
                elif u < 0.5:
                    gene += (lower[j] - gene) * (1 - (2 * u) ** reach)
                else:
                    gene += (upper[j] - gene) * (1 - (2 * u - 1) ** reach)
            genes[i, j] = min(gene, upper[j]) if gene > lower[j] else lower[j]


@compiled
def compete(
    pool: Array, values: Array, excess: Array, waits: Array, by_lot: bool, impact: Array
) -> None:
    """Move the survivors to the front of `pool` and `values`, and fill in their `impact`.

    The best survives. The rest are drawn by eq. (12) without replacement, which is the same as to
    take the shortest exponential `waits`, each divided by its weight.
    """
    keys = impact_factors(excess)
    best = 0
    for k in range(len(keys)):
        keys[k] = waits[k] / keys[k] if by_lot else values[k]
        if values[k] < values[best]:
            best = k
    keys[best] = -np.inf
    survivors = np.sort(keys.argsort(kind="mergesort")[: len(impact)])
    for place, k in enumerate(survivors):  # ascending, so none is overwritten before it moves
        values[place] = values[k]
        excess[place] = excess[k]
        for j in range(pool.shape[1]):
            pool[place, j] = pool[k, j]
    for place, factor in enumerate(impact_factors(excess[: len(impact)])):
        impact[place] = factor


ECM = Method(evolve, Settings())
AX = Method(evolve, Settings(parents="two"))
