"""The figures of the fair test."""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gabook.chapters.fair_test.claims import Duels, ranking, title
from gabook.chapters.fair_test.trials import PLACEMENTS, ROTATED, move
from gabook.display import plots, style
from gacore.problems import PROBLEMS

MOST_COLUMNS = 5


def placements(names: list[str], seed: int) -> Figure:
    """Functions of two variables only; if none is in the test, Rosenbrock's."""
    shown = [name for name in names if len(PROBLEMS[name].bounds) == 2] or ["rosenbrock"]
    shown, rng = shown[:MOST_COLUMNS], np.random.default_rng(seed)
    figure, grid = style.panels(2, len(shown), 3.5, squeeze=False)
    for (top, bottom), name in zip(grid.T, shown, strict=True):
        problem = PROBLEMS[name]
        moved = move(problem, True, rng)
        plots.contour(top, problem)
        plots.contour(bottom, replace(problem, _over_rows=lambda rows, f=moved: f(rows.T)))
        for axes, point in ((top, moved.anchor), (bottom, moved.optimum)):
            axes.plot(*point, "+", color=style.RED, markersize=9, markeredgewidth=2)
            axes.set(xticks=[], yticks=[])
        top.set_title(title(name))
    return figure


def solved(runs: pd.DataFrame) -> Figure:
    figure, row = style.panels(1, 2, 4.3, sharey=True)
    ticks = np.geomspace(runs.nfev.min(), runs.nfev.max() + 1, 300)
    for axes, placement in zip(row, PLACEMENTS, strict=True):
        for method, own in runs[runs.placement == placement].groupby("method", sort=False):
            done = np.sort(own.nfev[own.success]).searchsorted(ticks, "right")
            axes.plot(ticks, 100 * done / len(own), **style.line(method))
        axes.set(title=placement, xlabel="Evaluations", ylim=(-2, 102))
        plots.log_axes(axes, "x")
    row[0].set_ylabel("Runs that have succeeded, %")
    style.legend(figure)
    return figure


def success_by_function(runs: pd.DataFrame) -> Figure:
    names, methods = runs.function.unique(), list(runs.method.unique())
    rates = 100 * runs.groupby(["placement", "function", "method"]).success.mean()
    figure, column = style.panels(2, 1, 2 + 0.42 * len(names), sharex=True)
    for axes, placement in zip(column, PLACEMENTS, strict=True):
        grid = rates[placement].unstack().loc[names, methods]
        image = axes.imshow(grid, cmap="Blues", vmin=0, vmax=100, aspect="auto")
        axes.set_yticks(range(len(names)), map(title, names))
        axes.set(title=placement, ylabel="Function")
        axes.grid(False)
    _name_columns(column[1], methods, "Method")
    figure.colorbar(image, ax=column, label="Runs that succeed, %", shrink=0.5)
    return figure


def _name_columns(axes: Axes, methods: list[str], label: str) -> None:
    names = [style.NAMES[method] for method in methods]
    axes.set_xticks(range(len(names)), names, rotation=40, ha="right", rotation_mode="anchor")
    axes.set_xlabel(label)


def wins(duels: Duels) -> Figure:
    order = ranking(duels, ROTATED)
    shares = np.full((len(order), len(order)), np.nan)
    figure, axes = style.panels(height=5.4)
    for i, j in np.ndindex(shares.shape):
        if effect := duels.get((ROTATED, order[i], order[j])):
            shares[i, j] = share = 100 * effect.wins.value
            text = f"{share:.0f}" if effect.side else f"({share:.0f})"
            colour = "white" if abs(share - 50) > 35 else style.INK
            axes.text(j, i, text, ha="center", va="center", fontsize=7, color=colour)
    image = axes.imshow(shares, cmap="RdBu", vmin=0, vmax=100, aspect="auto")
    _name_columns(axes, order, "Opponent")
    axes.set_yticks(range(len(order)), [style.NAMES[method] for method in order])
    axes.set_ylabel("Method")
    axes.grid(False)
    figure.colorbar(image, label="Share of wins, %")
    return figure
