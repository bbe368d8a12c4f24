"""A chapter's experiments and judges, under each reading of its paper."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from operator import itemgetter
from typing import Any

import pandas as pd

from gabook import published
from gabook.judge.ledger import Ledger
from gabook.readings.bank import Bank, Make
from gabook.readings.closest import Evidence, Layout, Outcome, Search
from gabook.readings.space import Reading, Space
from gabook.trials.archive import Archive
from gabook.trials.design import Experiment

RESULTS = ("seed", "success", "error", "nit", "nfev")


class Matrix:
    def __init__(
        self,
        chapter: str,
        lay_out: Callable[[Reading], Layout],
        evidence: Evidence | None = None,
        keep: tuple[str, ...] = (),
        fewest_successes: int = 0,
        paper: str = "",
    ) -> None:
        """`lay_out(reading)` gives the experiments by name, and `keep` names further results.

        An experiment stops after ten runs if they hold less than `fewest_successes`. A chapter that
        is not named after its `paper` says which that is.
        """
        self.claims, self.evidence = published.claims(chapter), evidence
        self.paper = published.paper(paper or chapter)
        self.space, self.lay_out = Space(self.paper["gaps"]), cache(lay_out)
        self.fewest_successes = fewest_successes
        self.archive = Archive(f"readings/{chapter}", (), (*RESULTS, *keep), explore=self.explore)
        if paper:  # its trials are no searches, and have only the results that it names
            self.archive = replace(self.archive, results=("seed", *keep), loss=itemgetter(keep[-1]))
        self.closest: Outcome | None = None

    def explore(self, make: Make | None = None) -> list[Experiment]:
        """Every experiment that it needs. Which those are depends on how earlier ones came out."""
        self.bank = Bank(self.archive, self.fewest_successes, make)
        self.readings = self.space.matrix()
        self._fill(*self.readings)
        if self.evidence:
            search = Search(self.space, self.lay_out, self.evidence, self.bank)
            printed = Ledger(self.claims).printed
            self.closest = search.run(printed, self.space.named(self.paper["planted"]))
            self._fill(self.closest.reading)
        return list(self.bank.asked.values())

    def runs(self, reading: Reading) -> dict[str, pd.DataFrame]:
        return {name: self.bank.runs(own) for name, own in self.lay_out(reading).items()}

    def judged(self, reading: Reading, judge: Callable[..., Any]) -> Ledger:
        ledger = Ledger(self.claims)
        judge(ledger, **self.runs(reading))
        return ledger

    def _fill(self, *readings: Reading) -> None:
        self.bank.fill([e for r in readings for own in self.lay_out(r).values() for e in own])
