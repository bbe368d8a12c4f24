"""What Table 1 tells of the authors' programs: its means, maxima and minima."""

import pandas as pd

from gabook.chapters.mcga.claims import PAPER_RUNS
from gabook.judge.stats import typical_extreme
from gabook.readings.closest import Evidence, cost


def numbers(main: pd.DataFrame) -> dict[str, float]:
    found = {}
    for (name, method), runs in main.groupby(["function", "method"]):
        longest, shortest = (typical_extreme(runs.nit, end, PAPER_RUNS) for end in ("max", "min"))
        cell = f"mcga.table1.generations.{name}.{method}"
        found[f"{cell}.mean"] = cost(runs, "nit")
        found[f"{cell}.max"] = longest if runs.success.all() else runs.nit.max()
        found[f"{cell}.min"] = max(shortest, 1)
    return found


EVIDENCE = Evidence(numbers, ["main"], (("f1", "f3"), ("f2", "f4")), 60, PAPER_RUNS)
