"""How long the runs on a reader's function will take."""

import sys
from pathlib import Path
from timeit import repeat, timeit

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
    """From the quickest of a few calls, or from one slow one."""
    objective = Objective(load(p.source, Path.cwd()), (), p.vectorized, workers=1)
    points = read_bounds(p.box).sample(BATCH if p.vectorized else 1, np.random.default_rng(1))
    with silence():
        call = timeit(lambda: objective(points.copy()), number=1)
        if call < 0.1:
            call = min(repeat(lambda: objective(points.copy()), number=1, repeat=3))
    calls = p.budget * runs * len(p.methods or ()) / len(points)
    workers = effective_n_jobs(Resources.from_environment().workers)
    if warning := estimate.warning(call * calls / workers):
        print(warning, file=sys.stderr)
