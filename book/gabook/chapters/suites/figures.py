"""The figures of the suites chapter."""

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from gabook.chapters.suites import bbob, cec2013, results
from gabook.chapters.suites.results import Tables
from gabook.display import plots, style


def progress(tables: Tables) -> Figure:
    figure, grid = style.panels(1, len(bbob.DIMENSIONS), 3.7, sharey=True)
    for axes, dimension in zip(grid, bbob.DIMENSIONS, strict=True):
        for rank, method in enumerate(results.entrants(tables, "bbob/")):
            runs = tables[f"bbob/{method}"]
            shares = runs[runs.dimension == dimension][results.REACHED].mean() / len(bbob.TARGETS)
            look = {"zorder": 20 - rank, "linewidth": 2.6 if method == "combined" else 1.3}
            axes.plot(bbob.CHECKPOINTS, shares, **look, **style.line(method))
        plots.log_axes(axes, "x")
        axes.set(title=f"{dimension} variables", xlabel="Evaluations for each variable")
    grid[0].set(ylabel="Share of targets reached", ylim=(0, 1))
    style.legend(figure, columns=5)
    return figure


def by_function(tables: Tables) -> Figure:
    figure, grid = style.panels(len(bbob.DIMENSIONS), 1, 3.8, sharex=True)
    for axes, dimension in zip(grid, bbob.DIMENSIONS, strict=True):
        rows = {}
        for method in results.entrants(tables, "bbob/")[:3]:
            runs = tables[f"bbob/{method}"].query(f"dimension == {dimension}")
            rows[style.NAMES[method]] = 100 * results.score(runs).groupby(runs.function).mean()
        shares = pd.DataFrame(rows).T
        text = {"annot": True, "fmt": ".0f", "annot_kws": {"size": 7}, "xticklabels": 1}
        sns.heatmap(shares, vmin=0, vmax=100, cmap="Blues", cbar=False, ax=axes, **text)
        axes.set(title=f"{dimension} variables", xlabel="")
        axes.tick_params(rotation=0)
    grid[-1].set_xlabel("BBOB function")
    return figure


def peak_ratios(tables: Tables) -> Figure:
    figure, axes = style.panels(height=3.0)
    for method, offset, hatch in (("combined", -0.2, ""), ("npga", 0.2, "////")):
        runs = tables[f"niching/{method}"]
        ratios = results.score(runs).groupby(runs.problem).mean()
        look = {"color": style.COLOURS[method], "label": style.NAMES[method]}
        axes.bar(ratios.index + offset, ratios, 0.4, hatch=hatch, **look)
    optima = runs.groupby("problem").optima.first()
    labels = zip(cec2013.PROBLEMS, cec2013.DIMENSIONS, optima, strict=True)
    axes.set_xticks(
        [-0.5, *cec2013.PROBLEMS],
        ["Problem\nVariables\nOptima", *("\n".join(map(str, label)) for label in labels)],
    )
    axes.set(ylabel="Peak ratio", ylim=(0, 1), xlim=(-0.5, len(optima) + 0.6))
    axes.grid(False, axis="x")
    style.legend(figure)
    return figure
