"""The sliders of releases 0.1 and 0.2. Today's lessons have the race in their place."""

from copy import deepcopy
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from gabook.chapters.combined import figures as combined
from gabook.chapters.ecm import figures as ecm
from gabook.chapters.impga import figures as impga
from gabook.chapters.mcga import figures as mcga
from gabook.chapters.morga import figures as morga
from gabook.chapters.npga import figures as npga
from gabook.chapters.npga import trials as npga_trials
from gabook.display import page, style
from gabook.released.stepper import BEST, Layer, stepper
from gabook.trials import standard
from gabook.trials.standard import Snapshot
from gacore.problems import PROBLEMS, shubert


def _mcga(p: Any) -> page.Html:
    def children(snapshot: Snapshot) -> Any:
        details = snapshot.generation.details
        return details["points_of"](details["children"]) if snapshot.nit else []

    snapshots = standard.record(p.seed, "rosenbrock", "mcga", 40, p.tolerance, p.options("mcga"))
    layers = {"children, before mutation": Layer("ring", style.ORANGE, children)}
    layers |= {"population": Layer("dot", mcga.COLOUR), **BEST}
    caption = "One run of MCGA on Rosenbrock's function, whose minimum is at (1, 1)."
    return stepper(PROBLEMS["rosenbrock"], snapshots, layers, caption)


def _morga(p: Any) -> page.Html:
    def stage(number: int, snapshot: Snapshot) -> np.ndarray:
        children = np.array(snapshot.generation.details.get("children", []))
        return children.reshape(-1, 2, 2, 2)[:, number].reshape(-1, 2)  # pair, stage, child, x

    snapshots = standard.record(p.seed, "schwefel", "morga", 20, p.tolerance, p.options(p.elites))
    layers = {
        "mutants": Layer("ring", style.GREEN, lambda s: s.generation.details.get("mutants", [])),
        "children, stage 2": Layer("ring", morga.COLOUR, partial(stage, 1)),
        "children, stage 1": Layer("ring", style.BLUE, partial(stage, 0)),
        "population": Layer("dot", style.INK),
        "best so far": BEST["best so far"]._replace(colour=style.RED),
    }
    caption = (
        "One run of MORGA on Schwefel's function, whose minimum is near (421, 421). Mutants "
        "scatter in odd generations and sit on the children in even ones."
    )
    return stepper(PROBLEMS["schwefel"], snapshots, layers, caption)


def _impga(p: Any, runs: impga.Rounds, shown: int = 20) -> page.Html:
    def box(island: int) -> Layer:
        return Layer(
            "box", impga.island_colour(island), lambda snapshot: [impga._corners(snapshot)[island]]
        )

    rounds = [each._replace(nit=number) for number, each in enumerate(runs[1][: shown + 1])]
    layers = {f"box {j + 1}": box(j) for j in range(p.islands)} | {
        "members": Layer("dot", impga.COLOUR)
    }
    caption = (
        "IMPGA-GPS on Schaffer's function, whose minimum is at the centre: the good-point start, "
        "and then each round's boxes with the members at its end."
    )
    return stepper(
        PROBLEMS[impga.INSTANCES[1]], rounds, layers | BEST, caption, lambda s: f"Round {s.nit}"
    )


def _npga_record(seed: int, options: dict[str, Any]) -> list[Snapshot]:
    """The state after each generation of one run, until it has stored every minimum."""
    snapshots = []

    def watch(run: Any, generation: Any) -> bool:
        snapshots.append(Snapshot(run.nit, run.nfev, run.x, run.fun, deepcopy(generation)))
        stored = generation.optima
        found = npga_trials.minima_among(shubert, stored.points, stored.values)
        return len(found) == len(shubert.minimisers)

    npga_trials.complete(seed, shubert, options, watch)
    return snapshots


def _discs(snapshot: Snapshot) -> list[tuple]:
    stored: Any = snapshot.generation.optima
    return [(*centre, stored.radius) for centre in stored.points]


def _ranked(snapshot: Snapshot) -> np.ndarray:
    return snapshot.generation.population[snapshot.generation.values.argsort()]


def _label(snapshot: Snapshot) -> str:
    _, values, details, _ = snapshot.generation
    stage = ", ended" if "converged" in details else ""
    best, stored = page.number(values.min(), 5), len(_discs(snapshot))
    return f"Evolution {details['evolution']}{stage}, best member {best}, {stored} stored"


LAYERS = {
    "penalised disc": Layer("disc", style.BLUE, _discs),
    "population": Layer("dot", style.RED, lambda s: np.unique(_ranked(s).round(3), axis=0)),
    "best member": Layer("cross", style.INK, lambda s: _ranked(s)[:1]),
}


def _npga(snapshots: list[Snapshot]) -> page.Html:
    shown = [
        each
        for each in snapshots
        if each.generation.details["evolution"] == 1 or "converged" in each.generation.details
    ]
    caption = "One run: each generation of the first evolution, then the end of each later one."
    return stepper(shubert, shown, LAYERS, caption, _label)


def _on_a_rim(snapshots: list[Snapshot]) -> page.Html:
    """The first evolution that ends on the rim of a disc, from close by."""
    for end in snapshots:
        population, values, details, stored = end.generation
        if stored is None or "converged" not in details or not len(stored.points):
            continue
        distances = cdist([population[values.argmin()]], stored.points)[0]
        if np.isclose(distances.min(), stored.radius, rtol=0.01, atol=0):
            own = [
                s for s in snapshots if s.generation.details["evolution"] == details["evolution"]
            ]
            reach = 4 * stored.radius
            bounds = [(x - reach, x + reach) for x in stored.points[distances.argmin()]]
            caption = "A later evolution of the same run, near a stored minimum, by generation."
            return stepper(shubert, own[:15], LAYERS, caption, _label, bounds)
    return page.say("No evolution of this run ended on the rim of a disc.")


def _ecm(p: Any) -> page.Html:
    problem, row = PROBLEMS["six_hump_camel"], p.row("six_hump_camel")
    options = p.options(row["size"])
    snapshots = standard.record(p.seed, problem, "ecm", 500, None, options, row["budget"])
    layers = {
        "global minima": Layer("cross", style.GREEN, lambda _: problem.minimisers),
        "children": Layer("ring", style.ORANGE, lambda s: s.generation.details.get("children", [])),
        "survivors": Layer("dot", ecm.COLOUR),
    }
    caption = (
        "One run of ECM on the six-hump camel: the first 20 generations, then every 25th. "
        "Watch where the children of generation 1 fall."
    )
    return stepper(problem, snapshots[:20] + snapshots[24::25], layers | BEST, caption)


def _combined(p: Any) -> page.Html:
    def outline(snapshot: Snapshot) -> Any:
        angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
        circle = 2 * np.column_stack([np.cos(angles), np.sin(angles)])
        cloud = snapshot.generation.details.get("distribution")
        return cloud.mean + circle @ cloud.matrix if cloud else []

    snapshots = standard.record(
        p.seed, "de_jong_f2", "combined", 60, 1e-6, {"size": p.size, "local": False}
    )
    layers = {
        "the next cloud": Layer("ring", style.BLUE, outline),
        "children": Layer("dot", combined.COLOUR),
    }
    caption = (
        "One cloud in Rosenbrock's valley, whose minimum is at (1, 1). "
        "The rings lie two standard deviations from the mean."
    )
    return stepper(PROBLEMS["de_jong_f2"], snapshots, layers | BEST, caption)


ADDED: dict[Any, dict[str, Any]] = {
    mcga: {"one_run": _mcga},
    morga: {"one_run": _morga},
    impga: {"one_run": _impga},
    ecm: {"one_run": _ecm},
    combined: {"one_run": _combined},
    npga: {"one_run": _npga, "on_a_rim": _on_a_rim},
    npga_trials: {"record": _npga_record},
}
