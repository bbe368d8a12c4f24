"""The search for the reading that comes nearest to a printed table."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gabook.readings.bank import Bank
from gabook.readings.space import Reading, Space
from gabook.trials.design import Experiment

PRICE = 0.02  # a departure must bring the typical number 2% nearer, or it is only fitted to noise
STARTS = 3  # two choices can offset each other, and single swaps cannot leave such a pair
HOPELESS = 3  # a choice is left out if, all over the matrix, it has this many times the best misfit
RAREST_SUCCESS = 0.05
Layout = Mapping[str, Sequence[Experiment]]
Table = dict[Any, dict[str, float]]  # for each function, its numbers by the claim's id


@dataclass(frozen=True)
class Evidence:
    """What a paper's table says, and how to work out the same numbers from our runs."""

    numbers: Callable[..., dict[str, float]]  # from one function's runs, by the names in `tables`
    tables: Sequence[str]
    halves: tuple[Sequence[Any], Sequence[Any]]  # of the functions
    runs: int  # for each reading that the search visits
    paper_runs: int
    per: str = "function"
    shifts: Mapping[str, float] = field(default_factory=dict)  # make a number positive
    weight: Callable[[str], float] = lambda claim: 1
    titles: Mapping[Any, str] = field(default_factory=dict)  # the functions' names, by label


class Check(NamedTuple):
    """A reading chosen on some functions, with its misfit and the primary's on the others."""

    chosen_on: Sequence[Any]
    scored_on: Sequence[Any]
    reading: Reading
    misfit: float
    primary_misfit: float

    @property
    def passed(self) -> bool:
        return self.misfit < 0.9 * self.primary_misfit


class Outcome(NamedTuple):
    reading: Reading
    misfit: float
    primary_misfit: float
    checks: list[Check]
    planted: Reading
    recovered: Reading
    planted_misfit: float  # of the planted reading itself: what chance alone gives
    recovered_misfit: float


def cost(runs: pd.DataFrame, column: str) -> float:
    """The expected cost of a success, kept finite. With no failure it is the mean."""
    return max(runs[column].mean(), 0.5) / max(runs.success.mean(), RAREST_SUCCESS)


class Search:
    def __init__(
        self, space: Space, lay_out: Callable[[Reading], Layout], evidence: Evidence, bank: Bank
    ) -> None:
        self.space, self.lay_out, self.evidence, self.bank = space, lay_out, evidence, bank
        self.functions = [*evidence.halves[0], *evidence.halves[1]]
        self._starts = space.matrix()
        self._tables: dict[Reading, Table] = {}

    def run(self, printed: Callable[[str], float], planted: Reading) -> Outcome:
        primary, every = Reading(), self.functions
        paper = {f: {i: printed(i) for i in own} for f, own in self.table(primary, every).items()}
        checks = []
        for chosen_on, scored_on in (self.evidence.halves, self.evidence.halves[::-1]):
            found = self.nearest({f: paper[f] for f in chosen_on})
            unseen = {f: paper[f] for f in scored_on}
            misfits = self.misfit(found, unseen), self.misfit(primary, unseen)
            checks.append(Check(chosen_on, scored_on, found, *misfits))
        found = self.nearest(paper)

        own = {f: self._numbers(planted, f, as_printed=True) for f in every}
        recovered = self.nearest(own)
        on_paper = self.misfit(found, paper), self.misfit(primary, paper)
        on_own = self.misfit(planted, own), self.misfit(recovered, own)
        return Outcome(found, *on_paper, checks, planted, recovered, *on_own)

    def nearest(self, target: Table) -> Reading:
        """From each of the matrix's nearest readings, make the best swap until none helps."""

        def ranked(readings: list[Reading]) -> list[Reading]:
            self._fill(readings, list(target))
            return sorted(
                readings, key=lambda r: np.log(self.misfit(r, target)) + PRICE * len(r.departures)
            )

        starts, ends = ranked(self._starts), []
        fair = HOPELESS * self.misfit(starts[0], target)
        hopeful = {c.label for r in starts if self.misfit(r, target) < fair for c in r.departures}

        def swaps(reading: Reading) -> list[Reading]:
            every = self.space.swaps(reading)
            return [r for r in every if hopeful.issuperset(c.label for c in r.departures)]

        for current in starts[:STARTS]:
            while (better := ranked([current, *swaps(current)])[0]) != current:
                current = better
            ends.append(current)
        return ranked(ends)[0]

    def misfit(self, reading: Reading, target: Table) -> float:
        """The typical factor between the reading's numbers and the target's: 1 is a match."""
        ours, shift = self.table(reading, list(target)), self.evidence.shifts.get
        ratios = [
            (ours[f][i] + shift(i, 0)) / (value + shift(i, 0))
            for f, numbers in target.items()
            for i, value in numbers.items()
        ]
        weights = [self.evidence.weight(i) for numbers in target.values() for i in numbers]
        return float(np.exp(np.average(np.abs(np.log(ratios)), weights=weights)))

    def table(self, reading: Reading, functions: Sequence[Any]) -> Table:
        known = self._tables.setdefault(reading, {})
        known.update({f: self._numbers(reading, f) for f in functions if f not in known})
        return {f: known[f] for f in functions}

    def _fill(self, readings: list[Reading], functions: list[Any]) -> None:
        """All at once, so that the workers have enough to do."""
        new = [(r, f) for r in readings for f in functions if f not in self._tables.get(r, {})]
        self.bank.fill([e for pair in new for own in self._layout(*pair).values() for e in own])

    def _numbers(self, reading: Reading, function: Any, as_printed: bool = False) -> dict:
        """`as_printed` is a study of the paper's size, with seeds that the search never sees."""
        tables = {}
        for name, own in self._layout(reading, function).items():
            own = [replace(e, runs=self.evidence.paper_runs) for e in own] if as_printed else own
            tables[name] = self.bank.runs(own, draw=int(as_printed))
        return self.evidence.numbers(**tables)

    def _layout(self, reading: Reading, function: Any) -> Layout:
        whole, evidence = self.lay_out(reading), self.evidence
        found = {
            name: [
                replace(each, runs=min(each.runs, evidence.runs))
                for each in whole[name]
                if each.labels[evidence.per] == function
            ]
            for name in evidence.tables
        }
        return {name: own for name, own in found.items() if own}
