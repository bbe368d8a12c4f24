"""The figures of the schema chapter."""

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from gabook.chapters.schema.claims import curves
from gabook.display import style
from gacore.algorithms.mcga import Settings

SPAN = "Defining length δ, bits"


def survival(theory: pd.DataFrame, samples: pd.DataFrame) -> Figure:
    means = samples.groupby(["multiple", "span"]).some_child.mean()
    groups = theory.groupby("multiple")
    figure, grid = style.panels(1, len(groups), 2.9, sharey=True)
    for axes, (multiple, rows) in zip(grid, groups, strict=True):
        axes.plot(rows.span, rows.formula, "--", color=style.INK, label="Paper's formula, eq. (13)")
        axes.plot(rows.span, rows.enumerated, color=style.BLUE, label="Exact enumeration")
        axes.plot(means[multiple], "o", color=style.ORANGE, markersize=4, label="Monte Carlo")
        axes.set(title=f"λ = {multiple}", xlabel=SPAN)
        axes.locator_params(axis="x", integer=True)
    grid[0].set_ylabel("Chance that some child keeps it")
    style.legend(figure)
    return figure


def mates_and_shares(samples: pd.DataFrame) -> Figure:
    titles = {
        "some_child": "Some child, opposite mate",
        "some_child_random_mate": "Some child, random mate",
        "share": "A given child, opposite mate",
    }
    groups = samples.groupby("multiple")
    colours = sns.color_palette("viridis", len(groups))
    figure, grid = style.panels(1, 3, 2.9, sharey=True)
    for axes, (column, title) in zip(grid, titles.items(), strict=True):
        for k, (multiple, rows) in enumerate(groups):
            means = rows.groupby("span")[column].mean()
            size = 9 - 6 * k / len(groups)  # so that coinciding points all show
            axes.plot(means, "o-", color=colours[k], markersize=size, label=f"λ = {multiple}")
        axes.set(title=title, xlabel=SPAN)
        axes.locator_params(axis="x", integer=True)
    grid[0].set_ylabel("Chance of carrying the schema")
    style.legend(figure, 6)
    return figure


def counts(runs: pd.DataFrame) -> Figure:
    figure, grid = style.panels(2, 2, 5, sharex=True, sharey=True)
    for axes, ((schema, method), group) in zip(
        grid.flat, runs.groupby(["schema", "method"], sort=False), strict=True
    ):
        lines = curves(group)
        axes.plot(lines["count"], **style.line(method))
        axes.plot(lines.bound, color=style.ORANGE, label="Bound, eq. (14)")
        axes.plot(lines.growth, ":", color=style.INK, label="Growth, eq. (6)")
        axes.set(title=f"{style.NAMES[method]}, {schema} schema", ylim=(0, Settings.size))
        axes.set(xlabel="Generation", ylabel="Carriers in the population")
        axes.label_outer()
    style.legend(figure)
    return figure
