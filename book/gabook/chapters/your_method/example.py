"""The page's example: a plausible method with a flaw that we planted."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator


def search(fun: Callable, bounds: np.ndarray, rng: Generator) -> None:
    """A pack closes in on its leader. The flaw is that its steps scale with the leader's size."""
    low, high = bounds.T
    pack = rng.uniform(low, high, (20, len(low)))
    values = np.array([fun(x) for x in pack])
    while True:
        for i, member in enumerate(pack):
            leader = pack[values.argmin()]
            gap = rng.uniform(0, 2, len(low)) * leader - member
            trial = np.clip(leader + rng.uniform(-1, 1, len(low)) * gap, low, high)
            value = fun(trial)
            if value < values[i]:
                pack[i] = trial
                values[i] = value
