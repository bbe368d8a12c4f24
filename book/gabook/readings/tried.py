"""A chapter's claims, judged under each reading."""

from collections.abc import Callable

import pandas as pd

from gabook.judge import stats
from gabook.judge.ledger import Ledger
from gabook.judge.verdicts import UNTESTABLE
from gabook.readings.matrix import Matrix
from gabook.readings.rows import COLUMNS, under
from gabook.readings.space import PRIMARY


class Tried:
    def __init__(
        self, matrix: Matrix, judge: Callable, ledger: Ledger, works: Callable | None = None
    ) -> None:
        """The counts go into `ledger`, whose own verdicts stand for the primary reading.

        `works(runs)` says whether the algorithms succeed in the grid `main`, as the paper's did.
        A reading under which they do not is another program, and cannot test a comparison.
        """
        self.matrix, self.ledger = matrix, ledger
        self.works: dict[str, bool] = {}
        tables = []
        for reading in matrix.readings:
            runs = matrix.runs(reading)
            self.works[reading.label] = works is None or works(runs["main"])
            if reading.departures:
                other = Ledger(matrix.claims)
                with stats.without_replays():
                    judge(other, **runs)
                rows = under(reading.label, other)
                if not self.works[reading.label]:
                    rows.loc[rows.kind == "comparison", "verdict"] = UNTESTABLE
                tables.append(rows)
        ids = list(tables[0].id)
        ours = ledger.rows().assign(reading=PRIMARY)
        every = pd.concat([ours[ours.id.isin(ids)], *tables])[COLUMNS]
        order = every.id.map(ids.index).argsort(kind="stable")
        self.rows = every.iloc[order].reset_index(drop=True)
        for claim, own in self.rows.groupby("id"):
            ledger.count_readings(str(claim), own.verdict.tolist())

    def of(self, claim: str = "") -> pd.DataFrame:
        """A claim's rows, by reading. By default it is the paper's headline."""
        own = self.rows[self.rows.id == (claim or self.matrix.paper["headline"])]
        return own.set_index(pd.Index(self.matrix.readings))

    def alone(self, label: str, claim: str = "") -> pd.Series:
        """The claim's row when this one alternative departs from our reading."""
        return self.of(claim).set_index("reading").loc[label]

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
