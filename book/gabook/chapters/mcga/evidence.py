"""What Table 1 tells of the authors' programs: its means, maxima and minima."""

import pandas as pd
from scipy.special import ndtri

from gabook.chapters.mcga import TITLES
from gabook.chapters.mcga.claims import PAPER_RUNS
from gabook.readings.closest import Evidence, cost

BEYOND = ndtri(0.5 ** (1 / PAPER_RUNS)) / ndtri(0.95) - 1


def extremes(runs: pd.DataFrame) -> list[float]:
    """The fewest and most generations in 1,000 runs. From fewer, each side is log-normal."""
    if len(runs) >= PAPER_RUNS:
        return [max(runs.nit.min(), 1), runs.nit.max()]
    low, median, high = runs.nit.clip(lower=1).quantile([0.05, 0.5, 0.95])
    most = high * (high / median) ** BEYOND if runs.success.all() else runs.nit.max()
    return [max(low * (low / median) ** BEYOND, 1), most]


def numbers(main: pd.DataFrame) -> dict[str, float]:
    found = {}
    for (name, method), runs in main.groupby(["function", "method"]):
        cell = f"mcga.table1.generations.{name}.{method}"
        found[f"{cell}.mean"] = cost(runs, "nit")
        found[f"{cell}.min"], found[f"{cell}.max"] = extremes(runs)
    return found


def weight(claim: str) -> float:
    """An extreme is several times as uncertain as a mean."""
    return 1 if claim.endswith(".mean") else 0.25


EVIDENCE = Evidence(
    numbers, ["main"], (("f1", "f3"), ("f2", "f4")), 60, PAPER_RUNS, weight=weight, titles=TITLES
)
