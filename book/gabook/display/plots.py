"""Figures that several chapters share."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch
from matplotlib.ticker import FuncFormatter, Locator, NullLocator

from gabook.display import page, style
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
    if runs[clock].isna().all():  # a variant that has no generations
        return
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


class _RoundTicks(Locator):
    """A few round numbers on a log axis, however short or long its range is."""

    def __init__(self, most: int) -> None:
        self.most = most

    def __call__(self) -> Any:
        assert self.axis
        low, high = np.clip(sorted(self.axis.get_view_interval()), 1e-300, 1e300)
        powers = np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        fine = [np.outer(10.0**powers, s) for s in ([1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3])]
        coarse = [10.0 ** powers[powers % step == 0] for step in range(1, len(powers) + 2)]
        inside = (ticks[(low <= ticks) & (ticks <= high)] for ticks in fine + coarse)
        return next(ticks for ticks in inside if len(ticks) <= self.most)


def _tick(value: float, _: Any) -> str:
    """In full-size digits, since a raised exponent is too small for a phone."""
    if 1e-3 <= value < 1e5:
        return f"{value:,g}"
    mantissa, exponent = f"{value:e}".split("e")
    return f"{float(mantissa):g}e{page.number(int(exponent))}"


def log_axes(axes: Axes, which: str, most_ticks: int = 4) -> None:
    """Log scales without minor ticks, which take most of the time that a panel needs to draw."""
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = getattr(axes, f"{name}axis")
        axis.set_minor_locator(NullLocator())
        axis.set_major_locator(_RoundTicks(most_ticks + (name == "y")))
        axis.set_major_formatter(FuncFormatter(_tick))


def convergence(runs: pd.DataFrame, floor: float, panel: str = "function") -> Figure:
    """A row for each `panel` value: each method's error against generations and evaluations."""
    groups = runs.groupby(panel, sort=False)
    height = 0.7 + 1.35 * len(groups)
    figure, grid = style.panels(len(groups), 2, height, sharey="row", squeeze=False)
    for row, (name, group) in zip(grid, groups, strict=True):
        for axes, clock in zip(row, CLOCKS, strict=True):
            for method, own in group.groupby("method", sort=False):
                band(axes, own, clock, floor, **style.line(method))
            axes.set(xlabel=CLOCKS[clock] if row[0] is grid[-1, 0] else "", title=name)
        row[0].set_ylabel("Best error")
    style.legend(figure)
    return figure


def surface(axes: Any, problem: Problem, title: str, bounds: Any = None, side: int = 81) -> None:
    """Draw on axes made with `subplot_kw={"projection": "3d"}`."""
    is_valley = problem.name == "rosenbrock"  # its walls are so high that they would hide the floor
    x, y, values = grid_values(problem, [(-2, 2), (-1, 3)] if is_valley else bounds, side)
    if is_valley:
        values, title = np.log10(1 + values), f"{title}, log height"
        axes.view_init(66, -82)
        axes.set_zticks([0, 3], ["0", "999"])
    else:
        axes.locator_params(axis="z", nbins=3)
    mesh = {"rcount": side, "ccount": side, "linewidth": 0, "antialiased": False}
    axes.plot_surface(x, y, values, cmap="viridis", **mesh)
    axes.set_title(title, y=0.98)
    for axis, name, ends in ((axes.xaxis, "x", x[0, [0, -1]]), (axes.yaxis, "y", y[[0, -1], 0])):
        shown = ends if name == "x" else ends[1:]  # the two axes meet in a corner
        axis.set_ticks(shown, [page.number(float(f"{each:.3g}")) for each in shown])
        axis.set_label_text(name)
        axis.labelpad = -12
    axes.tick_params(pad=-2)
    axes.tick_params(axis="z", pad=2)
    axes.set_box_aspect(None, zoom=0.88)


def curves(x: Any, lines: Mapping[str, Any], across: str, up: str, marker: str = "") -> Figure:
    """A small picture of what a formula does."""
    figure, axes = style.panels(height=2.2)
    for name, y in lines.items():
        axes.plot(x, y, marker=marker, markersize=4, label=name)
    axes.set(xlabel=across, ylabel=up)
    if np.issubdtype(np.asarray(x).dtype, np.integer):
        axes.locator_params(axis="x", integer=True, steps=[1, 2, 5])
    if len(lines) > 1:
        style.legend(figure)
    return figure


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
    figure, axes = style.panels(height=0.52 * len(steps))
    colour, right = style.COLOURS[method], 9.6 - 0.7 * len(loops)
    axes.set(xlim=(0, 10), ylim=(len(steps) - 0.5, -0.5))
    axes.axis("off")
    arrow = {"arrowstyle": "-|>", "color": style.INK, "shrinkA": 0, "shrinkB": 0}
    for i, text in enumerate(steps):
        shape = ((0.1, i - 0.35), right - 0.1, 0.7, "round,pad=0.02")
        axes.add_patch(FancyBboxPatch(*shape, facecolor=(colour, 0.12), edgecolor=colour))
        axes.text(right / 2, i, textwrap.fill(text, round(6.8 * right)), ha="center", va="center")
        if i:
            axes.annotate("", (right / 2, i - 0.37), (right / 2, i - 0.63), arrowprops=arrow)
    for depth, ((start, end), label) in enumerate(loops.items()):
        x, lift = right + 0.5 + 0.7 * depth, 0.15 * depth
        axes.plot([right, x, x], [start, start, end - lift], color=style.INK, linewidth=1)
        axes.annotate("", (right, end - lift), (x, end - lift), arrowprops=arrow)
        axes.text(x + 0.1, (start + end) / 2, label, rotation=270, va="center")
    return figure
