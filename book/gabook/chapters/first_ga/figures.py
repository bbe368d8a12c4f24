"""The figures of the first chapter."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from gabook.display import plots, style

REACH = 20  # kilometres


def maps(towns: np.ndarray, people: np.ndarray, plans: Mapping[str, np.ndarray]) -> Figure:
    columns = min(len(plans), 2)
    rows = -(-len(plans) // columns)
    figure, grid = style.panels(rows, columns, 0.5 + 2.5 * rows + (columns == 1), squeeze=False)
    for axes, (title, plan) in zip(grid.flat, plans.items(), strict=False):
        masts = plan.reshape(-1, 2)
        for mast in masts:
            axes.add_patch(Circle(mast, REACH, color=style.ORANGE, alpha=0.2, linewidth=0))
        axes.scatter(*towns.T, s=people / 20, color=style.BLUE, linewidth=0, label="Town")
        axes.plot(*masts.T, "^", color=style.RED, label="Mast")
        axes.set(title=title, xlim=(0, 100), ylim=(0, 100), aspect="equal")
        axes.set(xticks=[0, 50, 100], yticks=[0, 50, 100], xlabel="km", ylabel="km")
        axes.label_outer()
        axes.grid(False)
    style.legend(figure)
    return figure


def progress(histories: Sequence[Sequence[np.ndarray]], objective: Callable, best: float) -> Figure:
    figure, axes = style.panels(height=2.8)
    for history in histories:
        axes.plot(list(map(objective, history)), color=style.BLUE, linewidth=1, label="One run")
    axes.axhline(best, color=style.INK, linestyle="--", label="The best that we know")
    axes.set(xlabel="Generation", ylabel="People without a signal, %")
    style.legend(figure)
    return figure


def errors(by_method: Mapping[str, Sequence[float]], tolerance: float) -> Figure:
    figure, axes = style.panels(height=1 + 0.5 * len(by_method))
    for row, own in enumerate(by_method.values()):
        heights = row + np.linspace(-0.25, 0.25, len(own))
        axes.plot(np.maximum(own, 1e-3), heights, "o", markersize=3.5)
    axes.axvline(tolerance, color=style.INK, linestyle="--")
    axes.set_yticks(range(len(by_method)), list(by_method))
    axes.set(xlabel="Error, in percentage points", ylim=(len(by_method) - 0.5, -0.5))
    plots.log_axes(axes, "x")
    return figure
