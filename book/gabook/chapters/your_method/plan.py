"""What is run. All entrants and placements share their seeds, and so their moved optima."""

import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from timeit import timeit

import pandas as pd
from joblib import effective_n_jobs

from gabook.chapters.fair_test.trials import ORIGINAL, ROTATED, SHIFTED
from gabook.chapters.your_function.parcel import pack
from gabook.chapters.your_method import REHEARSAL, Parameters
from gabook.chapters.your_method.functions import FUNCTIONS
from gabook.chapters.your_method.trials import AGAIN, YOURS, attempt, is_ours
from gabook.trials import estimate
from gabook.trials.design import Experiment, grid
from gabook.trials.runner import Resources

RUNS = 10
REPEATS = 2  # runs on each function that are made twice


def experiments(p: Parameters, role: str, runs: int) -> list[Experiment]:
    method = p.entrants[role]
    shared = {"method": method, "folder": str(Path.cwd()), "budget": p.budget}
    shared |= {"vectorized": p.vectorized, "patience": p.patience}
    if isinstance(method, str) and not is_ours(method) and Resources.from_environment().scheduler:
        shared["parcel"] = pack(method, Path.cwd())
    placements = [ORIGINAL, SHIFTED, ROTATED] if role == YOURS else [ROTATED]
    planned = []
    for base in grid(attempt, function=list(FUNCTIONS), runs=runs):
        seeds = base.all_seeds(p.seed)
        for placement in placements:
            chosen = {**base.arguments, "placement": placement}
            labels = chosen | {"method": role}
            planned.append(Experiment(labels, attempt, chosen | shared, runs, False, seeds))
        if role == YOURS:
            planned.append(replace(planned[-1], labels=labels | {"method": AGAIN}, runs=REPEATS))
    return planned


def run(p: Parameters, runs: int, make: Callable[[str, list], pd.DataFrame]) -> pd.DataFrame:
    """One entrant after another, since a cluster's worker holds one parcel at a time."""
    seconds = timeit(lambda: p.rehearse(p.entrants[YOURS]), number=1) / REHEARSAL
    calls = p.budget * sum(each.runs for each in experiments(p, YOURS, runs))
    workers = effective_n_jobs(Resources.from_environment().workers)
    if warning := estimate.warning(seconds * calls / workers):
        print(warning, file=sys.stderr)
    return pd.concat([make(role, experiments(p, role, runs)) for role in p.entrants])
