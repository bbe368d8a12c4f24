"""Run experiments' trials over cores or a cluster, and keep the finished ones."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd
from joblib import Parallel, delayed, parallel_config

from gabook.trials import cache, progress
from gabook.trials.design import Experiment
from gabook.trials.fingerprint import fingerprint
from gabook.trials.machine import library_versions, probe

CHUNK = 10  # trials that are sent to a worker, and cached, together
PROCESS_ENDED = "its process was ended, by the code that it ran or for lack of memory"


@dataclass(frozen=True)
class Resources:
    """Where trials run and are kept. The build hands these to a notebook in the environment."""

    cache: Path = Path("_build/_trials")
    workers: int = -1
    scheduler: str = ""

    @classmethod
    def from_environment(cls) -> "Resources":
        return cls(
            Path(os.environ.get("GACORE_CACHE", cls.cache)),
            int(os.environ.get("GACORE_WORKERS", cls.workers)),
            os.environ.get("GACORE_SCHEDULER", cls.scheduler),
        )

    def environment(self) -> dict[str, str]:
        return {f"GACORE_{name.upper()}": str(value) for name, value in vars(self).items()}


def run_trials(
    experiments: Sequence[Experiment], seed: int, resources: Resources, title: str = ""
) -> pd.DataFrame:
    """One row for each trial: the labels, `trial`, `seed` and the trial's results."""
    chunks = [(each, numbers) for each in experiments for numbers in _chunks(each)]
    seeds = [[experiment.seed_of(n, seed) for n in numbers] for experiment, numbers in chunks]
    code = {id(each): _code(each) for each in experiments}
    paths, results = {}, {}
    for i, (experiment, _) in enumerate(chunks):
        if path := _path(experiment, seeds[i], code[id(experiment)], resources):
            paths[i] = path
        results[i] = cache.load(paths[i]) if i in paths else []
    # Experiments take turns, so that timed rivals meet the same load on the machine.
    missing = sorted((i for i in results if not results[i]), key=lambda i: chunks[i][1].start)
    jobs = [delayed(_run_chunk)(i, chunks[i][0], seeds[i], code[id(chunks[i][0])]) for i in missing]
    if jobs:
        total, done = sum(map(len, seeds)), sum(map(len, results.values()))
        with progress.bar(title, total, done) as bar, _backend(resources):
            for i, rows in Parallel(return_as="generator_unordered", batch_size=1)(jobs):
                results[i] = rows
                if i in paths:
                    cache.save(paths[i], rows)
                bar.update(len(rows))
    return pd.DataFrame(
        {**experiment.labels, "trial": number, "seed": seeds[i][k], **results[i][k]}
        for i, (experiment, numbers) in enumerate(chunks)
        for k, number in enumerate(numbers)
    )


def uncached(experiments: Sequence[Experiment], seed: int, resources: Resources) -> list[int]:
    """For each experiment, the runs that are still to be made."""
    counts = []
    for each in experiments:
        seeds, code = each.all_seeds(seed), _code(each)
        chunks = [seeds[numbers.start : numbers.stop] for numbers in _chunks(each)]
        paths = [_path(each, chunk, code, resources) for chunk in chunks]
        counts.append(
            sum(len(c) for c, p in zip(chunks, paths, strict=True) if not (p and p.exists()))
        )
    return counts


def _chunks(experiment: Experiment) -> list[range]:
    runs = experiment.runs
    return [range(first, min(first + CHUNK, runs)) for first in range(0, runs, CHUNK)]


def _path(experiment: Experiment, seeds: list[int], code: str, resources: Resources) -> Path | None:
    if not (experiment.cached and experiment.is_ours):
        return None
    key = code, experiment.identity, seeds
    return cache.path_of(resources.cache, (key, machine_of(resources.scheduler)))


def _code(experiment: Experiment) -> str:
    return f"{experiment.module} {fingerprint(experiment)} {library_versions()}"


def _run_chunk(index: int, experiment: Experiment, seeds: list[int], code: str) -> tuple[int, list]:
    try:
        rows = [experiment.trial(seed, **experiment.arguments) for seed in seeds]
    except SystemExit as error:
        raise RuntimeError(f"a trial called exit({error})") from error
    if _code(experiment) != code:  # checked last: a trial can import more code
        raise RuntimeError(
            "a worker's gacore or its numerical libraries differ from this process's: "
            "install the same versions everywhere, and restart the workers and the kernel"
        )
    return index, rows


@contextmanager
def _backend(resources: Resources) -> Iterator[None]:
    if resources.scheduler:
        with connect(resources.scheduler), parallel_config("dask", n_jobs=-1):
            yield
        return
    try:
        with parallel_config(n_jobs=resources.workers):
            yield
    except BrokenExecutor as error:
        raise RuntimeError(f"a worker failed: {PROCESS_ENDED}") from error


@lru_cache
def machine_of(scheduler: str, probe: Callable[[], str] = probe) -> str:
    """The probe of this machine, and of each worker of the cluster that computes differently."""
    probes = {probe()}
    if scheduler:
        with connect(scheduler) as client:
            client.wait_for_workers(1)
            probes.update(client.run(probe).values())
    return " ".join(sorted(probes))


def connect(scheduler: str) -> Any:
    """A client of the Dask scheduler at this address."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            '--scheduler needs the `cluster` extra: in a clone, pip install ".[book,cluster]"'
        ) from None
    try:
        return Client(scheduler, timeout=10)
    except OSError as error:
        raise ValueError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
