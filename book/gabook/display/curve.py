"""The specification curve: one claim under every reading."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gabook.display import plots, style
from gabook.judge.verdicts import FAILED, INCONCLUSIVE, REPRODUCED, UNTESTABLE
from gabook.readings.space import Reading, Space

MARKS: dict[str, dict] = {
    REPRODUCED: {"marker": "o", "color": style.GREEN},
    INCONCLUSIVE: {"marker": "s", "color": style.BLUE},
    FAILED: {"marker": "X", "color": style.RED},
    UNTESTABLE: {"marker": "o", "color": style.GREY, "markerfacecolor": "white"},
}
WIDEST = 100  # a log axis reaches at most this factor from the threshold


def draw(rows: pd.DataFrame, space: Space, threshold: float, axis: str, log: bool) -> Figure:
    """`rows` has the readings as its index. Undefined estimates come last."""
    rows = rows.sort_values("measured", kind="stable")
    choices = space.alternatives
    heights = [2.4, 0.2 + 0.34 * len(choices)]
    figure, (top, grid) = style.panels(2, 1, sum(heights) + 0.8, sharex=True, height_ratios=heights)
    _estimates(top, rows, threshold, log)
    top.set_ylabel(textwrap.fill(axis, 18), rotation=0, ha="right", va="center")
    for x, (reading, verdict) in enumerate(zip(rows.index, rows.verdict, strict=True)):
        taken = [choices.index(each) for each in reading.departures]
        grid.plot([x] * len(taken), taken, "o", markersize=2.8, color=MARKS[verdict]["color"])
        for axes in (top, grid) if reading == Reading() else ():
            axes.axvspan(x - 0.5, x + 0.5, color=style.SKY, alpha=0.35, lw=0, label="our reading")
    grid.set_yticks(range(len(choices)), [textwrap.fill(each.label, 30) for each in choices])
    grid.tick_params(axis="y", pad=2)
    grid.set(ylim=(len(choices) - 0.4, -0.6), xlim=(-1, len(rows)), xticks=[])
    grid.set_xlabel("Readings, in order")
    style.legend(figure, 3)
    return figure


def _estimates(axes: Axes, rows: pd.DataFrame, threshold: float, log: bool) -> None:
    """An estimate beyond the axis is an arrow at its edge, and an undefined one a stroke there."""
    numbers = np.append(rows[["measured", "low", "high"]], threshold)
    if log:
        plots.log_axes(axes, "y", 6)
        seen = numbers[(numbers > threshold / WIDEST) & (numbers < threshold * WIDEST)]
        bottom, top = seen.min() / 1.3, seen.max() * 1.3
    else:
        bottom, top = numbers.min() - 0.04, numbers.max() + 0.04
    axes.set_ylim(bottom, top)
    axes.axhline(threshold, color=style.INK, linewidth=1, linestyle="--", label="the claim's limit")
    for verdict in [each for each in MARKS if each in set(rows.verdict)]:
        axes.plot([], [], ls="", label=verdict, **MARKS[verdict])
    for x, row in enumerate(rows.itertuples()):
        mark, value = MARKS[str(row.verdict)], np.clip(row.measured, bottom, top)
        if np.isnan(value):
            axes.plot(x, top, "|", color=mark["color"], markersize=8, clip_on=False)
            continue
        axes.plot([x, x], np.clip([row.low, row.high], bottom, top), color=mark["color"], lw=1)
        beyond: dict = {} if value == row.measured else {"marker": "^" if value == top else "v"}
        axes.plot(x, value, markersize=3.5, clip_on=False, **mark | beyond)
