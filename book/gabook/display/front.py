"""What the first page and the README say: the conclusion, and three answers for each paper."""

from typing import Any, NamedTuple

import pandas as pd

from gabook import published
from gabook.chapters import PAPERS
from gabook.chapters.fair_test import claims as fair_test
from gabook.chapters.fair_test.trials import ORIGINAL, ROTATED
from gabook.display import page
from gabook.judge.ledger import is_ours
from gabook.judge.verdicts import CLOSE, FAILED, INCONCLUSIVE, REPRODUCED
from gabook.readings.rows import FATES, fates
from gabook.trials.archive import Archive

QUESTIONS = ("Does its claim hold?", "Do its numbers come out?", "Does it help at equal cost?")
YES_OR_NO = {REPRODUCED: "Yes", FAILED: "No", INCONCLUSIVE: "Undecided"}
OURS = "Our own tests"
FRAGILE = "Yes, but fragile"
UNMOVED = "Yes, on the original functions"
DEPENDS = "It depends"
HELPS = {1: "Yes", 0: "Not clearly", -1: "No"}


class Answer(NamedTuple):
    short: str
    why: str


class Paper(NamedTuple):
    key: str
    name: str
    claim: str
    answers: tuple[Answer, Answer, Answer]  # to the three questions


def duels() -> fair_test.Duels:
    ours = Archive("fair-test/combined").table.assign(method="combined")
    runs = pd.concat([Archive("fair-test").table, ours, Archive("fair-test/rivals").table])
    if lacking := PAPERS.keys() - set(runs.method):
        raise ValueError(f"run `gacore archive fair-test`: it lacks {page.listing(lacking)}")
    return fair_test.duels(runs)


def papers(ledger: pd.DataFrame, duels: fair_test.Duels) -> list[Paper]:
    rows = {row.id: row for row in ledger.itertuples()}
    found = []
    for key, paper in published.papers().items():
        own = ledger[ledger.paper == key]
        answers = _holds(paper, rows), _numbers(paper, own), _helps(key, paper, rows, duels)
        found.append(Paper(key, paper["name"], paper["claim"], answers))
    return found


def _holds(paper: dict, rows: dict[str, Any]) -> Answer:
    row = rows[paper["headline"]]
    short, why = YES_OR_NO[row.verdict], f"{paper['measure']}: {page.measurement(row).striptags()}."
    if row.verdict == INCONCLUSIVE and "if_undecided" in paper:
        why = paper["if_undecided"]
    why += f" It holds under {row.readings_reproduced:.0f} of {row.readings:.0f} readings."
    if short == "Yes" and row.readings_reproduced < row.readings / 2:
        short = FRAGILE
    return Answer(f"{short}, borderline" if page.is_borderline(row) else short, why)


def _numbers(paper: dict, own: pd.DataFrame) -> Answer:
    cells = own[_in_a_table(own) & (own.kind != "time")].verdict
    groups = own[own.id.str.contains(".jointly.", regex=False)].verdict == REPRODUCED
    why = [paper.get("on_its_numbers", "")]
    if near := (cells == CLOSE).sum():
        why.insert(0, f"{near} more are within a factor of 2.")
    if len(groups):
        why.append(f"Of {len(groups)} groups of runs judged together, {groups.sum()} come out.")
    return Answer(f"{(cells == REPRODUCED).sum()} of {len(cells)}", " ".join(filter(None, why)))


def _helps(key: str, paper: dict, rows: dict[str, Any], duels: fair_test.Duels) -> Answer:
    if baseline := PAPERS[key]:
        effect, moved = duels[ORIGINAL, key, baseline], duels[ROTATED, key, baseline]
        why = (
            f"It wins {page.as_text(effect.wins)} of runs against its own baseline, and "
            f"{page.as_text(moved.wins)} with the functions moved and rotated."
        )
        return Answer(UNMOVED if effect.side > 0 >= moved.side else HELPS[effect.side], why)
    own_test = paper["at_equal_cost"]
    row = rows[own_test["row"]]
    short = HELPS[{REPRODUCED: 1, FAILED: -1}.get(row.verdict, 0)]
    if short == HELPS[-1] and row.readings_reproduced:
        short = DEPENDS
    return Answer(
        short,
        f"{own_test['measure']}: {page.measurement(row).striptags()}. It is clearly cheaper under "
        f"{row.readings_reproduced:.0f} of {row.readings:.0f} readings.",
    )


def _in_a_table(ledger: pd.DataFrame) -> pd.Series:
    return ledger.id.str.contains(r"\.table\d")


def conclusion(readings: pd.DataFrame, found: list[Paper], duels: fair_test.Duels) -> list[str]:
    def named(question: int, short: str) -> list[str]:
        return [each.name for each in found if each.answers[question].short.startswith(short)]

    def who_beats(names: list[str]) -> str:
        if not names:
            return "none of them clearly beats"
        return f"only {page.listing(names)} clearly {'beats' if len(names) == 1 else 'beat'}"

    outcomes = {"Yes": "holds for", "No": "fails for", "Undecided": "is undecided for"}
    claims = [f"{text} {page.listing(named(0, s))}" for s, text in outcomes.items() if named(0, s)]
    costs = fates(readings)
    costs = costs[costs.index.str.contains(published.MEAN_COSTS)].value_counts()
    ours, closest, other, none = costs.reindex(FATES, fill_value=0)
    ahead = [each.name for each in found if duels[ORIGINAL, each.key, "de_plain"].side > 0]
    on_own_terms = f"On each paper's own terms, as we read it, the main claim {'; '.join(claims)}."
    for name in named(0, FRAGILE):
        on_own_terms += f" Under most other readings of its paper, we cannot confirm {name}'s."
    open_ = "".join(
        f" {name}'s lead is no longer clear once the test functions are moved and rotated."
        for name in named(2, UNMOVED)
    )
    open_ += "".join(
        f" Whether {name}'s idea helps depends on how its paper is read."
        for name in named(2, DEPENDS)
    )
    return [
        f"Given the same number of evaluations, {who_beats(named(2, 'Yes'))} the same algorithm "
        f"without its new ideas, and {who_beats(ahead)} SciPy's differential evolution with its "
        f"default settings, restarted.{open_}",
        on_own_terms,
        f"Of the {costs.sum()} mean costs that the papers print, {ours} come out under our "
        f"readings, and {closest} more under the readings that fit their tables best. Another "
        f"{other} match only here and there, and {none} under no reading that we tried.",
    ]


def glance(found: list[Paper]) -> page.Html:
    answer = page.Html("<div><small>{}</small> <b>{}.</b> <small>{}</small></div>")
    line = page.Html('<li><p><b>{}</b> {}</p><div class="answers">{}</div></li>')
    items = []
    for each in found:
        answers = (answer.format(q, *a) for q, a in zip(QUESTIONS, each.answers, strict=True))
        link = page.link(f"{each.key}.html", each.name)
        items.append(line.format(link, each.claim, page.Html("").join(answers)))
    return page.Html('<ul class="glance">{}</ul>').format(page.Html("").join(items))


def tallies(ledger: pd.DataFrame) -> page.Html:
    kinds = {
        "exact": "exact values",
        "statistic": "results of runs",
        "comparison": "comparisons",
        "time": "times",
    }
    places = _in_a_table(ledger).map({True: "Table cells", False: "Claims in the text"})
    groups = (places + ": " + ledger.kind.map(kinds)).mask(ledger.source.map(is_ours), OURS)
    names = sorted(set(groups), key=lambda name: (name == OURS, not name.startswith("Table"), name))
    shown = [{"Rows": name, "Verdicts": page.tally(ledger[groups == name])} for name in names]
    caption = (
        "The ledger's rows by kind. Many cells of one table rest on the same runs, so their count "
        "is no score. Our own tests count neither for a paper nor against it."
    )
    return page.table(shown, caption, folded=False)
