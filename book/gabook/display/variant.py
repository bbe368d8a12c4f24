"""A reader's variant beside the printed values, our method and our baseline."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from gabook.display import export, page
from gabook.display.plots import CLOCKS
from gabook.display.style import NAMES
from gabook.judge import stats, variant


class Measure(NamedTuple):
    """A column of the paper's table."""

    title: str
    of: Callable[[pd.DataFrame], Any]
    printed: Mapping[tuple[str, str], str] = {}  # by function and method


SUCCESS = Measure("Success", lambda runs: page.rate(runs.success))
GENERATIONS = Measure("Mean generations", lambda runs: stats.mean(runs.nit))
TOO_FEW = "beyond telling from so few runs"
CAUTION = (
    "The variant changes no verdict of this chapter, and is not timed. Its own settings count too: "
    "to see what an edit did, also run the code without it."
)


class Beside:
    """Both frames have a column `function`. `ours` holds the paper's method and its baseline."""

    def __init__(self, ours: pd.DataFrame, yours: pd.DataFrame) -> None:
        self.name = yours.method.iloc[0]
        self.yours = dict(list(yours.groupby("function", sort=False)))
        self.ours = dict(list(ours.groupby(["function", "method"])))
        self.rivals = list(ours.method.unique())
        self.costs = [cost for cost in CLOCKS if yours[cost].notna().all()]
        self.sides = {
            (rival, measure, function): side
            for rival in self.rivals
            for function in self.yours
            for measure, side in self._judged(function, rival).items()
        }

    def _judged(self, function: Any, rival: str) -> dict[str, str]:
        pair = self.yours[function], self.ours[function, rival]
        count = len(self.yours)
        if not variant.can_tell(*pair, count):
            return dict.fromkeys(self.costs, TOO_FEW)
        if not any(runs.success.any() for runs in pair):
            return {"error": variant.error_side(*pair, count)}
        sides = {cost: variant.cost_side(*pair, cost, count) for cost in self.costs}
        if (side := variant.success_side(*pair, count)) != variant.UNCLEAR:
            sides["success"] = side
        return sides

    def sentences(self) -> list[str]:
        return [self._against(rival) for rival in self.rivals]

    def _against(self, rival: str) -> str:
        costs_by_places: dict[str, list[str]] = {}
        for cost in self.costs:
            if places := self._places(rival, cost):
                costs_by_places.setdefault(places, []).append(CLOCKS[cost].lower())
        said = [f"{self.name} against {NAMES[rival]}:"]
        if places := self._places(rival, "success"):
            said.append(f"Its success rate is {places}.")
        for places, costs in costs_by_places.items():
            said.append(f"Its expected {page.listing(costs)} are {places}.")
        if places := self._places(rival, "error"):
            said.append(f"Where neither ever succeeds, its final errors are {places}.")
        return " ".join(said)

    def _places(self, rival: str, measure: str) -> str:
        """Such as 'clearly lower on Easom; not clearly different on Branin'."""
        parts = []
        for side in (variant.LOWER, variant.HIGHER, variant.UNCLEAR, TOO_FEW):
            on = [each for each in self.yours if self.sides.get((rival, measure, each)) == side]
            if len(on) == len(self.yours):
                return f"{side} on every function" if len(on) > 1 else side
            if on:
                parts.append(f"{side} on {page.listing(on)}")
        return "; ".join(parts)

    def results(self, measures: Sequence[Measure]) -> list[dict[str, Any]]:
        rows = []
        for function, yours in self.yours.items():
            entrants = [(rival, self.ours[function, rival]) for rival in self.rivals]
            for method, runs in [*entrants, (self.name, yours)]:
                row = {"Function": function, "Method": NAMES[method], "Runs": len(runs)}
                for measure in measures:
                    if measure.printed:
                        printed = measure.printed.get((function, method), "–")
                        row[f"{measure.title}, printed"] = page.printed(printed)
                    row[measure.title] = measure.of(runs)
                row["Expected evaluations"] = stats.expected_cost(runs, "nfev")
                rows.append(row)
        return rows

    def ratios(self) -> list[dict[str, Any]]:
        rows = []
        for function, yours in self.yours.items():
            for rival in self.rivals:
                row = {"Function": function, "Against": NAMES[rival]}
                for cost in self.costs:
                    row[CLOCKS[cost]] = stats.cost_ratio(yours, self.ours[function, rival], cost)
                    side = self.sides.get((rival, cost, function), "neither succeeds")
                    row[f"{CLOCKS[cost]} are"] = side
                rows.append(row)
        return rows

    def section(
        self, chapter: str, measures: Sequence[Measure], rule: str, notice: str
    ) -> page.Html:
        """`rule` says when the variant succeeds and fails."""
        caption = (
            f"{self.name} beside the paper, with 95% intervals. An expected cost is all that the "
            "runs spent, for each success."
        )
        results = export.table(f"{chapter}-variant", self.results(measures), caption, notice=notice)
        caption = (
            f"The expected cost of {self.name} over each rival's, with 95% intervals. A difference "
            f"is clear at p < {variant.ALARM / len(self.yours):.2g} in a permutation test, "
            "which allows for the number of functions and can be stricter than the intervals."
        )
        name = f"{chapter}-variant-ratios"
        ratios = export.table(name, self.ratios(), caption, folded=True, notice=notice)
        clock = "" if "nit" in self.costs else "This one never yields, so it has no generations."
        return (
            page.Html('<h3 id="your-variant">Your variant</h3>')
            + page.say(rule, clock, CAUTION)
            + page.bullets(self.sentences())
            + results
            + ratios
        )
