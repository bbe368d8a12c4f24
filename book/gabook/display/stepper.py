"""One run on its function's contour, with a slider. It needs no kernel and no network."""

import base64
import io
import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from gabook.display import page, plots, style
from gabook.trials.standard import Snapshot
from gacore.problems import Problem


class Layer(NamedTuple):
    """`rows` are (x, y); for a `box` (x0, y0, x1, y1); for a `disc` (x, y, radius)."""

    shape: Literal["dot", "ring", "cross", "box", "disc"]
    colour: str
    rows: Callable[[Snapshot], Any] = lambda snapshot: snapshot.generation.population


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
        '<div class="stepper" data-run="{}" data-caption="{}"></div>'
        '<p class="study-caption">{} Darker is better. Move the slider to step through the run.</p>'
        "<script>{}</script>"
    ).format(json.dumps(data, separators=(",", ":")), caption, caption, script)


def _contour_image(problem: Problem, bounds: Any) -> str:
    figure = Figure(figsize=(6, 6))
    axes = figure.add_axes((0, 0, 1, 1))
    plots.contour(axes, problem, bounds)
    axes.set_aspect("auto")
    axes.axis("off")
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=120)
    return f"data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}"
