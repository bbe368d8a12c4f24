"""The forming operator on its own: its special cases, and how much it shrinks a population."""

import numpy as np
from numpy.random import Generator
from scipy.spatial import ConvexHull

from gacore._core.scores import shortfall
from gacore._operators.selection import roulette
from gacore.algorithms import ecm

CLIPPED = ecm.DEGREES.clip(0)


def impact_on_sphere(genes: np.ndarray) -> np.ndarray:
    """Eq. (7) where a member's value is its squared distance from the origin."""
    return ecm.impact_factors(shortfall((genes**2).sum(axis=1)))


def formed(
    genes: np.ndarray, impact: np.ndarray, count: int, rng: Generator, degrees: np.ndarray = CLIPPED
) -> np.ndarray:
    children = np.empty((count, genes.shape[1]))
    levels = rng.integers(len(degrees), size=(count, len(genes)), dtype=np.uint16)
    ecm.form(children, genes, impact, degrees, levels)
    return children


def crossed(genes: np.ndarray, impact: np.ndarray, count: int, rng: Generator) -> np.ndarray:
    children = np.empty((count, genes.shape[1]))
    ecm.cross(children, genes, roulette(impact, rng.random(2 * count)), rng.random(count))
    return children


def formed_by_two(genes: np.ndarray, count: int, rng: Generator) -> np.ndarray:
    """The case of eq. (13): only the first two members have an impact."""
    return formed(genes, (np.arange(len(genes)) < 2) * 1.0, count, rng)


def voted_equally(bits: np.ndarray, rng: Generator) -> np.ndarray:
    """The case of eq. (14): every weight is 1."""
    return ecm.vote(formed(bits * 1.0, np.ones(len(bits)), 1, rng, np.ones(1, np.float32)))[0]


def off_segment(points: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Whether each point is no arithmetic crossover of the two ends."""
    way = end - start
    shares = ((points - start) @ way / (way @ way)).clip(0, 1)
    return np.abs(start + shares[:, None] * way - points).max(axis=1) > 1e-9


def outside_hull(points: np.ndarray, members: np.ndarray) -> np.ndarray:
    faces = ConvexHull(members).equations
    return (points @ faces[:, :-1].T + faces[:, -1]).max(axis=1) > 1e-9


def share_outside(size: int, degrees: np.ndarray, rng: Generator, populations: int = 50) -> float:
    """The share of children outside their parents' convex hull, over random populations."""
    outside = [
        outside_hull(formed(genes, impact_on_sphere(genes), 200, rng, degrees), genes)
        for genes in rng.uniform(-1, 1, (populations, size, 2))
    ]
    return float(np.mean(outside))


def variance_ratio(method: str, size: int, rng: Generator, populations: int = 30) -> float:
    """The children's variance over their parents', averaged over random populations."""
    breed = formed if method == "ecm" else crossed
    ratios = [
        breed(genes, impact_on_sphere(genes), 200, rng).var(axis=0).sum() / genes.var(axis=0).sum()
        for genes in rng.uniform(-1, 1, (populations, size, 2))
    ]
    return float(np.mean(ratios))
