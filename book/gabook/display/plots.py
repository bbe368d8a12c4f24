"""Figures that several chapters share."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch
from matplotlib.ticker import NullLocator

from gabook.display import style
from gabook.judge.landscape import grid_values
from gabook.judge.stats import Estimate
from gacore.problems import Problem

CLOCKS = {"nit": "Generations", "nfev": "Evaluations"}


def best_so_far(histories: Iterable[np.ndarray], clock: str, ticks: np.ndarray) -> np.ndarray:
    """Each run's best value at each tick. A run that has ended keeps its last value."""
    return np.array(
        [
            each["fun"][np.maximum(each[clock].searchsorted(ticks, "right") - 1, 0)]
            for each in histories
        ]
    )


def band(axes: Axes, runs: pd.DataFrame, clock: str, floor: float, **line: Any) -> None:
    """The median error of the runs, and the band that holds their middle 80%, on log axes."""
    first = max(1, max(history[clock][0] for history in runs.history))
    ticks = np.geomspace(first, max(runs[clock].max(), first + 1), 200)
    spread(axes, ticks, np.maximum(best_so_far(runs.history, clock, ticks), floor), **line)
    log_axes(axes, "xy")


def spread(axes: Axes, x: Any, curves: np.ndarray, tail: float = 0.1, **line: Any) -> None:
    """The median of the curves, and a band that leaves out a `tail` of them on each side."""
    low, median, high = np.quantile(curves, [tail, 0.5, 1 - tail], axis=0, method="nearest")
    axes.fill_between(x, low, high, color=line["color"], alpha=0.15, linewidth=0)
    axes.plot(x, median, **line)


def estimates(axes: Axes, by_x: Mapping[Any, Estimate], **line: Any) -> None:
    """A line through estimates, with their intervals as a band. Infinite ones leave a gap."""
    x, rows = list(by_x), np.array([each[:3] for each in by_x.values()])
    value, low, high = np.where(np.isfinite(rows), rows, np.nan).T
    axes.fill_between(x, low, high, color=line["color"], alpha=0.15, linewidth=0)
    axes.plot(x, value, marker="o", markersize=3, **line)


def log_axes(axes: Axes, which: str) -> None:
    """Log scales without minor ticks, which take most of the time that a panel needs to draw."""
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        getattr(axes, f"{name}axis").set_minor_locator(NullLocator())


def convergence(runs: pd.DataFrame, floor: float, panel: str = "function") -> Figure:
    """A row for each `panel` value: each method's error against generations and evaluations."""
    groups = runs.groupby(panel, sort=False)
    figure, grid = style.panels(
        len(groups), 2, 0.7 + 1.7 * len(groups), sharey="row", squeeze=False
    )
    for row, (name, group) in zip(grid, groups, strict=True):
        for axes, clock in zip(row, CLOCKS, strict=True):
            for method, own in group.groupby("method", sort=False):
                band(axes, own, clock, floor, **style.line(method))
            axes.set(xlabel=CLOCKS[clock], title=name)
        row[0].set_ylabel("Best error")
    style.legend(figure)
    return figure


def surface(axes: Any, problem: Problem, title: str, bounds: Any = None, side: int = 81) -> None:
    """Draw on axes made with `subplot_kw={"projection": "3d"}`."""
    mesh = {"rcount": side, "ccount": side, "linewidth": 0, "antialiased": False}
    axes.plot_surface(*grid_values(problem, bounds, side), cmap="viridis", **mesh)
    axes.set(xlabel="x", ylabel="y", title=title)
    axes.set_zlabel("Value", labelpad=5)
    axes.tick_params(pad=0, labelsize=7)
    axes.locator_params(nbins=4)
    axes.set_box_aspect(None, zoom=0.85)


def contour(axes: Axes, problem: Problem, bounds: Any = None) -> None:
    """Grey bands of equal area, darkest where the function is best, to draw points on."""
    x, y, values = grid_values(problem, bounds)
    values = problem.sign * values
    levels = np.unique(np.quantile(values, [0, 0.002, 0.01, 0.04, *np.linspace(0.1, 1, 7)]))
    greys = [str(shade) for shade in np.linspace(0.55, 1, len(levels))]
    axes.contourf(x, y, values, levels=levels, colors=greys)
    axes.set(xlabel="x", ylabel="y", aspect="equal")
    axes.grid(False)


def flowchart(steps: Sequence[str], loops: Mapping[tuple[int, int], str], method: str) -> Figure:
    """Steps from top to bottom. `loops` maps (from step, back to step) to the arrow's label."""
    figure, axes = style.panels(height=0.58 * len(steps))
    colour = style.COLOURS[method]
    axes.set(xlim=(0, 10), ylim=(len(steps) - 0.5, -0.5))
    axes.axis("off")
    arrow = {"arrowstyle": "-|>", "color": style.INK, "shrinkA": 0, "shrinkB": 0}
    for i, text in enumerate(steps):
        shape = ((0.4, i - 0.3), 7.2, 0.6, "round,pad=0.02")
        axes.add_patch(FancyBboxPatch(*shape, facecolor=(colour, 0.12), edgecolor=colour))
        axes.text(4, i, text, ha="center", va="center", fontsize=10)
        if i:
            axes.annotate("", (4, i - 0.32), (4, i - 0.68), arrowprops=arrow)
    for depth, ((start, end), label) in enumerate(loops.items()):
        x = 8.2 + 0.8 * depth
        axes.plot([7.62, x, x], [start, start, end], color=style.INK, linewidth=1)
        axes.annotate("", (7.62, end), (x, end), arrowprops=arrow)
        axes.text(x + 0.1, (start + end) / 2, label, rotation=270, va="center", fontsize=8.5)
    return figure
