"""The trials of the IMPGA-GPS chapter."""

import math
from typing import Any

import numpy as np

from gabook.trials.standard import as_problem, search
from gacore import algorithms
from gacore._core.progress import Progress
from gacore._core.protocol import Generation

DECIMALS = 4  # the paper's accuracy
KEPT = ("seconds", "value", "settled", "generation", "optimum_held")  # in the matrix of readings


def settling_generation(history: np.ndarray) -> int:
    """The first generation with the run's final error, to the paper's accuracy."""
    errors = history["fun"].round(DECIMALS)
    return int(history["nit"][(errors == errors[-1]).argmax()])


def holds(boxes: Any, point: Any) -> bool:
    """Whether the point lies in the box of some island."""
    return bool(((boxes["lower"] <= point) & (point <= boxes["upper"])).all(axis=1).any())


def search_in_rounds(
    seed: int,
    problem: Any,
    method: str,
    max_evals: int,
    tolerance: float | None,
    options: dict[str, Any],
) -> dict[str, Any]:
    """The standard trial, with the columns of the paper's tables and a check on the boxes."""
    round_length = algorithms.load(method, options).settings.round_length
    per_count = round_length if method == "impga" else 1
    optimum, held = np.array(as_problem(problem).minimisers[0]), []

    def watch(run: Progress, generation: Generation) -> None:
        if (run.nit - 1) % round_length == 0:
            held.append(holds(generation.details, optimum))

    row = search(
        seed, problem, method, max_evals, tolerance, options, watch if method == "impga" else None
    )
    settled = settling_generation(row["history"])
    return row | {
        "value": round(row["fun"], DECIMALS),
        "settled": settled,
        "generation": math.ceil(
            settled / per_count
        ),  # as the tables count: in rounds for IMPGA-GPS
        "rounds": math.ceil(row["nit"] / per_count),
        "optimum_held": all(held),
    }
