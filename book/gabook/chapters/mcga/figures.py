"""The figures of the MCGA chapter."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from gabook.chapters.mcga import FUNCTIONS, TITLES
from gabook.chapters.mcga.claims import EXAMPLE_CUTS, EXAMPLE_PARENTS, named
from gabook.display import dots, plots, style
from gabook.display.ledger import Ledger
from gabook.judge import stats
from gacore.problems import PROBLEMS

COLOUR = style.COLOURS["mcga"]


def crossover(cross: Callable) -> Figure:
    """The paper's example, each bit coloured by its parent."""
    parents = np.array([[list(each)] for each in EXAMPLE_PARENTS], int)
    cuts = np.array([EXAMPLE_CUTS])
    strings = [*EXAMPLE_PARENTS, *cross(*parents, cuts).astype(int)]
    zeros = np.zeros_like(parents[0])
    sources = [*zeros, *(zeros + 1), *cross(zeros, zeros + 1, cuts)]
    names = ["Parent 1", "Parent 2", *(f"Child {k}" for k in range(1, 5))]
    heights = [0, 1, 2.5, 3.5, 5, 6]
    figure, axes = style.panels(height=2.4)
    for bits, source, y in zip(strings, sources, heights, strict=False):
        for x, bit in enumerate(bits):
            fill = (style.ORANGE if source[x] else COLOUR, 0.35)
            axes.add_patch(Rectangle((x, y - 0.42), 1, 0.84, facecolor=fill, edgecolor="white"))
            axes.text(x + 0.5, y, bit, ha="center", va="center")
    for k, cut in enumerate(EXAMPLE_CUTS):
        tops, bottoms = [-0.6, heights[2 + 2 * k] - 0.5], [1.5, heights[3 + 2 * k] + 0.5]
        axes.vlines([cut, cut], tops, bottoms, color=style.INK, linewidth=2)
        axes.text(cut, -0.7, f"cut {k + 1}, after bit {cut}", ha="center")
    axes.set(xlim=(0, zeros.size), ylim=(6.6, -1.2), xticks=[], frame_on=False)
    axes.set_yticks(heights, names)
    axes.grid(False)
    return figure


def surfaces() -> Figure:
    figure, grid = style.panels(2, 2, 5, subplot_kw={"projection": "3d"})
    for axes, (name, key) in zip(grid.flat, FUNCTIONS.items(), strict=True):
        plots.surface(axes, PROBLEMS[key], TITLES[name])
    return figure


def table(ledger: Ledger) -> Figure:
    def label(row: Any) -> tuple[str, str]:
        name, method, summary = row.id.split(".")[-3:]
        return TITLES[name], f"{method.upper()}, {summary}"

    return dots.beside_the_paper({"Generations": ledger.rows("mcga.table1.generations")}, label)


def sweep(runs: pd.DataFrame) -> Figure:
    figure, row = style.panels(1, 2, 3)
    for axes, (clock, title) in zip(row, plots.CLOCKS.items(), strict=True):
        for k, (name, group) in enumerate(named(runs).groupby("function", sort=False)):
            costs = {m: stats.expected_cost(each, clock) for m, each in group.groupby("multiple")}
            plots.estimates(axes, costs, color=f"C{k}", label=name)
        plots.log_axes(axes, "y")
        axes.set(title=title, xlabel="λ, cuts for each pair")
        axes.locator_params(axis="x", integer=True)
    style.legend(figure, 4)
    return figure
