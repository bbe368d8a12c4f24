"""The figures of the suites chapter."""

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from gabook.chapters.suites import bbob, cec2013, results
from gabook.chapters.suites.results import Tables
from gabook.contents import PAPERS
from gabook.display import dots, plots, style
from gabook.judge import stats

SHORT = {"combined": "Combined", "cmaes": "CMA-ES", "de": "DE"}


def progress(tables: Tables) -> Figure:
    """The papers' methods and random search on the right, and the others on the left."""
    figure, grid = style.panels(len(bbob.DIMENSIONS), 2, 6.2, sharex=True, sharey=True)
    for row, dimension in zip(grid, bbob.DIMENSIONS, strict=True):
        for method in results.entrants(tables, "bbob/"):
            runs, axes = tables[f"bbob/{method}"], row[int(method in [*PAPERS, "random"])]
            shares = runs[runs.dimension == dimension][results.REACHED].mean() / len(bbob.TARGETS)
            dashes = {"linestyle": "--"} if method in ("bipop", "npga", "random") else {}
            axes.plot(bbob.CHECKPOINTS, shares, **style.line(method) | dashes)
            axes.set(title=f"{dimension} variables", ylim=(0, 1))
            plots.log_axes(axes, "x")
    for axes, columns in zip(grid[0], (1, 2), strict=True):
        look = {"labelspacing": 0.2, "columnspacing": 0.6, "handlelength": 1.3}
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1.12), ncols=columns, **look)
    figure.supxlabel("Evaluations for each variable")
    figure.supylabel("Share of targets reached")
    return figure


def by_function(tables: Tables) -> Figure:
    figure, grid = style.panels(1, len(bbob.DIMENSIONS), 5.4, sharey=True)
    for axes, dimension in zip(grid, bbob.DIMENSIONS, strict=True):
        columns = {}
        for method, name in SHORT.items():
            runs = tables[f"bbob/{method}"].query(f"dimension == {dimension}")
            columns[name] = 100 * results.score(runs).groupby(runs.function).mean()
        text = {"annot": True, "fmt": ".0f", "yticklabels": 1}
        sns.heatmap(
            pd.DataFrame(columns), vmin=0, vmax=100, cmap="Blues", cbar=False, ax=axes, **text
        )
        axes.set(title=f"{dimension} variables", ylabel="")
        axes.tick_params(axis="y", rotation=0)
        axes.tick_params(axis="x", rotation=90)
    grid[0].set_ylabel("BBOB function")
    return figure


def peak_ratios(tables: Tables) -> Figure:
    variables, series = dict(zip(cec2013.PROBLEMS, cec2013.DIMENSIONS, strict=True)), {}
    for method in ("combined", "npga"):
        series[style.NAMES[method]] = {
            f"F{k}: {own.optima.iloc[0]} in {variables[k]}-D": stats.mean(results.score(own))
            for k, own in tables[f"niching/{method}"].groupby("problem")
        }
    return dots.dots(series, "Peak ratio", None, log=False)
