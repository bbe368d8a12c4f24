"""The measurements of the schema chapter, all made with MCGA's own operators."""

from itertools import combinations
from typing import Any

import numpy as np

from gabook.trials.standard import record
from gacore._core.protocol import Generation
from gacore._operators.binary import bits_for, cross_at, unpack
from gacore._operators.selection import roulette
from gacore.algorithms.mcga import Settings, distinct_cuts, wheel_weights
from gacore.problems import rosenbrock
from gacore.schema import Schema, count_bound

PAIRS_PER_TRIAL = 1_000
USUAL = Settings()
STEP_ORDER, STEP_SPAN = 8, 28  # a rare schema that spans over half of f1's 50 bits


def spanning(span: int, length: int) -> Schema:
    """Ones at the two ends of a span."""
    return Schema("".join("1" if i in (0, span) else "*" for i in range(length)))


def carriers(schema: Schema, mates: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """Which children carry the schema, for a carrier crossed with each mate at its row of cuts."""
    carrier = int(schema.pattern.replace("*", "0"), 2)
    genes = np.append(carrier, mates).astype(np.uint64)[:, None]
    pairs = np.column_stack([np.zeros(len(mates), int), np.arange(1, len(genes))])
    bits = np.array([len(schema)])
    return schema.matches(unpack(cross_at(genes, bits, pairs, cuts), bits)).reshape(len(mates), -1)


def opposite(schema: Schema, count: int) -> np.ndarray:
    """Mates that have none of the schema's bits."""
    return np.full(count, int(schema.pattern.translate(str.maketrans("01*", "100")), 2))


def enumerated(schema: Schema, multiple: int) -> float:
    """The share of all sets of distinct cuts after which some child carries the schema."""
    cuts = np.array(list(combinations(range(1, len(schema)), multiple)))
    return float(carriers(schema, opposite(schema, len(cuts)), cuts).any(axis=1).mean())


def crossings(seed: int, span: int, length: int, multiple: int) -> dict[str, Any]:
    rng, schema = np.random.default_rng(seed), spanning(span, length)
    cuts = distinct_cuts(length, rng.random((PAIRS_PER_TRIAL, multiple)))
    hostile = carriers(schema, opposite(schema, PAIRS_PER_TRIAL), cuts)
    random = carriers(schema, rng.integers(2**length, size=PAIRS_PER_TRIAL), cuts)
    return {
        "some_child": hostile.any(axis=1).mean(),
        "some_child_random_mate": random.any(axis=1).mean(),
        "share": hostile.mean(),
    }


def census(
    schema: Schema, generation: Generation, multiple: int, settings: Settings = USUAL
) -> dict[str, float]:
    """m(H, t), f(H) over the mean fitness, and the bound that eq. (14) draws from them."""
    members = schema.matches(unpack(generation.details["genes"], generation.details["bits"]))
    fitness = wheel_weights(generation.values, settings)
    count = members.sum()
    ratio = fitness[members].mean() / fitness.mean() if count else 0.0
    return {"count": count, "ratio": ratio, "bound": count_bound(schema, count, ratio, multiple)}


def template(bits: np.ndarray, positions: Any) -> Schema:
    return Schema("".join(str(bit) if i in positions else "*" for i, bit in enumerate(bits)))


def first_step(seed: int, method: str, multiple: int, options: Any = ()) -> dict[str, Any]:
    """Follow some bits of the best first member through one real generation on f1."""
    settings = Settings(**dict(options))
    snapshots = record(seed, "rosenbrock", method, 1, options=dict(options, multiple=multiple))
    start, end = (snapshot.generation for snapshot in snapshots)
    bits = start.details["bits"]
    strings = unpack(start.details["genes"], bits)
    positions = np.linspace(0, STEP_SPAN, STEP_ORDER).round()
    schema = template(strings[start.values.argmin()], positions)
    before = census(schema, start, multiple, settings)
    draws = np.random.default_rng(seed).random(len(strings))
    children = schema.count(unpack(end.details["children"], bits))
    return {
        "expected": before["count"] * before["ratio"],  # eq. (5)
        "selected": schema.count(strings[roulette(wheel_weights(start.values, settings), draws)]),
        "bound": before["bound"],
        "children": children,
        "children_per_n": children / multiple,
        "next": census(schema, end, multiple)["count"],
    }


def optimum_schemata() -> dict[str, Schema]:
    """The leading bits of f1's minimiser: three of x, or two of x and two of y."""
    lower, upper = np.array(rosenbrock.bounds).T
    bits = bits_for(upper - lower, Settings.precision)
    genes = ((rosenbrock.minimisers - lower) / (upper - lower) * (2**bits - 1)).astype(np.uint64)
    string = unpack(genes, bits)[0]
    return {
        "short": template(string, [0, 1, 2]),
        "long": template(string, [0, 1, bits[0], bits[0] + 1]),
    }


def follow(seed: int, method: str, schema: str, generations: int) -> dict[str, Any]:
    multiple = Settings.multiple if method == "mcga" else 1
    pattern = optimum_schemata()[schema]
    snapshots = record(seed, "rosenbrock", method, generations)
    rows = [census(pattern, snapshot.generation, multiple) for snapshot in snapshots]
    return {f"{name}s": np.array([row[name] for row in rows]) for name in rows[0]}
