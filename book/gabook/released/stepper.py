"""One run on its function's contour, with a slider. It needs no kernel and no network."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from gabook.display import page, plots, style
from gabook.trials.standard import Snapshot
from gacore.problems import Problem


class Layer(NamedTuple):
    """`rows` are (x, y); for a `box` (x0, y0, x1, y1); for a `disc` (x, y, radius)."""

    shape: Literal["dot", "ring", "cross", "box", "disc"]
    colour: str
    rows: Callable[[Snapshot], Any] = lambda snapshot: snapshot.generation.population


MARKS: dict[str, dict[str, Any]] = {
    "dot": {"marker": "o"},
    "ring": {"marker": "o", "markerfacecolor": "none"},
    "cross": {"marker": "+"},
    "box": {"marker": "s", "markerfacecolor": "none"},
    "disc": {"marker": "o", "alpha": 0.5},
}
BEST = {"best so far": Layer("cross", style.INK, lambda snapshot: [snapshot.x])}


def stepper(
    problem: Problem,
    snapshots: Sequence[Snapshot],
    layers: Mapping[str, Layer],
    caption: str,
    label: Callable[[Snapshot], str] = lambda snapshot: f"Generation {snapshot.nit}",
    bounds: Any = None,
) -> page.Html:
    """Layers are drawn in order, so put the most important last."""
    bounds = bounds or problem.bounds
    decimals = 4 - int(np.log10(np.ptp(bounds, axis=1).min()))
    frames = []
    for each in snapshots:
        error = page.number(max(each.fun - problem.minimum, 0), 2)
        drawn = {name: np.round(own.rows(each), decimals).tolist() for name, own in layers.items()}
        frames.append([f"{label(each)}: {each.nfev:,} evaluations, error {error}", drawn])
    data = {"bounds": bounds, "contour": _contour_image(problem, bounds), "frames": frames}
    data["layers"] = {name: layer[:2] for name, layer in layers.items()}
    script = page.Html(Path(__file__).with_suffix(".js").read_text(encoding="utf-8"))
    return page.Html(
        '<div class="stepper" data-run="{0}" data-caption="{1}"><div class="still">'
        '<img src="{2}" alt="{1}" width="560"><p><small>For the slider, run this cell, or '
        "choose Trust Notebook in the command palette.</small></p></div></div>"
        "{3}<script>{4}</script>"
    ).format(
        json.dumps(data, separators=(",", ":")),
        caption,
        _still(problem, bounds, frames, layers),
        page.captioned("Figure", f"{caption} Darker is better."),
        script,
    )


def _still(problem: Problem, bounds: Any, frames: list, layers: Mapping[str, Layer]) -> str:
    """An early and the last frame, for paper and for a notebook whose scripts may not run."""
    figure, row = style.panels(1, 2, 3.4, sharey=True)
    for axes, (text, drawn) in zip(row, (frames[:2][-1], frames[-1]), strict=True):
        plots.contour(axes, problem, bounds)
        for name, (shape, colour, _) in layers.items():
            look = MARKS[shape] | {"color": colour, "linestyle": "", "markersize": 4}
            points = drawn[name] if shape in ("dot", "ring", "cross") else []
            axes.plot(*np.reshape(points, (-1, 2)).T, label=name, **look)
            for x, y, *size in drawn[name] if shape in ("box", "disc") else []:
                if shape == "box":
                    axes.add_patch(
                        Rectangle((x, y), size[0] - x, size[1] - y, fill=False, ec=colour)
                    )
                else:
                    axes.add_patch(Circle((x, y), size[0], color=colour, alpha=0.5))
        axes.set(title=re.split("[:,]", text)[0], xlim=bounds[0], ylim=bounds[1], aspect="auto")
        axes.label_outer()
    style.legend(figure)
    return _as_address(figure)


def _contour_image(problem: Problem, bounds: Any) -> str:
    figure = Figure(figsize=(6, 6))
    axes = figure.add_axes((0, 0, 1, 1))
    plots.contour(axes, problem, bounds)
    axes.set_aspect("auto")
    axes.axis("off")
    return _as_address(figure)


def _as_address(figure: Figure) -> str:
    return style.as_address(style.as_image(figure, dpi=130))
