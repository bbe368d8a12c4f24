"""What Table 2 tells of the authors' programs: the cost of a success, since no run failed."""

import pandas as pd

from gabook.chapters.ecm import FUNCTIONS, PAPER_RUNS
from gabook.readings.closest import Evidence, cost

NAMES = list(FUNCTIONS.values())
PROBLEMS = dict(zip(NAMES, FUNCTIONS, strict=True))


def numbers(main: pd.DataFrame) -> dict[str, float]:
    return {
        f"ecm.table2.mnt.{PROBLEMS[name]}.{method}": cost(runs, "nfev")
        for (name, method), runs in main.groupby(["function", "method"])
    }


EVIDENCE = Evidence(numbers, ["main"], (NAMES[::2], NAMES[1::2]), 10, PAPER_RUNS)
