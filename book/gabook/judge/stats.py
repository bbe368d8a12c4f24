"""Estimates with 95% intervals. Resampling is seeded, so the same runs give the same interval."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

RESAMPLES = 2_000
SUMMARIES: dict[str, Callable[..., Any]] = {
    "mean": np.mean,
    "gmean": stats.gmean,
    "median": np.median,
    "max": np.max,
    "min": np.min,
}


class Estimate(NamedTuple):
    value: float
    low: float
    high: float
    runs: int

    def times(self, factor: float) -> "Estimate":
        low, high = sorted([self.low * factor, self.high * factor])
        return Estimate(self.value * factor, low, high, self.runs)


def bootstrap(
    samples: Sequence[Any], statistic: Callable[..., Any], size: int | None = None
) -> Estimate:
    """`statistic(*samples)`, which reduces the last axis, with its percentile interval.

    The samples are independent of each other; the rows of one sample are resampled together. With
    `size`, the interval is the range that a study of that many runs would give. A resample where
    the statistic is undefined (NaN) widens both ends.
    """
    arrays = [np.asarray(sample) for sample in samples]
    runs = min(array.shape[-1] for array in arrays)
    if runs == 0:
        return Estimate(np.nan, np.nan, np.nan, 0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # failed runs give infinite ratios, which are results
        value = float(statistic(*arrays))
        if runs == 1:
            return Estimate(value, -np.inf, np.inf, 1)
        spread = stats.bootstrap(
            [np.arange(array.shape[-1]) for array in arrays],
            lambda *rows, axis: statistic(
                *(array.take(i[..., :size], -1) for array, i in zip(arrays, rows, strict=True))
            ).astype(float),
            n_resamples=RESAMPLES,
            batch=max(1, 500_000 // runs),
            method="percentile",
            rng=0,
        ).bootstrap_distribution
    undefined = np.isnan(spread)
    low = np.quantile(np.where(undefined, -np.inf, spread), 0.025, method="lower")
    high = np.quantile(np.where(undefined, np.inf, spread), 0.975, method="higher")
    return Estimate(value, float(low), float(high), runs)


def mean(sample: Any) -> Estimate:
    return bootstrap([sample], lambda x: x.mean(axis=-1))


def difference(first: Any, second: Any) -> Estimate:
    """The first mean minus the second."""
    return bootstrap([first, second], lambda a, b: a.mean(axis=-1) - b.mean(axis=-1))


def mean_ratio(first: Any, second: Any) -> Estimate:
    return bootstrap([first, second], lambda a, b: a.mean(axis=-1) / b.mean(axis=-1))


def study_range(sample: Any, summary: str, size: int) -> Estimate:
    """What a study of `size` runs would print: its typical value and its 95% range.

    For one run's result, use the median with `size=1`.
    """
    estimate = bootstrap([sample], lambda x: SUMMARIES[summary](x, axis=-1), size)
    if summary in ("max", "min") and estimate.runs > size:  # more runs have wider extremes
        level = 0.5 ** (1 / size)  # the median of the largest of `size` draws
        typical = np.quantile(sample, level if summary == "max" else 1 - level, method="nearest")
        return estimate._replace(value=float(typical))
    return estimate


def rate(successes: Any, size: int | None = None) -> Estimate:
    """The share of true values, with its exact interval, or the range in a study of `size` runs."""
    count, runs = int(np.sum(successes)), len(successes)
    if size is None:
        low, high = stats.binomtest(count, runs).proportion_ci()
    else:
        low, high = np.divide(stats.binom.interval(0.95, size, count / runs), size)
    return Estimate(count / runs, float(low), float(high), runs)


def expected_cost(runs: pd.DataFrame, column: str) -> Estimate:
    """All of `column` spent, in failed runs too, for each success."""
    estimate = bootstrap([_costs(runs, column)], quotient)
    return estimate if runs.success.any() else estimate._replace(value=np.inf, high=np.inf)


def cost_ratio(
    first: pd.DataFrame, second: pd.DataFrame, column: str, size: int | None = None
) -> Estimate:
    """The first's expected cost over the second's: the ratio of the means if no run failed."""
    return overall_ratio([(first, second)], column, "max", size)


def overall_ratio(
    rivals: Sequence[tuple[pd.DataFrame, pd.DataFrame]],
    column: str,
    summary: str,
    size: int | None = None,
) -> Estimate:
    """A summary of the `cost_ratio` of several pairs, for a claim about all of them."""

    def overall(*samples: np.ndarray) -> np.ndarray:
        costs = np.array([quotient(sample) for sample in samples])
        return SUMMARIES[summary](costs[::2] / costs[1::2], axis=0)

    def estimate(hopeful: int | None) -> Estimate:
        samples = [_costs(pair[k], column, k == hopeful) for pair in rivals for k in (0, 1)]
        return bootstrap(samples, overall, size)

    value, low, high, runs = estimate(None)
    if not all(side.success.any() for pair in rivals for side in pair):
        low, high = estimate(0).low, estimate(1).high
    return Estimate(value, max(low, 0.0), high, runs)


def _costs(runs: pd.DataFrame, column: str, hopeful: bool = True) -> np.ndarray:
    """Each run's cost and success. If none succeeded, the highest plausible rate gives a bound."""
    successes = runs.success.to_numpy(float)
    if hopeful and not successes.any():
        successes = np.full(len(runs), rate(runs.success).high)
    return np.array([runs[column], successes], float)


def quotient(sample: np.ndarray) -> np.ndarray:
    """The sum of a sample's first row over the sum of its second."""
    numerator, denominator = sample.sum(axis=-1)
    return numerator / denominator
