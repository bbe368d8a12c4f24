"""The tables and sentences of the IMPGA-GPS chapter that go beyond the paper's claims."""

import pandas as pd

from gabook.chapters.impga import INSTANCES, Parameters
from gabook.chapters.impga.claims import IDEAS, table_1_runs, with_and_without
from gabook.display import page, tables
from gabook.display.style import NAMES
from gabook.judge import stats
from gabook.judge.comparison import Comparison
from gabook.judge.ledger import Ledger


def clocks(main: pd.DataFrame, baseline: pd.DataFrame) -> page.Html:
    rows = [
        {
            "Method": NAMES[runs.method.iloc[0]],
            "Success": page.rate(runs.success),
            "Settles: as in the table": stats.mean(runs.generation),
            "Settles: generations": stats.mean(runs.settled),
            "Evaluations in a run": stats.mean(runs.nfev),
        }
        for runs in reversed(table_1_runs(main, baseline))
    ]
    return page.table(rows, "Means of the runs behind Table 1, by each count.")


def spending(main: pd.DataFrame) -> str:
    spent = main.groupby(["method", "instance"]).nfev.mean()
    factors = page.span(spent["impga"] / spent["bga"], lambda x: page.number(round(x, 1), 2))
    return f"With these settings IMPGA-GPS spends {factors} times the basic GA's evaluations."


def equal_budget(p: Parameters, runs: pd.DataFrame) -> page.Html:
    def row(group: pd.DataFrame) -> dict:
        within = page.rate(group.success & (group.nfev <= p.budget))
        return {"Runs": len(group), "Success in the budget": within} | tables.expected_costs(group)

    caption = (
        f"The same {p.budget:,} evaluations for both. "
        "The expected costs of IMPGA-GPS include what its runs spend beyond that."
    )
    return tables.by_group(
        runs.sort_values("instance", kind="stable"), ["instance", "method"], row, caption
    )


def per_evaluation(p: Parameters, runs: pd.DataFrame) -> str:
    versus = Comparison(runs, "method", new="impga", old="bga", per="instance")
    words = {"lower": "fewer", "higher": "more", "unclear": "no clear difference"}
    side = {key: words[name] for name, keys in versus.sides("nfev").items() for key in keys}
    shares = (
        f"{page.percent(ratio.value)} on instance {number} ({side[number]})"
        for number, ratio in versus.ratios("nfev").items()
    )
    return (
        f"Let the basic GA run for {p.budget:,} evaluations. As a share of its evaluations for "
        f"each success, IMPGA-GPS then needs {page.listing(shares)}."
    )


def stop_rule(p: Parameters, runs: pd.DataFrame) -> page.Html:
    rows = [
        {
            "Instance": number,
            "Ended before the last round": page.percent((group.rounds < p.max_generations).mean()),
            "At the minimum": page.percent((group.error <= p.tolerance).mean()),
            "Rounds": page.span(group.rounds),
            "Mean evaluations": round(group.nfev.mean(), -2),
        }
        for number, group in runs.groupby("instance")
    ]
    caption = f"{runs.trial.nunique()} runs on each instance that only the stop rule ends."
    return page.table(rows, caption)


def ideas_table(main: pd.DataFrame, ideas: pd.DataFrame) -> page.Html:
    return with_and_without(main, ideas).table(
        "The whole method's expected cost over its cost without one idea, from "
        f"{ideas.trial.nunique()} runs without. Below 1, the idea helps."
    )


def worth_of_ideas(main: pd.DataFrame, ideas: pd.DataFrame) -> str:
    """Which ideas clearly save evaluations, and which clearly cost them."""
    saving, costing = [], []
    for idea in ideas.without.unique():
        sides = with_and_without(main, ideas, idea).sides("nfev")
        saving += _where(IDEAS.get(idea, idea), sides["lower"])
        costing += _where(IDEAS.get(idea, idea), sides["higher"])
    return (
        f"Ideas that clearly save evaluations: {page.listing(saving)}. "
        f"Ideas that clearly cost more: {page.listing(costing)}."
    )


def _where(label: str, instances: list[int]) -> list[str]:
    if len(instances) == len(INSTANCES):
        return [f"{label} on both instances"]
    return [f"{label} on instance {number}" for number in instances]


def findings(
    p: Parameters, ledger: Ledger, main: pd.DataFrame, equal: pd.DataFrame, ideas: pd.DataFrame
) -> list[str]:
    success = main.groupby(["method", "instance"]).success.mean()
    new, old = (page.span(success[method], page.percent) for method in ("impga", "bga"))
    first, second = (page.number(ledger.estimate(f"impga.instance.{k}.rounds").value) for k in "12")
    return [
        f"Under our reading IMPGA-GPS finds the minimum in {new} of runs, and the basic GA in "
        f"{old}. That it does so more often: {ledger.in_words('impga.headline.success')}. "
        f"{ledger.across_readings('impga.headline.success')} {spending(main)}",
        per_evaluation(p, equal),
        f"The paper's runs settle after about five generations. Ours typically take {first} rounds "
        f"on instance 1 and {second} on instance 2, at {p.round_length} generations a round.",
        worth_of_ideas(main, ideas),
        "In generations, not rounds, that it settles sooner than the basic GA: "
        f"{ledger.in_words('impga.headline.generations')}.",
        f"Tables 1 and 2: {ledger.tally('impga.table1', 'impga.table2')}. Their single runs, "
        f"judged together: {ledger.tally('impga.jointly')}.",
    ]
