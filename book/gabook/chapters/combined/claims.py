"""What each part of the combined method adds."""

from gabook.chapters.suites import bbob, claims, results
from gabook.chapters.suites.results import Tables
from gabook.display import page
from gabook.judge import stats


def gains(tables: Tables, dimension: int | None = None) -> dict[str, stats.Estimate]:
    """For each part, the share of BBOB targets with it minus the share without."""
    return {
        part: results.lead(tables["bbob/combined"], tables[f"bbob/no_{part}"], dimension)
        for part in results.entrants(tables, "bbob/no_")
    }


def niching_table(tables: Tables) -> page.Html:
    parts = results.entrants(tables, "niching/no_")
    names = {"nothing": "combined", **{part: f"no_{part}" for part in parts}}
    rows = []
    for part, name in names.items():
        runs = tables[f"niching/{name}"]
        runs = runs[runs.problem.isin(tables[f"niching/no_{parts[0]}"].problem)]
        ratios = results.score(runs).groupby(runs.problem).mean()
        shown = {f"F{problem}": f"{ratio:.2f}" for problem, ratio in ratios.items()}
        count = len(runs) // len(ratios)
        rows.append({"Switched off": part, "Runs": count, **shown, "Mean": f"{ratios.mean():.2f}"})
    return page.table(rows, "Peak ratios on five problems of the niching suite.")


def verdicts(tables: Tables) -> list[str]:
    found = dict(sorted(gains(tables).items(), key=lambda item: -item[1].value))
    groups = {
        "Over all dimensions of BBOB, these parts add to the share of targets": [
            part for part, gain in found.items() if gain.low > 0
        ],
        "We cannot tell the effect of these from zero": [
            part for part, gain in found.items() if gain.low <= 0 <= gain.high
        ],
        "These lower the share": [part for part, gain in found.items() if gain.high < 0],
    }
    return [
        f"{text}: {page.listing(f'{p} ({claims.signed(found[p].value)})' for p in parts)}."
        for text, parts in groups.items()
        if parts
    ]


def findings(tables: Tables) -> list[str]:
    leads = [
        results.lead(tables["bbob/combined"], tables["bbob/cmaes"], d) for d in bbob.DIMENSIONS
    ]
    return [
        "Its share of BBOB's targets minus that of CMA-ES with restarts is "
        f"{page.listing(claims.signed(lead.value) for lead in leads)} in 2, 5 and 10 variables.",
        *verdicts(tables),
    ]
