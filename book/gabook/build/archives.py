"""`gacore archive`: make an archive's runs again, all of them or those that have changed."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from gabook.trials.archive import Archive, part_of
from gabook.trials.design import Experiment
from gabook.trials.runner import Resources, machine_of, run_trials

RERUNS = 2  # of each experiment in the sample, before an update trusts the stored runs


def remake(archive: Archive, resources: Resources, compare: bool) -> str:
    """Make all its runs. They replace the stored ones or, to `compare`, must agree with them."""
    make = partial(run_trials, seed=archive.seed, resources=resources, title=archive.name)
    archive = _laid_out(archive, None if compare else make)
    if compare and len(archive.held) < len(archive.experiments):
        raise ValueError(f"{archive.name} lacks some runs: run `gacore archive {archive.name}`")
    runs, machine = make(archive.experiments), machine_of(resources.scheduler)
    if not compare:
        archive.write(runs, machine)
        return f"Wrote {len(runs):,} runs to {archive.path('.csv')}"
    how = "exactly" if machine == archive.facts.get("machine") else "by statistics"
    same = archive.check(runs, machine)
    return f"{archive.name} agrees, compared {how}: {same:,} of {len(runs):,} runs are identical."


def update(archive: Archive, resources: Resources) -> str:
    """Keep each part whose code is unchanged, or whose sample is. Make all other runs."""
    archive = _laid_out(archive, partial(_stored_or_new, archive, resources, ()))
    changed, stale = archive.changed_parts(), []
    for part in changed:
        sample = archive.sample(archive.seed, RERUNS, [part])
        again = run_trials(sample, archive.seed, resources, f"{archive.name}: {part}")
        if not archive.identical(again).all():
            stale.append(part)
    return renew(archive, resources, stale)


def renew(archive: Archive, resources: Resources, stale: Collection[str]) -> str:
    """Make the runs of the `stale` parts, and any that are missing."""
    make = partial(_stored_or_new, archive, resources, stale)
    archive = _laid_out(archive, make)
    kept = [each for each in archive.held if part_of(each) not in stale]
    runs = make(archive.experiments)
    archive.write(runs, machine_of(resources.scheduler), kept)
    old = sum(each.runs for each in kept)
    return f"{archive.name}: kept {old:,} runs, and made {len(runs) - old:,}."


def _laid_out(archive: Archive, make: Callable | None) -> Archive:
    """A matrix's experiments depend on how earlier ones come out. Those runs stay in the cache."""
    return replace(archive, experiments=archive.explore(make)) if archive.explore else archive


def _stored_or_new(
    archive: Archive,
    resources: Resources,
    stale: Collection[str],
    experiments: Sequence[Experiment],
) -> pd.DataFrame:
    stored = replace(archive, experiments=[e for e in experiments if part_of(e) not in stale])
    missing = [each for each in experiments if each not in stored.held]
    tables = [stored.runs()] if stored.held else []
    if missing:
        tables.append(run_trials(missing, archive.seed, resources, archive.name))
    order = [seed for each in experiments for seed in each.all_seeds(archive.seed)]
    return pd.concat(tables).set_index("seed", drop=False).loc[order].reset_index(drop=True)
