"""A chapter's experiments and judges, under each reading of its paper."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from operator import itemgetter
from typing import Any

import pandas as pd

from gabook import published
from gabook.readings.bank import Bank, Make
from gabook.readings.space import Reading, Space
from gabook.trials.archive import Archive
from gabook.trials.design import Experiment

RESULTS = ("seed", "success", "error", "nit", "nfev")
EVERY = 10  # experiments, of which an archive's sample has one
Layout = Mapping[str, Sequence[Experiment]]


class Matrix:
    def __init__(
        self,
        chapter: str,
        lay_out: Callable[[Reading], Layout],
        *,
        keep: tuple[str, ...] = (),
        fewest_successes: int = 0,
        paper: str = "",
        topics: Sequence[str] = (),
        **spot_checks: Any,
    ) -> None:
        """`lay_out(reading)` gives the experiments by name, and `keep` names further results.

        An experiment stops after ten runs if they hold less than `fewest_successes`. A chapter that
        is not named after its `paper` says which that is. With `topics`, only those gaps vary, and
        their `single` alternatives are left out. `short` and `check_with` go to the `Archive`.
        """
        self.claims = published.claims(chapter)
        self.paper = published.paper(paper or chapter)
        gaps = [gap for gap in self.paper["gaps"] if not topics or gap["topic"] in topics]
        self.space, self.lay_out = Space(gaps, singles=not topics), cache(lay_out)
        self.fewest_successes = fewest_successes
        self.archive = Archive(
            f"readings/{chapter}", (), (*RESULTS, *keep), EVERY, explore=self.explore, **spot_checks
        )
        if paper:  # its trials are no searches, and have only the results that it names
            self.archive = replace(self.archive, results=("seed", *keep), loss=itemgetter(keep[-1]))

    def explore(self, make: Make | None = None) -> list[Experiment]:
        """Every experiment that it needs. Which those are depends on how earlier ones came out."""
        self.bank = Bank(self.archive, self.fewest_successes, make)
        self.readings = self.space.matrix()
        layouts = map(self.lay_out, self.readings)
        self.bank.fill([each for layout in layouts for own in layout.values() for each in own])
        return list(self.bank.asked.values())

    def runs(self, reading: Reading) -> dict[str, pd.DataFrame]:
        return {name: self.bank.runs(own) for name, own in self.lay_out(reading).items()}
