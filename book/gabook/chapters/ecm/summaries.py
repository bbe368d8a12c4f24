"""The tables that are particular to the ECM chapter."""

import numpy as np
import pandas as pd

from gabook.chapters.ecm import FUNCTIONS, Parameters, forming
from gabook.display import page, tables
from gacore.algorithms import ecm
from gacore.problems import PROBLEMS


def settings(p: Parameters) -> page.Html:
    rows = [
        {
            "Function": name,
            "Variables": len(PROBLEMS[problem].bounds),
            "Population, M": p.row(problem)["size"],
            "Budget, evaluations": p.row(problem)["budget"],
            "Δx": f"{p.row(problem)['resolution']:g}",
            "Minimum": page.number(PROBLEMS[problem].minimum, 5),
            "Minimisers": len(PROBLEMS[problem].minimisers),
        }
        for problem, name in FUNCTIONS.items()
    ]
    return page.table(
        rows,
        "The settings of these runs, which by default are the paper's, and the optima. "
        f"The forming probability is {p.forming_rate:g} and the mutation rate {p.mutation_rate:g}.",
    )


def vote(seed: int) -> page.Html:
    rng = np.random.default_rng(seed)
    bits = rng.random((5, 8)) < 0.5
    rows = {f"Member {k + 1}": row for k, row in enumerate(bits)}
    rows |= {"Ones": bits.sum(axis=0), "Child": forming.voted_equally(bits, rng)}
    frame = pd.DataFrame(rows, index=[str(i + 1) for i in range(8)]).T.astype(int)
    return page.table(
        frame.reset_index(names="Bit"),
        "Our binary forming with equal weights: the child has a 1 where three or more members do.",
    )


def escapes(seed: int) -> page.Html:
    rng = np.random.default_rng(seed)
    rows = [
        {
            "Population, M": size,
            "Negative weights kept": page.percent(forming.share_outside(size, ecm.DEGREES, rng)),
            "Clipped to 0": page.percent(forming.share_outside(size, forming.CLIPPED, rng)),
        }
        for size in (3, 5, 20)
    ]
    caption = "Children outside their parents' convex hull, of 10,000 formed in two variables."
    return page.table(rows, caption)


def misses(p: Parameters, runs: pd.DataFrame) -> page.Html:
    resolutions = {name: p.row(problem)["resolution"] for problem, name in FUNCTIONS.items()}

    def row(group: pd.DataFrame) -> dict:
        distance = group.distance.median() / resolutions.get(group.function.iloc[0], np.nan)
        cells = {"Failed runs": len(group), "Distance, in Δx": page.number(distance, 2)}
        return cells | {"Error in value": page.number(group.error.median(), 2)}

    if runs.success.all():
        return page.say("No run failed.")
    caption = "Where the median failed run ends. Success needs less than 1 Δx."
    return tables.by_group(runs[~runs.success], ["function", "method"], row, caption)
