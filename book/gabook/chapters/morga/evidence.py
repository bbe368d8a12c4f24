"""What Table 1 tells of the authors' programs: its mean generations."""

import pandas as pd

from gabook.chapters.morga import TITLES
from gabook.chapters.morga.claims import PAPER_RUNS
from gabook.readings.closest import Evidence, cost


def numbers(main: pd.DataFrame) -> dict[str, float]:
    return {
        f"morga.table1.generations.{name}.{method}": cost(runs, "nit")
        for (name, method), runs in main.groupby(["function", "method"])
    }


EVIDENCE = Evidence(
    numbers, ["main"], (("f1", "f3", "f5"), ("f2", "f4")), 40, PAPER_RUNS, titles=TITLES
)
