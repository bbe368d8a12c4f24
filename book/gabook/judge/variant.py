"""Whether a reader's variant differs clearly from another method."""

import math

import numpy as np
import pandas as pd
from scipy.stats import fisher_exact, mannwhitneyu, permutation_test

ALARM = 0.05  # the chance that, on some function, one algorithm is said to differ from itself
PERMUTATIONS = 4_999
LOWER, HIGHER, UNCLEAR = "clearly lower", "clearly higher", "not clearly different"


def can_tell(first: pd.DataFrame, second: pd.DataFrame, functions: int) -> bool:
    """Whether it would be clear if every run of one side beat every run of the other."""
    return 2 / math.comb(len(first) + len(second), len(first)) < ALARM / functions


def success_side(first: pd.DataFrame, second: pd.DataFrame, functions: int) -> str:
    counts = [[runs.success.sum(), len(runs) - runs.success.sum()] for runs in (first, second)]
    is_lower = first.success.mean() < second.success.mean()
    return _side(is_lower, fisher_exact(counts).pvalue, functions)


def cost_side(first: pd.DataFrame, second: pd.DataFrame, cost: str, functions: int) -> str:
    """Of the first's expected cost. Unlike a bootstrap, this test holds for few runs too."""
    both = pd.concat([first, second])
    successes = both.success.to_numpy(float)
    spent = both[cost].to_numpy(float)

    def excess(one: np.ndarray, other: np.ndarray, axis: int) -> np.ndarray:
        """The difference of the two expected costs over their sum, which is finite."""
        ours = spent[one].sum(axis) * successes[other].sum(axis)
        theirs = spent[other].sum(axis) * successes[one].sum(axis)
        return (ours - theirs) / np.maximum(ours + theirs, 1)

    rows = np.split(np.arange(len(both)), [len(first)])
    test = permutation_test(rows, excess, n_resamples=PERMUTATIONS, batch=500, rng=0)
    return _side(test.statistic < 0, test.pvalue, functions)


def error_side(first: pd.DataFrame, second: pd.DataFrame, functions: int) -> str:
    """Of the first's final errors, for a function on which neither ever succeeds."""
    # Runs that end in one pit differ only in digits that say nothing of the search.
    errors = [[float(f"{error:.3g}") for error in runs.error] for runs in (first, second)]
    test = mannwhitneyu(*errors)
    return _side(test.statistic < len(first) * len(second) / 2, test.pvalue, functions)


def _side(is_lower: bool, chance: float, functions: int) -> str:
    if not chance < ALARM / functions:
        return UNCLEAR
    return LOWER if is_lower else HIGHER
