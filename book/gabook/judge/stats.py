"""Estimates with 95% intervals. Resampling is seeded, so the same runs give the same interval."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy

FEWEST = 5  # runs; below that, no interval holds and no verdict rests on one
RESAMPLES = 2_000
REPLAYS = 200  # resamples that are judged again, for a verdict's stability
TAIL_RUNS = 10  # the largest runs, from which we tell how far a maximum can lie beyond them
MEAN_TAIL_RUNS, TAIL_SHAPE = 5, 0.4  # set by simulation, so that a range holds 95% of the means
SUMMARIES: dict[str, Callable[..., Any]] = {
    "mean": np.mean,
    "gmean": lambda x, axis=0: np.exp(np.log(x).mean(axis)),  # SciPy's is slow if any is NaN
    "median": np.median,
    "max": np.max,
    "min": np.min,
}
Triple = tuple[float, float, float]


class Estimate(NamedTuple):
    value: float
    low: float
    high: float
    runs: int
    replays: tuple[Triple, ...] = ()  # the first three, as resamples of the runs give them

    def map(self, monotone: Callable[[float], float]) -> "Estimate":
        def mapped(value: float, *ends: float) -> Triple:
            low, high = sorted(map(monotone, ends))
            return monotone(value), low, high

        return Estimate(*mapped(*self[:3]), self.runs, tuple(mapped(*r) for r in self.replays))

    def times(self, factor: float) -> "Estimate":
        return self.map(lambda value: value * factor)

    def at_most(self, limit: float) -> "Estimate":
        return self.map(lambda value: min(value, float(limit)))

    def __repr__(self) -> str:
        return f"{self.value:.6g} [{self.low:.6g}, {self.high:.6g}] from {self.runs} runs"


class Effort(NamedTuple):
    resamples: int
    replays: int


FULL = Effort(RESAMPLES, REPLAYS)
QUICK = Effort(RESAMPLES // 2, replays=0)
# Not an argument, since a notebook's own judge stands between who sets it and who reads it.
_effort = ContextVar("effort", default=FULL)


@contextmanager
def without_replays() -> Iterator[None]:
    """For the many other readings, which need no stability."""
    token = _effort.set(QUICK)
    try:
        yield
    finally:
        _effort.reset(token)


def bootstrap(
    samples: Sequence[Any],
    statistic: Callable[..., Any],
    size: int | None = None,
    signed: bool = False,
    cases: int = 1,
) -> Estimate:
    """`statistic(*samples)`, which reduces the last axis, with its widened percentile interval.

    The samples are independent of each other; the rows of one sample are resampled together. A
    resample where the statistic is undefined (NaN) widens both ends. Say if the statistic is
    `signed` though no sample is, as a difference is, and over how many `cases` it averages.

    With `size`, the interval is where another study of that many runs would fall. Its error and
    ours add up to that of one study of 1 / (1/size + 1/runs) runs.
    """
    arrays = [np.asarray(sample) for sample in samples]
    lengths = [array.shape[-1] for array in arrays]
    runs = min(lengths)
    resamples, replays = _effort.get()
    if runs == 0:
        return Estimate(np.nan, np.nan, np.nan, 0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # failed runs give infinite ratios, which are results
        value = float(statistic(*arrays))
        if runs < FEWEST:
            return Estimate(value, -np.inf, np.inf, runs)
        if size:
            sizes = [max(n * size // (n + size), 1) for n in lengths]
            spread = _resample(arrays, statistic, sizes, resamples)
            replayed = _resample(arrays, statistic, lengths, replays) if replays else spread[:0]
        else:
            spread = _resample(arrays, statistic, lengths, resamples)
            replayed = spread[:replays]
    undefined = np.isnan(spread)
    low = float(np.quantile(np.where(undefined, -np.inf, spread), 0.025, method="lower"))
    high = float(np.quantile(np.where(undefined, np.inf, spread), 0.975, method="higher"))
    signed = signed or any((array < 0).any() for array in arrays)
    found = _widened((value, low, high), runs, signed, cases)
    return Estimate(*found, runs, _moved(found, replayed.tolist()))


def _widened(estimate: Triple, runs: int, signed: bool, cases: int = 1) -> Triple:
    """Few runs understate the spread, so each arm grows as Student's t says.

    Costs have long tails, which leave a quarter of the degrees of freedom, and vary by factors.
    """
    value, low, high = estimate
    if not np.isfinite(value):
        return estimate
    student = scipy.special.stdtrit((cases * runs + 2) / 4, 0.975)
    times = float(np.sqrt(runs / (runs - 1)) * student / 1.96)
    if signed or value <= 0 or low < 0:
        return value, value + (low - value) * times, value + (high - value) * times
    return value, value * (low / value) ** times, value * (high / value) ** times


def _resample(arrays: list, statistic: Callable, sizes: list, count: int) -> np.ndarray:
    found = []
    for picks in _picks(tuple(array.shape[-1] for array in arrays), count):
        taken = (a.take(i[:, :n], -1) for a, i, n in zip(arrays, picks, sizes, strict=True))
        found.append(statistic(*taken).astype(float))
    return np.concatenate(found, axis=-1)


@lru_cache(32)
def _picks(lengths: tuple[int, ...], count: int) -> list[list[np.ndarray]]:
    """The resamples of `scipy.stats.bootstrap(rng=0)`, in batches. Drawing them is slow."""
    rng = np.random.default_rng(0)
    batch = max(1, 500_000 // min(lengths))
    sizes = [min(batch, count - done) for done in range(0, count, batch)]
    return [
        [rng.integers(n, size=(size, n)).astype(np.min_scalar_type(n)) for n in lengths]
        for size in sizes
    ]


def _moved(estimate: Triple, values: Iterable[float]) -> tuple[Triple, ...]:
    """The interval carried along to each value: a bootstrap of each resample would be too slow."""
    value, low, high = estimate

    def at(new: float) -> Triple:
        if new == value or np.isnan(value):
            return estimate
        if not np.isfinite(new + value):  # a resample with no success
            return (new, low, np.inf) if new > 0 else (new, -np.inf, np.inf)
        if low > 0 and new > 0:
            return new, low * new / value, high * new / value
        return new, low + new - value, high + new - value

    return tuple(map(at, values))


def mean(sample: Any) -> Estimate:
    return bootstrap([sample], lambda x: x.mean(axis=-1))


def difference(first: Any, second: Any) -> Estimate:
    """The first mean minus the second."""
    if np.asarray(first).dtype != bool:
        return bootstrap([first, second], lambda a, b: a.mean(-1) - b.mean(-1), signed=True)
    # No resample of all successes has a failure, so join the rates' own arms, as Newcombe does.
    a, b = rate(first), rate(second)
    value = a.value - b.value
    low = value - float(np.hypot(a.value - a.low, b.high - b.value))
    high = value + float(np.hypot(a.high - a.value, b.value - b.low))
    again = (x[0] - y[0] for x, y in zip(a.replays, b.replays[::-1], strict=True))
    return Estimate(value, low, high, min(a.runs, b.runs), _moved((value, low, high), again))


def mean_ratio(first: Any, second: Any) -> Estimate:
    return bootstrap([first, second], lambda a, b: a.mean(axis=-1) / b.mean(axis=-1))


def mean_lead(leads: Any) -> Estimate:
    """Of one lead on each function, with Student's interval: the functions are the sample."""
    low, high = scipy.stats.ttest_1samp(leads, 0).confidence_interval()
    return Estimate(leads.mean(), low, high, len(leads))


def study_range(sample: Any, summary: str, size: int) -> Estimate:
    """What another study of `size` runs would print: its typical value and its 95% range.

    For one run's result, use the median with `size=1`. A `max` or `min` must be of a cost.
    """
    values = np.asarray(sample, float)
    if len(values) < FEWEST or (size > 1 and summary not in ("mean", "max", "min")):
        return bootstrap([values], lambda x: SUMMARIES[summary](x, axis=-1), size)
    picks = np.random.default_rng(0).integers(
        len(values), size=(_effort.get().replays, len(values))
    )
    if summary == "mean" and size > 1:
        low, high = _mean_range(np.sort(values), size)
        found = float(values.mean()), low, high
        return Estimate(*found, len(values), _moved(found, values[picks].mean(axis=1).tolist()))
    rows = np.sort(np.vstack([values, values[picks]]), axis=1)
    if size == 1:  # another run is as likely to fall in any gap between ours
        ends = np.quantile(rows, [0.5, 0.025, 0.975], axis=1, method="weibull")
    else:
        ends = _extreme_range(rows, size, 1 if summary == "max" else -1)
    first, *replays = map(tuple, ends.T.tolist())
    if size == 1 and len(values) < 39:  # then even the whole span of ours holds under 95%
        first, *replays = (_widened(e, len(values), values.min() < 0) for e in (first, *replays))
    return Estimate(first[0], first[1], first[2], len(values), tuple(replays))


def _mean_range(ascending: np.ndarray, size: int) -> list[float]:
    """Where the mean of `size` more runs falls. Our runs may well have missed the longest ones."""
    weights, beyond = _mean_draws(len(ascending), size)
    body, tail = np.split(ascending, [weights.shape[1]])
    means = weights @ body + (1 - weights.sum(axis=1)) * body[-1] + beyond * (tail - body[-1]).sum()
    return np.quantile(means, [0.025, 0.975]).tolist()


@lru_cache(16)
def _mean_draws(runs: int, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Resample our runs, and draw a study from the resample: each run's share of each study.

    A draw of one of our five longest runs is replaced by one from a generalised Pareto tail, whose
    scale those five give only roughly. The second array has these, for each unit of their excess.
    """
    rng, outer = np.random.default_rng(0), min(MEAN_TAIL_RUNS, max(runs // 4, 2))
    resamples = rng.multinomial(runs, np.full(runs, 1 / runs), RESAMPLES)
    counts = rng.multinomial(size, resamples / runs)
    studies = np.arange(RESAMPLES).repeat(counts[:, -outer:].sum(axis=1))
    excess = scipy.stats.genpareto.rvs(TAIL_SHAPE, size=len(studies), random_state=rng)
    beyond = np.bincount(studies, excess, RESAMPLES) / rng.gamma(outer, size=RESAMPLES)
    return counts[:, :-outer] / size, beyond / size


def _extreme_range(rows: np.ndarray, size: int, sign: int) -> np.ndarray:
    """For each sorted row, the typical extreme of `size` more runs, and the ends of its range.

    Half of such studies go beyond our own extreme, where resampling cannot. There we take the
    logarithms to fall off exponentially, at a rate that the outermost runs give only roughly.
    """
    runs, rng = rows.shape[1], np.random.default_rng(0)
    outer = min(TAIL_RUNS, runs // 2)
    counts = (rows % 1 == 0).all()
    shift = 0.5 if counts else np.finfo(float).tiny  # a count can be 0
    logs = sign * np.log(rows[:, ::sign] + shift)
    threshold = logs[:, [-outer - 1]]
    # The shares of all possible runs that lie beyond the study's extreme, and beyond the threshold.
    theirs = rng.beta(1, size, RESAMPLES)
    ours = rng.beta(outer + 1, runs - outer, RESAMPLES)
    scale = (logs[:, -outer:] - threshold).sum(axis=1)[:, None] / rng.gamma(outer, size=RESAMPLES)
    within = np.maximum(theirs - ours, 0) / (1 - ours)
    ranks = outer + 1 + rng.binomial(runs - outer - 1, within)  # counted from the outermost run
    drawn = np.where(theirs < ours, threshold + scale * np.log(ours / theirs), logs[:, -ranks])
    middle, inner, far = np.quantile(drawn, [0.5, 0.025, 0.975], axis=1)
    inner = np.minimum(inner, logs[:, -1])  # the tail may as well end where ours does
    found = np.exp(sign * np.array([middle, inner, far])) - shift
    typical, *ends = np.maximum(found.round() if counts else found, 0) + 0  # no negative zero
    return np.array([rows[:, ::sign][:, -1] if runs == size else typical, *ends[::sign]])


def rate(successes: Any, size: int | None = None) -> Estimate:
    """The share of true values, with its exact interval, or the range in a study of `size` runs."""
    count, runs = int(np.sum(successes)), len(successes)
    counts = np.random.default_rng(0).binomial(runs, count / runs, _effort.get().replays).tolist()
    return Estimate(*_rate(count, runs, size), runs, tuple(_rate(k, runs, size) for k in counts))


@cache
def _rate(count: int, runs: int, size: int | None) -> Triple:
    if size is None:  # Clopper and Pearson's interval
        low = scipy.special.betaincinv(count, runs - count + 1, 0.025) if count else 0
        high = scipy.special.betaincinv(count + 1, runs - count, 0.975) if count < runs else 1
    else:  # a binomial whose rate is itself uncertain, with Jeffreys's prior
        counts = scipy.stats.betabinom.ppf([0.025, 0.975], size, count + 0.5, runs - count + 0.5)
        low, high = counts / size
    return count / runs, float(low), float(high)


def expected_cost(runs: pd.DataFrame, column: str) -> Estimate:
    """All of `column` spent, in failed runs too, for each success."""
    estimate = bootstrap([_costs(runs, column)], quotient)
    return estimate if runs.success.any() else Estimate(np.inf, estimate.low, np.inf, estimate.runs)


def cost_ratio(
    first: pd.DataFrame, second: pd.DataFrame, column: str, size: int | None = None
) -> Estimate:
    """The first's expected cost over the second's: the ratio of the means if no run failed."""
    return overall_ratio([(first, second)], column, "max", size)


def overall_ratio(
    pairs: Sequence[tuple[pd.DataFrame, pd.DataFrame]],
    column: str,
    summary: str,
    size: int | None = None,
) -> Estimate:
    """A summary of the `cost_ratio` of several pairs, for a claim about all of them."""

    def overall(*samples: np.ndarray) -> np.ndarray:
        costs = np.array([quotient(sample) for sample in samples])
        return SUMMARIES[summary](costs[::2] / costs[1::2], axis=0)

    def estimate(hopeful: int | None) -> Estimate:
        samples = [_costs(pair[k], column, k == hopeful) for pair in pairs for k in (0, 1)]
        return bootstrap(samples, overall, size, cases=len(pairs) if summary == "gmean" else 1)

    value, low, high, runs, replays = estimate(None)
    if not all(side.success.any() for pair in pairs for side in pair):
        low, high = estimate(0).low, estimate(1).high
        replays = _moved((value, low, high), [each[0] for each in replays])
    return Estimate(value, max(low, 0.0), high, runs, replays)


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
