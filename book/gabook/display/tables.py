"""The tables that every paper's chapter has."""

from collections.abc import Callable

import pandas as pd

from gabook import published
from gabook.display import page
from gabook.display.style import NAMES
from gabook.judge import stats
from gabook.judge.comparison import COSTS


def gaps(key: str) -> page.Html:
    rows = [
        {
            "Gap": page.Html("<b>{}.</b> {}").format(gap["topic"], gap["gap"]),
            "Our reading": gap["primary"],
            "Also tried": "; ".join(each["reading"] for each in gap.get("alternatives", [])) or "–",
        }
        for gap in published.paper(key)["gaps"]
    ]
    return page.table(
        rows, f"The {len(rows)} things that the paper leaves open, and how we read each."
    )


def misprints(key: str) -> page.Html:
    rows = [
        {"Where": each["where"], "What": each["what"]} for each in published.paper(key)["misprints"]
    ]
    caption = "Apparent misprints. Our copy is a text extraction, so some may not be the authors'."
    return page.table(rows, caption)


def by_group(runs: pd.DataFrame, by: list[str], row: Callable, caption: str) -> page.Html:
    """For each group of runs, its labels and then the cells that `row` makes of it."""
    rows = [
        {name.capitalize(): NAMES[key] for name, key in zip(by, keys, strict=True)} | row(group)
        for keys, group in runs.groupby(by, sort=False)
    ]
    return page.grouped(rows, caption)


def expected_costs(runs: pd.DataFrame) -> dict[str, stats.Estimate]:
    known = {cost: name.lower() for cost, name in COSTS.items() if cost in runs}
    return {f"Expected {name}": stats.expected_cost(runs, cost) for cost, name in known.items()}


def costs(runs: pd.DataFrame, by: list[str], caption: str, success: str = "Success") -> page.Html:
    def row(group: pd.DataFrame) -> dict:
        return {"Runs": len(group), success: page.rate(group.success), **expected_costs(group)}

    return by_group(runs, by, row, caption)
