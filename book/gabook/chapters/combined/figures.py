"""The figures of the chapter on the combined method."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

import gacore
from gabook.chapters.combined import Parameters, claims
from gabook.chapters.suites import bbob
from gabook.chapters.suites.results import Tables
from gabook.display import dots, page, plots, style
from gabook.display.stepper import BEST, Layer, stepper
from gabook.trials import standard
from gacore.problems import PROBLEMS

COLOUR = style.COLOURS["combined"]


def one_run(p: Parameters) -> page.Html:
    def outline(snapshot: standard.Snapshot) -> Any:
        angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
        circle = 2 * np.column_stack([np.cos(angles), np.sin(angles)])
        cloud = snapshot.generation.details.get("distribution")
        return cloud.mean + circle @ cloud.matrix if cloud else []

    snapshots = standard.record(
        p.seed, "de_jong_f2", "combined", 60, 1e-6, {"size": p.size, "local": False}
    )
    layers = {
        "the next cloud": Layer("ring", style.BLUE, outline),
        "children": Layer("dot", COLOUR),
    }
    caption = (
        "One cloud in Rosenbrock's valley, whose minimum is at (1, 1). "
        "The rings lie two standard deviations from the mean."
    )
    return stepper(PROBLEMS["de_jong_f2"], snapshots, layers | BEST, caption)


def all_minima(p: Parameters, budgets: tuple[int, ...] = (10_000, 30_000, 100_000)) -> Figure:
    problem = PROBLEMS["shubert"]
    figure, grid = style.panels(1, len(budgets), 2.6, sharey=True)
    for axes, budget in zip(grid, budgets, strict=True):
        found = gacore.find_optima(
            problem, problem.bounds, rng=p.seed, max_evals=budget, vectorized=True
        ).xl
        plots.contour(axes, problem)
        ring = {"facecolors": "none", "edgecolors": style.INK, "linewidths": 0.7}
        axes.scatter(*np.transpose(problem.minimisers), s=24, label="Global minimum", **ring)
        axes.scatter(*found.T, s=7, color=COLOUR, label="Reported")
        axes.set_title(f"{budget:,} calls\n{len(found)} reported")
        axes.label_outer()
    style.legend(figure)
    return figure


def ablation(tables: Tables) -> Figure:
    series = {
        f"{d} variables": {part: gain.times(100) for part, gain in claims.gains(tables, d).items()}
        for d in bbob.DIMENSIONS
    }
    return dots.dots(series, "Targets gained with the part, percentage points", 0, log=False)
