"""Success and wins as the budget grows. Each budget has runs of its own."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gabook.contents import PAPERS
from gabook.display import page, plots, style
from gabook.display.style import NAMES
from gabook.judge.effects import Effect, compare, outcomes

RIVAL = "de_plain"
BUDGET = "Evaluations allowed for each variable"


class Curves:
    def __init__(self, runs: pd.DataFrame, usual: int) -> None:
        """The column `budgets` says how many times the `usual` evaluations a run had."""
        runs = runs.assign(budget=runs.budgets.astype(float) * usual)
        self.budgets = sorted(runs.budget.unique())
        self._outcomes = {key: outcomes(own) for key, own in runs.groupby(["budget", "method"])}
        rates = runs.groupby(["budget", "method", "function"]).success.mean()
        self.success = rates.groupby(["budget", "method"]).mean().unstack()  # each function alike

    def duel(self, method: str, opponent: str, budget: float) -> Effect:
        return compare(self._outcomes[budget, method], self._outcomes[budget, opponent])

    def wins(self, method: str, opponent: str) -> dict[float, Effect]:
        return {budget: self.duel(method, opponent, budget) for budget in self.budgets}

    def sides(self, method: str, opponent: str) -> list[int]:
        return [effect.side for effect in self.wins(method, opponent).values()]


def draw_success(axes: Axes, curves: Curves, methods: list[str]) -> None:
    for method in methods:
        rates = 100 * curves.success[method]
        axes.plot(rates, marker="o", markersize=3, **_line(method))
    axes.set_ylim(-3, 103)
    plots.log_axes(axes, "x", 3)


def _line(method: str) -> dict:
    return style.line(method) | ({"color": style.INK, "linewidth": 2.4} if method == RIVAL else {})


def figure(curves: Curves) -> Figure:
    """A row for each paper: how often each side succeeds, and the method's share of wins."""
    drawn, grid = style.panels(len(PAPERS), 2, 0.9 + 1.45 * len(PAPERS), sharex=True, sharey=True)
    for (left, right), (method, baseline) in zip(grid, PAPERS.items(), strict=True):
        opponents = [baseline, RIVAL] if baseline else [RIVAL]
        draw_success(left, curves, [method, *opponents])
        for opponent in opponents:
            shares = {b: each.wins.times(100) for b, each in curves.wins(method, opponent).items()}
            plots.estimates(right, shares, **_line(opponent))
        right.axhline(50, color=style.GREY, linewidth=1)
        left.set_title(f"{NAMES[method]}: success, %")
        right.set_title("Its share of wins, %")
    drawn.supxlabel(BUDGET)
    return drawn


def table(curves: Curves) -> page.Html:
    def cell(method: str, opponent: str | None, budget: float) -> page.Html:
        if opponent is None:
            return page.Html("–")
        return page.Html("{}<br><small>which succeeds in {}</small>").format(
            page.interval(curves.duel(method, opponent, budget).wins, page.percent),
            page.percent(curves.success[opponent][budget]),
        )

    rows = [
        {
            "Method": NAMES[method],
            "Budget": budget,
            "Success": page.percent(curves.success[method][budget]),
            "Wins against its baseline": cell(method, baseline, budget),
            "Wins against SciPy's default": cell(method, RIVAL, budget),
        }
        for method, baseline in (PAPERS | {"combined": None}).items()
        for budget in curves.budgets
    ]
    return page.grouped(rows, "Each method at each budget, in evaluations for each variable.")


def sentence(curves: Curves, method: str) -> str:
    """How the method fares against its baseline at the two ends."""
    baseline, said = str(PAPERS[method]), []
    for budget in (curves.budgets[0], curves.budgets[-1]):
        new, old = (page.percent(curves.success[each][budget]) for each in (method, baseline))
        wins = page.percent(curves.duel(method, baseline, budget).wins.value)
        said.append(f"at {page.number(budget)} it succeeds in {new} against {old}, and wins {wins}")
    return f"{NAMES[method]} against its baseline: {'; '.join(said)}."
