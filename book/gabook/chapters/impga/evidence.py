"""What the tables and figures tell of the authors' programs: where runs settle, and when."""

import pandas as pd

from gabook import published
from gabook.chapters.impga import TITLES
from gabook.chapters.impga.claims import PAPER_RUNS
from gabook.readings.closest import Evidence, cost

BASELINE_SECONDS = float(published.claims("impga").published["impga.table1.bga.time.average"])


def numbers(
    main: pd.DataFrame, baseline: pd.DataFrame | None = None, crowds: pd.DataFrame | None = None
) -> dict[str, float]:
    """For instance 1 the paper gives one number, and both tables are of instance 2."""
    new = main[main.method == "impga"]
    if baseline is None or crowds is None:
        return {"impga.instance.1.rounds": cost(new, "generation")}
    found = {"impga.instance.2.bga": main.value[main.method == "bga"].median()}
    for table, runs in {"table1.impga": new, "table1.bga": baseline, "table2": crowds}.items():
        found[f"impga.{table}.generation.average"] = max(runs.generation.mean(), 0.5)
        found[f"impga.{table}.value.average"] = runs.value.mean()
        if table != "table1.bga":  # as if time went with the evaluations
            pace = BASELINE_SECONDS / baseline.nfev.mean()
            found[f"impga.{table}.time.average"] = pace * runs.nfev.mean()
    return found


VALUES = [
    "instance.2.bga",
    *(f"{t}.value.average" for t in ("table1.impga", "table1.bga", "table2")),
]
# A value goes by its distance from just under the minimum, so that the last digits do not decide.
SHIFTS = {f"impga.{name}": 1.01 for name in VALUES}
EVIDENCE = Evidence(
    numbers,
    ["main", "baseline", "crowds"],
    ((1,), (2,)),
    100,
    PAPER_RUNS,
    "instance",
    SHIFTS,
    titles=TITLES,
)
