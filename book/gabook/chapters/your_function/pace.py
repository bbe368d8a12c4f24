"""How long the runs on a reader's function will take."""

import sys
from pathlib import Path
from timeit import default_timer

import numpy as np
from joblib import effective_n_jobs

from gabook.chapters.your_function import Parameters
from gabook.chapters.your_function.loading import load, silence
from gabook.trials import estimate
from gabook.trials.runner import Resources
from gacore._core.box import read_bounds
from gacore._core.objective import Objective

BATCH = 20  # about what a vectorized function gets at a time


def announce(p: Parameters, runs: int) -> None:
    """From one more call. The first, which `try_out` made, may have loaded code or data."""
    objective = Objective(load(p.source, Path.cwd()), (), p.vectorized, workers=1)
    points = read_bounds(p.box).sample(BATCH if p.vectorized else 1, np.random.default_rng(1))
    start = default_timer()
    with silence():
        objective(points)
    calls = p.budget * runs * len(p.methods or ()) / len(points)
    seconds = (
        (default_timer() - start) * calls / effective_n_jobs(Resources.from_environment().workers)
    )
    if seconds > 3 * estimate.LONG:  # one quick call is too noisy to tell less
        print(estimate.warning(seconds), file=sys.stderr)
