"""The page's example: a plausible method with a flaw that we planted."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator


def search(fun: Callable, bounds: np.ndarray, rng: Generator) -> None:
    """A pack closes in on its leader. The flaw is that its steps scale with the leader's size."""
    low, high = bounds.T
    pack = rng.uniform(low, high, (20, len(low)))
    values = fun(pack.T)
    while True:
        leader = pack[values.argmin()]
        gaps = rng.uniform(0, 2, pack.shape) * leader - pack
        trials = np.clip(leader + rng.uniform(-1, 1, pack.shape) * gaps, low, high)
        trial_values = fun(trials.T)
        pack = np.where((trial_values < values)[:, None], trials, pack)
        values = np.minimum(trial_values, values)
