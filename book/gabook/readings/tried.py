"""A chapter's claims, judged under each reading, and what its page says of them."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from gabook.display import page, style
from gabook.judge import stats
from gabook.judge.ledger import NUMERIC, Ledger
from gabook.judge.verdicts import FAILED, INCONCLUSIVE, REPRODUCED
from gabook.readings import figures, fit, gaps
from gabook.readings.matrix import Matrix
from gabook.readings.rows import COLUMNS, POST_HOC, counted
from gabook.readings.space import PRIMARY


class Tried:
    def __init__(self, matrix: Matrix, judge: Callable, ledger: Ledger) -> None:
        """The counts go into `ledger`, whose own verdicts stand for the primary reading."""
        self.matrix, self.ledger = matrix, ledger
        others = {each.label: each for each in matrix.readings[1:]}
        if matrix.closest:
            others[POST_HOC + matrix.closest.reading.label] = matrix.closest.reading
        with stats.without_replays():
            ledgers = {label: matrix.judged(each, judge) for label, each in others.items()}
        tables = {label: each.rows() for label, each in ledgers.items()}
        ids = next(iter(tables.values())).query("kind != 'time'").id
        every = pd.concat({PRIMARY: ledger.rows()} | tables, names=["reading", None]).reset_index(0)
        every = every[every.id.isin(ids)]
        order = every.id.map({claim: place for place, claim in enumerate(ids)})
        self.rows = every.iloc[order.argsort(kind="stable")][COLUMNS].reset_index(drop=True)
        for name in NUMERIC[:3]:  # short, but for the digits of an exact value
            exact = self.rows.id.map(ledger.claims.kind) == "exact"
            short = self.rows[name].map("{:.6g}".format).astype(float)
            self.rows[name] = self.rows[name].where(exact | (self.rows.reading == PRIMARY), short)
        for claim, own in counted(self.rows).groupby("id"):
            ledger.count_readings(str(claim), own.verdict.tolist())

    def of(self, claim: str = "") -> pd.DataFrame:
        """A claim's counted rows, by reading. By default it is the paper's headline."""
        own = counted(self.rows[self.rows.id == (claim or self.matrix.paper["headline"])])
        return own.set_index(pd.Index(self.matrix.readings))

    def verdicts(self, *having: str, without: tuple[str, ...] = (), claim: str = "") -> set[str]:
        """Those under the readings that have all these alternatives, and none of those."""
        self.matrix.space.named(list(having))
        for label in without:
            self.matrix.space.named([label])
        chosen = set()
        for reading, verdict in self.of(claim).verdict.to_dict().items():
            labels = {each.label for each in reading.departures}
            if labels.issuperset(having) and labels.isdisjoint(without):
                chosen.add(verdict)
        return chosen

    def departs(self, *labels: str) -> bool:
        """Whether the closest reading has all these alternatives."""
        assert self.matrix.closest
        wanted = self.matrix.space.named(list(labels)).departures
        return all(each in self.matrix.closest.reading.departures for each in wanted)

    def validated(self) -> list[bool]:
        """For each half of the table, whether the other half's choice is nearer to it than ours."""
        assert self.matrix.closest
        return [each.passed for each in self.matrix.closest.checks]

    def curve(self, axis: str, caption: str, log: bool = True, claim: str = "") -> None:
        claim = claim or self.matrix.paper["headline"]
        rule = self.ledger.rules[claim]
        threshold = rule["below"] if "below" in rule else rule["above"]
        style.show(
            figures.curve(self.of(claim), self.matrix.space, threshold, axis, log),
            f"Each column is one reading. Above is its estimate with a 95% interval; below, dots "
            f"mark where it departs from ours. {caption}",
            "Estimates in rising order, over a grid that shows the choices of each reading.",
        )

    def summary(self, claim: str = "") -> page.Html:
        rows, space = self.of(claim), self.matrix.space
        holds, fails, rest = (sum(rows.verdict == v) for v in (REPRODUCED, FAILED, INCONCLUSIVE))
        which = "all" if len(rows) == len(space) else f"{len(rows)} of the"
        return page.say(
            f"We ran {which} {len(space):,} readings. The claim holds under {holds}, "
            f"fails under {fails} and is undecided under {rest}.",
            self._deciding_gap(rows),
        )

    def decider(self, claim: str = "") -> str:
        """The gap that most changes whether the claim holds or, if none does, the estimate."""
        return self._split(self.of(claim)).topic

    def _split(self, rows: pd.DataFrame) -> gaps.Split:
        same = (rows.verdict == REPRODUCED).nunique() == 1
        scores: Any = gaps.by_size(rows.measured) if same else gaps.by_verdict(rows.verdict)
        return gaps.splits(self.matrix.space, scores.to_dict())[0]

    def _deciding_gap(self, rows: pd.DataFrame) -> str:
        split, verdicts = self._split(rows), rows.verdict.to_dict()
        if len(holds := set(rows.verdict == REPRODUCED)) == 1:
            never = "No gap changes the verdict" if holds.pop() else "No choice makes it hold"
            return f"{never}. The estimate depends most on the gap “{split.topic}”."
        shares = (
            f"{sum(verdicts[r] == REPRODUCED for r in group)} of {len(group)} with "
            + (f"“{choice.name}”" if choice else "our choice")
            for choice, group in split.groups
        )
        return (
            f"The verdict depends most on the gap “{split.topic}”. Among the combinations it "
            f"holds under {page.listing(shares)}."
        )

    def counts(self) -> page.Html:
        """For a chapter with few claims under readings."""
        rows = [
            {"Claim": self.ledger.claims.quantity[claim], "Verdicts": page.tally(own)}
            for claim, own in counted(self.rows).assign(stability=1).groupby("id", sort=False)
        ]
        return page.table(rows, f"The verdicts under {len(self.matrix.readings)} readings.")

    def closest(self) -> page.Html:
        own = self.rows[self.rows.id == self.matrix.paper["headline"]]
        verdict = own.verdict[own.reading.str.startswith(POST_HOC)].item()
        return fit.closest(self.matrix, verdict)

    def costs(self, caption: str) -> page.Html:
        return fit.costs(self.rows, self.ledger, caption)

    def finding(self) -> str:
        return fit.finding(self.matrix)


class Untried(Tried):
    """Stands in where the archive was made with other settings than the reader's."""

    def __init__(self) -> None:
        self.rows = pd.DataFrame(columns=COLUMNS)

    def __bool__(self) -> bool:
        return False

    def curve(self, *_: Any, **__: Any) -> None:
        pass

    def summary(self, *_: Any, **__: Any) -> page.Html:
        return page.say(
            "We ran the other readings with the book's settings only, and leave them out here."
        )

    counts = summary

    def closest(self, *_: Any, **__: Any) -> Any:
        return None

    costs = closest

    def finding(self) -> str:
        return ""
