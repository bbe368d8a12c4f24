"""What a notebook would run, read from its cells tagged `plan`; and the remaking of archives."""

from dataclasses import replace
from functools import partial
from typing import Any

from gabook import parameters
from gabook.chapters import CHAPTERS
from gabook.notebook import Study
from gabook.trials.archive import Archive
from gabook.trials.runner import Resources, machine_of, run_trials
from gacore._core.settings import unknown


def plan(chapter: str, **given: Any) -> dict[str, Any]:
    """The notebook's names after those cells. Its `study` notes the trials, and runs none."""
    names = parameters.defaults(chapter) | given | {Study.PLAN_ONLY: True}
    exec(parameters.cells(chapter, "plan"), names)
    return names


def archives(*names: str) -> list[Archive]:
    """The book's archives, or those named. A folder, such as bbob, stands for all in it.

    A paper's key stands for its matrix of readings.
    """
    studies = [plan(chapter)["study"] for chapter in CHAPTERS]
    found = {each.name: each for study in studies for each in study.archives}
    known = {name: {name, name.partition("/")[0], name.removeprefix("readings/")} for name in found}
    for name in set(names).difference(*known.values()):
        raise unknown("archive", name, sorted(set().union(*known.values())))
    return [each for name, each in found.items() if not names or known[name] & set(names)]


def remake(archive: Archive, resources: Resources, compare: bool) -> str:
    """Make all its runs. They replace the stored ones or, to `compare`, must agree with them."""
    seed = archive.seed
    if archive.explore:  # its runs are made here, and read from the cache below
        make = partial(run_trials, seed=seed, resources=resources, title=archive.name)
        archive = replace(archive, experiments=archive.explore(None if compare else make))
    if compare and len(archive.held) < len(archive.experiments):
        raise ValueError(f"{archive.name} lacks some runs: run `gacore archive {archive.name}`")
    runs = run_trials(archive.experiments, seed, resources, archive.name)
    machine = machine_of(resources.scheduler)
    if not compare:
        archive.write(runs, seed, machine)
        return f"Wrote {len(runs):,} runs to {archive.path('.csv')}"
    how = "exactly" if machine == archive.facts.get("machine") else "by statistics"
    same = archive.check(runs, machine)
    return f"{archive.name} agrees, compared {how}: {same:,} of {len(runs):,} runs are identical."
