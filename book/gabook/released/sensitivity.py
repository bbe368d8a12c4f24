"""Release 0.1's sensitivity tables, which changed one reading at a time."""

from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from gabook.build import plans
from gabook.chapters.ecm import twin
from gabook.chapters.impga.claims import PAPER_RUNS
from gabook.chapters.morga.claims import against_brga
from gabook.display import page, tables
from gabook.display.ledger import Ledger
from gabook.display.style import NAMES
from gabook.files import read_yaml
from gabook.judge import stats
from gabook.released import NOTEBOOKS
from gabook.trials.design import Experiment, grid
from gabook.trials.standard import search

OURS: dict[str, dict] = {"Our reading": {}}


def plan(chapter: str, **given: Any) -> dict[str, Any]:
    return plans.plan(chapter, NOTEBOOKS, "0.2", **given)


def experiments(chapter: str, p: Any, runs: int) -> list[Experiment]:
    names = plan(chapter, **vars(p))
    setup, trials = names["setup"], names["trials"]
    others = read_yaml(Path(__file__).with_name("readings.yml"))[chapter]
    lay_out = partial(grid, runs=runs)

    def mcga(problem: str, **choices: Any) -> dict | None:
        if problem in choices.get("instead", [problem]):
            return names["either_f3"](problem, generations=min(p.max_generations, 1000), **choices)
        return None

    if chapter == "mcga":
        axes = {"method": ["ga", "mcga"], "function": names["FUNCTIONS"]}
        return lay_out(search, mcga, reading=OURS | others, **axes)
    if chapter == "morga":
        elites = sorted({p.elites, p.fewer_elites})
        return lay_out(trials.limited_search, setup, reading=others, elites=elites, **names["AXES"])
    if chapter == "impga":
        return lay_out(names["trial"], setup, reading=OURS | others, instance=[1, 2])
    if chapter == "npga":
        best = {name: {"acceptance": "best", **each} for name, each in others.items()}
        return lay_out(trials.all_minima, setup, reading=OURS | best, method=names["METHODS"])
    return lay_out(twin.arrival, names["with_minimum"], reading=others, **names["AXES"])


def table_1_baseline(p: Any, runs: int) -> list[Experiment]:
    names = plan("impga", **vars(p))
    readings = OURS | {"The basic GA: no member is retained": {"elitism": False}}
    setup = partial(names["setup"], method="bga", **names["rates"])
    return grid(names["trial"], setup, reading=readings, instance=[2], runs=runs)


def robustness(runs: pd.DataFrame) -> str:
    rates = runs.groupby(["method", "reading"], sort=False).success.mean()
    spans = (
        f"{page.span(own, page.percent)} for {NAMES[method]}"
        for method, own in rates.groupby("method", sort=False)
    )
    return f"Depending on the reading, the share of runs that succeed is {page.listing(spans)}."


def readings_table(ledger: Ledger, ours: pd.DataFrame, readings: pd.DataFrame) -> page.Html:
    """At the number of elites of `ours`."""
    elites = ours.elites.iloc[0]
    runs = pd.concat([ours.assign(reading="Our reading"), readings[readings.elites == elites]])
    caption = f"MORGA's expected cost over BRGA's under each reading, with s = {elites}."
    return against_brga(runs, per=["reading", "function"]).table(caption)


def sensitivity(runs: pd.DataFrame) -> page.Html:
    return tables.costs(runs, ["reading", "instance"], "IMPGA-GPS under each reading.")


def baseline_readings(baseline: pd.DataFrame) -> page.Html:
    def row(group: pd.DataFrame) -> dict:
        return {
            "Success": page.rate(group.success),
            "Average best value": stats.study_range(group.value, "mean", PAPER_RUNS),
            "Average generation": stats.study_range(group.generation, "mean", PAPER_RUNS),
        }

    caption = "The basic GA of Table 1, with the range of five runs. The paper: −0.6647 and 17.2."
    return tables.by_group(baseline, ["reading"], row, caption)


def with_primary(readings: pd.DataFrame, main: pd.DataFrame) -> pd.DataFrame:
    """Table 2's runs stand in for our own reading, and for AX where a reading cannot affect it."""
    blocks = [main[main.function.isin(readings.function)].assign(reading="Our reading")]
    for name, block in readings.groupby("reading", sort=False):
        reused = main[main.function.isin(block.function) & ~main.method.isin(block.method)]
        blocks += [block, reused.assign(reading=name)]
    return pd.concat(blocks, ignore_index=True)


def solved(readings: pd.DataFrame) -> page.Html:
    rates = readings.pivot_table("success", ["reading", "method"], "function", sort=False)
    caption = "Success rates. With so few runs, single cells are rough."
    return page.grouped(rates.map(page.percent).reset_index().to_dict("records"), caption)
