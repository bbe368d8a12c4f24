"""A comparison as a page shows it."""

from matplotlib.figure import Figure

from gabook.display import dots, page
from gabook.display.style import NAMES
from gabook.judge import comparison, stats

COSTS = {"evolutions": "Evolutions", "nit": "Generations", "nfev": "Evaluations"}


class Comparison(comparison.Comparison):
    """With sentences, a figure and a table."""

    def in_words(self, cost: str) -> str:
        """Such as 'lower on Branin and Easom, but higher on Griewank'."""
        found = self.sides(cost)
        found["not clearly different"] = found.pop("unclear")
        *first, last = (f"{side} on {page.listing(keys)}" for side, keys in found.items() if keys)
        return f"{'; '.join(first)}; and {last}" if first[1:] else ", but ".join([*first, last])

    def counted(self, cost: str) -> str:
        """Such as 'clearly lower in 5 of 7, and clearly higher in 1'."""
        lower, higher, _ = map(len, self.sides(cost).values())
        return f"clearly lower in {lower} of {len(self.pairs)}, and clearly higher in {higher}"

    def plot(self, axis: str, *costs: str) -> Figure:
        """The ratios as dots with intervals: of these costs, or of generations and evaluations."""
        names = COSTS | {"seconds": "Time"}
        return dots.dots(
            {names[each]: self.ratios(each) for each in costs or ("nit", "nfev")}, axis
        )

    def table(self, caption: str) -> page.Html:
        rows = []
        for key, (first, second) in self.pairs.items():
            names = key if isinstance(key, tuple) else [key]
            row = dict(zip(map(str.capitalize, self.per), names, strict=True))
            for side, runs in ((self.new, first), (self.old, second)):
                heading = "Success" if side is None else f"Success, {NAMES[side]}"
                row[heading] = page.percent(runs.success.mean())
            for cost in [cost for cost in COSTS if cost in first]:
                row[f"{COSTS[cost]}, ratio"] = stats.cost_ratio(first, second, cost)
            rows.append(row)
        return page.grouped(rows, caption)
