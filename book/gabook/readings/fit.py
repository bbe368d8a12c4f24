"""What a page says of the closest reading."""

from typing import Any

import pandas as pd

from gabook.display import page
from gabook.judge.verdicts import REPRODUCED
from gabook.readings.matrix import Matrix
from gabook.readings.rows import FATES, POST_HOC, counted, fates
from gabook.readings.space import PRIMARY, Reading


def _factor(misfit: float) -> str:
    return f"{misfit:.2f}" if misfit < 10 else page.number(misfit, 2)


def _choices(reading: Reading) -> str:
    return page.listing(f"“{each.label}”" for each in reading.departures)


def closest(matrix: Matrix, verdict: str) -> page.Html:
    """The reading, its test on functions that it was not chosen on, and the planted reading."""
    found, evidence = matrix.closest, matrix.evidence
    assert found and evidence

    def names(functions: Any) -> str:
        return page.listing(evidence.titles.get(each, each) for each in functions)

    rows = [
        {
            "Chosen on": names(each.chosen_on),
            "Departures from our reading": each.reading.label.replace(PRIMARY, "none"),
            "Scored on": names(each.scored_on),
            "Its misfit": _factor(each.misfit),
            "Ours": _factor(each.primary_misfit),
        }
        for each in found.checks
    ]
    result = (
        f"The closest reading departs from ours in {_choices(found.reading)}. Its misfit is "
        f"{_factor(found.misfit)}, and ours is {_factor(found.primary_misfit)}."
        if found.reading.departures
        else f"No reading is clearly closer than ours, whose misfit is {_factor(found.misfit)}."
    )
    caption = "The same search on part of the table, scored on the part that it did not see."
    headline = f"Under it, the verdict on the paper's main claim would be “{verdict}”."
    return page.say(result, headline) + page.table(rows, caption) + page.say(*_planted(matrix))


def _planted(matrix: Matrix) -> list[str]:
    found = matrix.closest
    assert found
    planted, recovered = found.planted.departures, found.recovered.departures
    missed = Reading(tuple(each for each in planted if each not in recovered))
    extra = Reading(tuple(each for each in recovered if each not in planted))
    faults = [f"missed {_choices(missed)}"] if missed.departures else []
    faults += [f"wrongly added {_choices(extra)}"] if extra.departures else []
    outcome = "recovered exactly that reading"
    if faults:
        right = len(planted) - len(missed.departures)
        outcome = f"found {page.some_of(right, len(planted))} choices. It {page.listing(faults)}"
    return [
        f"To test the search, we had our own code print a table under {_choices(found.planted)}.",
        f"Given only that table, the search {outcome}.",
        f"The planted reading's own misfit is {_factor(found.planted_misfit)}: that is what chance "
        "leaves when a reading is right.",
        "The search's choice fits no worse, so such a table cannot tell the two apart."
        if faults and found.recovered_misfit <= found.planted_misfit * 1.05
        else "",
    ]


def costs(rows: pd.DataFrame, ledger: Any, caption: str) -> page.Html:
    """Each printed cost, and the first of `FATES` under which it comes out."""
    shown = []
    for claim, fate in fates(rows).items():
        printed, own = ledger.claims.loc[claim], rows[rows.id == claim].assign(kind="statistic")
        own = own.assign(published=printed.published)
        (ours,) = own[own.reading == PRIMARY].itertuples()
        (nearest,) = own[own.reading.str.startswith(POST_HOC)].itertuples()
        holding = counted(own).verdict.tolist().count(REPRODUCED)
        shown.append(
            {
                "Cell": printed.quantity,
                "Paper": page.printed(printed.published),
                "Our reading": ours.measured,
                "Closest [95%]": page.measurement(nearest),
                "Reproduced under": f"only {holding} other" + "s" * (holding > 1)
                if fate == FATES[2]
                else fate,
            }
        )
    luck = "Among so many readings, a few match any one number by chance."
    return page.table(shown, caption) + page.say(tally(fates(rows), "printed costs"), luck)


def tally(found: pd.Series, what: str) -> str:
    ours, nearest, other, none = found.value_counts().reindex(FATES, fill_value=0)
    return (
        f"Of the {len(found)} {what}, our reading reproduces {ours}, the closest reading "
        f"{nearest} more, and some other reading {other} more. That leaves {none} under none that "
        "we tried."
    )


def finding(matrix: Matrix) -> str:
    found = matrix.closest
    assert found
    tests = ("neither of two", "one of two", "both")[sum(each.passed for each in found.checks)]
    return (
        "Our numbers typically differ from the printed ones by a factor of "
        f"{_factor(found.primary_misfit)}. The reading that fits best, which we found afterwards, "
        f"brings that to {_factor(found.misfit)}, and passes {tests} tests on functions "
        "that it was not chosen on."
    )
