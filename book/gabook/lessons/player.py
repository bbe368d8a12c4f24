"""A race as HTML, with its player and a still picture. It needs no kernel and no network."""

import base64
import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gabook.display import page, plots, style
from gabook.lessons.film import PIXELS
from gabook.lessons.racing import Race

COLOURS = ("#1f83cf", "#d5620a")  # each shows on white, on grey and on black
FIRST = "0 0 0"  # of the heats


def as_html(race: Race) -> str:
    data: dict[str, Any] = race.shown | {"colours": COLOURS}
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    css, script = (Path(__file__).with_suffix(end).read_text("utf-8") for end in (".css", ".js"))
    return str(
        page.Html(
            '<div class="race tex2jax_ignore"><script type="application/json">{}</script>'
            '<div class="still"><img src="{}" alt="{}" width="560"><div>{}</div>'
            "<p><small>To play it, run "
            "this cell, or choose Trust Notebook in the command palette.</small></p></div>"
            "</div>{}<style>{}</style><script>{}</script>"
        ).format(
            page.Html(text),
            style.as_address(style.as_image(_still(race), dpi=130)),
            "Populations on a grey landscape, above curves of their progress.",
            data["heats"][FIRST]["result"],
            page.captioned("Figure", data["caption"]),
            page.Html(css),
            page.Html(script),
        )
    )


def _still(race: Race) -> Figure:
    """The first heat, for paper and for a notebook whose scripts may not run."""
    data = race.shown
    stage = race.stage(race.choices[FIRST])
    films = {side: data["films"][i]["frames"] for side, i in data["heats"][FIRST]["films"]}
    figure, (top, bottom) = style.panels(2, 2, 4.4, height_ratios=[3, 2])
    moments = [(side, film[len(film) // 2]) for side, film in films.items()]
    if len(films) == 1:
        moments = [(side, film[i]) for side, film in films.items() for i in (0, -1)]
    colours = dict(zip(films, COLOURS, strict=False))
    for axes, (side, frame) in zip(top, moments, strict=True):
        level = frame["view"] if race.zoom else 0
        corner, width = stage.view(level)
        shown = frame["close"] if level else frame["dots"]
        dots = np.frombuffer(base64.b64decode(shown), np.uint8).reshape(-1, 2)
        axes.imshow(stage.picture(level), "gray", vmin=0, vmax=255, extent=(0, 1, 0, 1))
        axes.plot(*dots.T / PIXELS, "o", color=colours[side], markersize=3, clip_on=False)
        axes.plot(*((stage.minima - corner) / width).T, "+", color=style.INK, markersize=9)
        zoom = f", zoom ×{1 / width:,.0f}" if level else ""
        axes.set(title=f"{side}\ngeneration {frame['nit']}{zoom}")
        axes.set(xticks=[], yticks=[])
    for axes, (clock, name) in zip(bottom, plots.CLOCKS.items(), strict=True):
        for side, film in films.items():
            curve = pd.DataFrame(film)
            errors = curve.error.clip(data["floor"])
            axes.step(curve[clock], errors, where="post", color=colours[side], label=side)
        axes.set(xlabel=name, ylabel=data["measure"])
        axes.locator_params(axis="x", nbins=3)
        if not race.rules.all_minima:
            plots.log_axes(axes, "y", 3)
    style.legend(figure)
    figure.legends[0].set_title(race.choices[FIRST].function)
    return figure
