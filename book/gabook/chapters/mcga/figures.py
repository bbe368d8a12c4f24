"""The figures of the MCGA chapter."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from gabook.chapters.mcga import FUNCTIONS, Parameters
from gabook.chapters.mcga.claims import EXAMPLE_CUTS, EXAMPLE_PARENTS, example_children
from gabook.display import page, plots, style
from gabook.display.stepper import BEST, Layer, stepper
from gabook.judge import stats
from gabook.trials import standard
from gacore.problems import PROBLEMS

COLOUR = style.COLOURS["mcga"]


def crossover() -> Figure:
    """Eq. (17) on the paper's example, each bit coloured by the parent that it came from."""
    loci = np.arange(len(EXAMPLE_PARENTS[0]))
    sources = [loci < 0, loci >= 0]
    sources += [side for cut in EXAMPLE_CUTS for side in (loci >= cut, loci < cut)]
    names = ["Parent 1", "Parent 2", *(f"Child {k}" for k in range(1, 5))]
    heights = [0, 1, 2.5, 3.5, 5, 6]
    figure, axes = style.panels(height=2.9)
    for bits, source, y in zip(
        [*EXAMPLE_PARENTS, *example_children()], sources, heights, strict=True
    ):
        for x, bit in enumerate(bits):
            fill = (style.ORANGE if source[x] else COLOUR, 0.35)
            axes.add_patch(Rectangle((x, y - 0.42), 1, 0.84, facecolor=fill, edgecolor="white"))
            axes.text(x + 0.5, y, bit, ha="center", va="center", fontsize=11)
    for k, cut in enumerate(EXAMPLE_CUTS):
        tops, bottoms = [-0.6, heights[2 + 2 * k] - 0.5], [1.5, heights[3 + 2 * k] + 0.5]
        axes.vlines([cut, cut], tops, bottoms, color=style.INK, linewidth=2)
        axes.text(cut, -0.7, f"cut {k + 1}, after bit {cut}", ha="center")
    axes.set(xlim=(0, len(loci)), ylim=(6.6, -1.2), xticks=[], frame_on=False)
    axes.set_yticks(heights, names)
    axes.grid(False)
    return figure


def surfaces() -> Figure:
    figure, grid = style.panels(2, 2, 6.2, subplot_kw={"projection": "3d"})
    for axes, (name, key) in zip(grid.flat, FUNCTIONS.items(), strict=True):
        goal = "minimised" if PROBLEMS[key].sign > 0 else "maximised"
        plots.surface(axes, PROBLEMS[key], f"{name}, {goal}")
    return figure


def one_run(p: Parameters) -> page.Html:
    def children(snapshot: standard.Snapshot) -> Any:
        details = snapshot.generation.details
        return details["points_of"](details["children"]) if snapshot.nit else []

    snapshots = standard.record(p.seed, "rosenbrock", "mcga", 40, p.tolerance, p.options("mcga"))
    layers = {"children, before mutation": Layer("ring", style.ORANGE, children)}
    layers |= {"population": Layer("dot", COLOUR), **BEST}
    caption = "One run of MCGA on f1, whose minimum is at (1, 1)."
    return stepper(PROBLEMS["rosenbrock"], snapshots, layers, caption)


def sweep(runs: pd.DataFrame) -> Figure:
    figure, grid = style.panels(2, runs.function.nunique(), 4.2, sharex=True, squeeze=False)
    for column, (name, group) in zip(grid.T, runs.groupby("function"), strict=True):
        for axes, clock, unit in zip(column, plots.CLOCKS, (1, 1e-3), strict=True):
            costs = {
                k: stats.expected_cost(each, clock).times(unit)
                for k, each in group.groupby("multiple")
            }
            plots.estimates(axes, costs, color=COLOUR)
            axes.set_ylim(bottom=0)
        column[0].set_title(name)
        column[1].set_xlabel("λ, cuts for each pair")
        column[1].locator_params(axis="x", integer=True)
    grid[0, 0].set_ylabel("Generations")
    grid[1, 0].set_ylabel("Evaluations, thousands")
    return figure
