"""`gacore archive`: make an archive's runs again, all of them or those that have changed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from gabook.trials import spot_checks
from gabook.trials.archive import Archive, part_of
from gabook.trials.design import Experiment
from gabook.trials.runner import Resources, machine_of, run_trials

RERUNS = 2  # of each experiment in the sample, before an update trusts what spot checks cannot


def compare(archive: Archive, resources: Resources) -> str:
    """Make all its runs, which must agree with the stored ones."""
    archive = _laid_out(archive, None)
    if len(archive.held) < len(archive.experiments):
        raise ValueError(f"{archive.name} lacks some runs: run `gacore archive {archive.name}`")
    runs = run_trials(archive.experiments, archive.seed, resources, archive.name)
    machine = machine_of(resources.scheduler)
    count = f"{archive.identical(runs).sum():,} of {len(runs):,} runs are identical"
    if methods := archive.drifted(runs, machine):
        raise AssertionError(f"{archive.name} is stale for {', '.join(methods)}: {count}")
    how = "exactly" if machine == archive.facts.get("machine") else "by statistics"
    return f"{archive.name} agrees, compared {how}: {count}."


def remake(archive: Archive, resources: Resources) -> str:
    return _renew(archive, resources, lambda part: True)


def update(archive: Archive, resources: Resources) -> str:
    """Keep each part that behaves as it did. Make all other runs."""
    archive = _laid_out(archive, partial(_stored_or_new, archive, resources, lambda part: False))
    _, stale, doubtful = spot_checks.repeat(archive, resources)
    for part in sorted(doubtful):
        sample = archive.sample(archive.seed, RERUNS, archive.held_in([part]))
        again = run_trials(sample, archive.seed, resources, f"{archive.name}: {part}")
        if not archive.identical(again).all():
            stale.add(part)
    return _renew(archive, resources, lambda part: part in stale)


def _renew(archive: Archive, resources: Resources, is_stale: Callable[[str], bool]) -> str:
    make = partial(_stored_or_new, archive, resources, is_stale)
    archive = _laid_out(archive, make)
    kept = sum(each.runs for each in archive.held if not is_stale(part_of(each)))
    before = len(archive.table) if archive.facts else 0
    runs = make(archive.experiments)
    record = archive.facts.get("spot_checks")
    if not (record and before == kept == len(runs)):
        record = spot_checks.record(archive, runs, resources)
    archive.write(runs, machine_of(resources.scheduler), kept, record)
    return f"{archive.name}: of {before:,} runs kept {kept:,}, and made {len(runs) - kept:,}."


def _laid_out(archive: Archive, make: Callable | None) -> Archive:
    """A matrix's experiments depend on how earlier ones come out. Those runs stay in the cache."""
    return replace(archive, experiments=archive.explore(make)) if archive.explore else archive


def _stored_or_new(
    archive: Archive,
    resources: Resources,
    is_stale: Callable[[str], bool],
    experiments: Sequence[Experiment],
) -> pd.DataFrame:
    sound = [each for each in experiments if not is_stale(part_of(each))]
    stored = replace(archive, experiments=sound)
    missing = [each for each in experiments if each not in stored.held]
    tables = [stored.runs()] if stored.held else []
    if missing:
        tables.append(run_trials(missing, archive.seed, resources, archive.name))
    order = [seed for each in experiments for seed in each.all_seeds(archive.seed)]
    return pd.concat(tables).set_index("seed", drop=False).loc[order].reset_index(drop=True)
