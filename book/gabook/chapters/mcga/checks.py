"""The notebook's plain operators against the library's."""

from collections.abc import Callable

import numpy as np

from gabook.prose import same
from gacore._operators import binary
from gacore.algorithms import mcga


def operators(decode: Callable, chances: Callable, cross: Callable) -> dict[str, bool]:
    rng, bits = np.random.default_rng(0), np.array([24, 24])
    genes, values = binary.random_genes(20, bits, rng), rng.normal(size=20)
    strings = binary.unpack(genes, bits).astype(bool)
    cuts = mcga.distinct_cuts(48, rng.random((10, 3)))
    children = binary.cross_at(genes, bits, np.arange(20).reshape(10, 2), cuts)
    by_cut = binary.unpack(children, bits).reshape(10, 6, 48).swapaxes(0, 1).reshape(60, 48)
    weights = mcga.wheel_weights(values, mcga.Settings())
    points = binary.decode(genes, bits, np.full(2, -3.0), np.full(2, 5.0))
    return {
        "decode": same(decode(strings, -3, 5), points),
        "chances": same(chances(values), weights / weights.sum()),
        "cross": same(cross(strings[::2], strings[1::2], cuts), by_cut),
    }
