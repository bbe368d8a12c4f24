"""Release 0.1's sensitivity tables, which changed one reading at a time."""

from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from gabook.build import plans
from gabook.chapters.ecm import twin
from gabook.chapters.ecm.claims import pair
from gabook.chapters.impga.claims import PAPER_RUNS
from gabook.chapters.morga import FUNCTIONS
from gabook.chapters.morga import METHODS as MORGA_METHODS
from gabook.chapters.morga.claims import against_brga
from gabook.chapters.npga.claims import against_restarts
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
    return plans.plan(chapter, NOTEBOOKS, **given)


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


def mcga_robustness(runs: pd.DataFrame) -> str:
    rates = runs[runs.method == "mcga"].groupby("reading", sort=False).success.mean()
    failing = [f"{page.percent(rate)} under “{name}”" for name, rate in rates[rates < 0.5].items()]
    if not failing:
        return "Most runs of MCGA succeed under every reading."
    return f"Under some readings MCGA mostly fails: it succeeds in {page.listing(failing)}."


def readings_table(ledger: Ledger, ours: pd.DataFrame, readings: pd.DataFrame) -> page.Html:
    """Each reading's version of Table 1, under the paper's, at the number of elites of `ours`."""
    elites = ours.elites.iloc[0]
    others = readings[readings.elites == elites]
    rows: list[dict[str, object]] = [
        {"Reading": "The paper", "Method": NAMES[method]}
        | {f: ledger.printed(f"morga.table1.generations.{f}.{method}") for f in FUNCTIONS}
        for method in MORGA_METHODS
    ]
    runs = pd.concat([ours.assign(reading="Our reading"), others])
    rows += [
        {"Reading": reading, "Method": NAMES[method]}
        | {name: _mean_cell(each) for name, each in group.groupby("function")}
        for (reading, method), group in runs.groupby(["reading", "method"], sort=False)
    ]
    caption = f"With s = {elites}, from {others.trial.nunique()} runs for each alternative."
    pairs = against_brga(others, per=["reading", "function"])
    return page.grouped(rows, caption) + page.say(
        "Over the pairings of an alternative and a function, MORGA's cost against BRGA's is, in "
        f"generations, {pairs.counted('nit')}. In evaluations it is {pairs.counted('nfev')}."
    )


def _mean_cell(runs: pd.DataFrame) -> page.Html:
    return page.Html('{}\xa0<span class="range">({})</span>').format(
        page.number(runs.nit.mean(), 2), page.percent(runs.success.mean())
    )


def sensitivity(runs: pd.DataFrame) -> page.Html:
    def row(group: pd.DataFrame) -> dict:
        success, rounds = page.percent(group.success.mean()), group.generation.median()
        return {"Success": success, "Median rounds": rounds, **tables.expected_costs(group)}

    caption = f"IMPGA-GPS under each reading, from {runs.trial.nunique()} runs on each instance."
    return tables.by_group(runs, ["reading", "instance"], row, caption)


def impga_robustness(runs: pd.DataFrame) -> str:
    fast = runs.success & (runs.generation <= 5)
    shares = runs.assign(fast=fast).groupby(["reading", "instance"], sort=False)
    worse = shares[["success", "fast"]].mean().groupby("reading", sort=False).min()
    reliable, quick = (worse.index[worse[column] > 0.5] for column in worse)
    return (
        f"Most runs succeed on both instances under {len(reliable)} of {len(worse)} readings. "
        "Most do so within the paper's five rounds under "
        f"{page.listing(f'“{reading}”' for reading in quick)}."
    )


def baseline_readings(baseline: pd.DataFrame) -> page.Html:
    def row(group: pd.DataFrame) -> dict:
        return {
            "Success": page.rate(group.success),
            "Average best value": stats.study_range(group.value, "mean", PAPER_RUNS),
            "Average generation": stats.study_range(group.generation, "mean", PAPER_RUNS),
        }

    caption = "The basic GA of Table 1, with the range of five runs. The paper: −0.6647 and 17.2."
    return tables.by_group(baseline, ["reading"], row, caption)


def npga_robustness(runs: pd.DataFrame) -> str:
    versus = against_restarts(runs, per="reading")
    cost = page.span((ratio.value for ratio in versus.ratios("nfev").values()), page.percent)
    return (
        f"Over our readings NPGA needs {cost} of the evaluations of plain restarts, so the size of "
        "that ratio depends on details that the paper does not give."
    )


def with_primary(readings: pd.DataFrame, main: pd.DataFrame) -> pd.DataFrame:
    """Table 2's runs stand in for our own reading, and for AX where a reading cannot affect it."""
    blocks = [main[main.function.isin(readings.function)].assign(reading="Our reading")]
    for name, block in readings.groupby("reading", sort=False):
        reused = main[main.function.isin(block.function) & ~main.method.isin(block.method)]
        blocks += [block, reused.assign(reading=name)]
    return pd.concat(blocks, ignore_index=True)


def ecm_robustness(readings: pd.DataFrame) -> str:
    own = readings[(readings.reading != "Our reading") & (readings.method == "ecm")]
    rates = page.span(own.groupby("reading").success.mean(), page.percent)
    return f"Under each of these changes, ECM succeeds in {rates} of its runs."


def solved(readings: pd.DataFrame) -> page.Html:
    rows = [
        {"Reading": reading}
        | {
            name: "/".join(f"{100 * own.success.mean():.0f}" for own in pair(group))
            for name, group in block.groupby("function", sort=False)
        }
        for reading, block in readings.groupby("reading", sort=False)
    ]
    caption = "Success rates in percent, ECM/AX. With so few runs, single cells are rough."
    return page.table(pd.DataFrame(rows).fillna("–"), caption)
