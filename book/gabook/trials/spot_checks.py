"""Whether today's code behaves as the code that made an archive.

An archive records digests of some short runs. They are made in a process that computes as an old
x86 processor does, so every x86 machine repeats them to the last bit.
"""

import hashlib
import inspect
import math
import platform
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from joblib.externals.loky import ProcessPoolExecutor

from gabook.trials import cache as trial_cache
from gabook.trials.archive import Archive, part_of
from gabook.trials.design import Experiment
from gabook.trials.fingerprint import fingerprint
from gabook.trials.machine import probe
from gabook.trials.runner import Resources
from gacore.algorithms import METHODS

FIXED_ARITHMETIC = {
    "NPY_DISABLE_CPU_FEATURES": "X86_V3",
    "NPY_ENABLE_CPU_FEATURES": "",  # NumPy refuses to have both
    "OPENBLAS_CORETYPE": "Nehalem",
    "OPENBLAS_NUM_THREADS": "1",
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX,-AVX2,-FMA,-FMA4",
}
# The outside methods are slow, and little of their code is ours.
OUTSIDE_RUNS = 3
OUTSIDE_EVALUATIONS = 5_000
IDLE = 20  # seconds, after which the process ends


def record(archive: Archive, resources: Resources) -> dict[str, Any]:
    """What the archive's JSON file keeps: for each seed, a limit of evaluations and a digest."""
    sample = archive.sample(archive.seed, among=archive.experiments)
    limits: dict[int, int] = {}
    for part in dict.fromkeys(map(part_of, sample)):
        own = [each for each in sample if part_of(each) == part]
        limit = archive.short
        if own[0].arguments.get("method", "combined") not in METHODS:
            own = own[:: math.ceil(len(own) / OUTSIDE_RUNS)]
            limit = OUTSIDE_EVALUATIONS
        limits |= {each.seeds[0]: limit for each in own}
    machine, digests = _make(archive, _with_seeds(archive, limits), limits, resources)
    runs = {seed: f"{limit} {digests[seed]}" for seed, limit in limits.items()}
    return {"machine": machine, "runs": runs}


def repeat(archive: Archive, resources: Resources) -> tuple[int, set[str], bool]:
    """How many recorded runs were made again, and the parts in which one differs.

    The last says whether that proves other code, as it does if the arithmetic was the record's.
    """
    recorded = archive.facts.get("spot_checks", {"machine": "", "runs": {}})
    words = {int(seed): text.split() for seed, text in recorded["runs"].items()}
    limits = {seed: int(limit) for seed, (limit, _) in words.items()}
    chosen = _with_seeds(archive, limits)
    if not chosen:  # as in an archive of 0.3 or earlier
        return 0, set(map(part_of, archive.held)), False
    machine, digests = _make(archive, chosen, limits, resources)
    differing = {part_of(each) for seed, each in chosen.items() if digests[seed] != words[seed][1]}
    return len(chosen), differing, machine == recorded["machine"]


def _with_seeds(archive: Archive, limits: dict[int, int]) -> dict[int, Experiment]:
    ours = [each for each in archive.experiments if each.is_ours]
    return {seed: each for each in ours for seed in each.all_seeds(archive.seed) if seed in limits}


def _make(
    archive: Archive, chosen: dict[int, Experiment], limits: dict[int, int], resources: Resources
) -> tuple[str, dict[int, str]]:
    runs = {seed: _cut_short(archive, each, limits[seed]) for seed, each in chosen.items()}
    columns = [name for name in (*archive.results, "x") if name != "seconds"]
    code = sorted({fingerprint(each) for each in runs.values()})
    identities = {seed: each.identity for seed, each in runs.items()}
    path = trial_cache.path_of(resources.cache, (code, identities, columns, probe()))
    if not (rows := trial_cache.load(path)):
        rows = [_process().submit(_digests, runs, columns).result()]
        trial_cache.save(path, rows)
    return rows[0]["machine"], rows[0]["digests"]


def _cut_short(archive: Archive, experiment: Experiment, limit: int) -> Experiment:
    trial = archive.check_with or experiment.trial
    arguments = dict(experiment.arguments)
    if "max_evals" in inspect.signature(trial).parameters:
        arguments["max_evals"] = min(arguments.get("max_evals", limit), limit)
    return replace(experiment, trial=trial, arguments=arguments)


@cache
def _process() -> ProcessPoolExecutor:
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    return ProcessPoolExecutor(1, timeout=IDLE, env=FIXED_ARITHMETIC if is_x86 else None)


def _digests(runs: dict[int, Experiment], columns: Sequence[str]) -> dict[str, Any]:
    digests = {}
    for seed, each in runs.items():
        result = each.trial(seed, **each.arguments)
        values = [np.asarray(result[name]).tolist() for name in columns if name in result]
        digests[seed] = hashlib.sha256(repr(values).encode()).hexdigest()[:8]
    return {"machine": probe(), "digests": digests}
