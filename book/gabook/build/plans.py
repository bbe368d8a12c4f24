"""What a notebook would run, read from its cells tagged `plan`."""

from pathlib import Path
from typing import Any

from gabook import parameters
from gabook.contents import CHAPTERS
from gabook.study import Study
from gabook.trials.archive import Archive
from gacore._core.settings import unknown


def plan(
    chapter: str, folder: Path = parameters.BOOK, release: str = parameters.TODAY, /, **given: Any
) -> dict[str, Any]:
    """The notebook's names after those cells. Its `study` notes the trials, and runs none."""
    names = parameters.defaults(chapter, release) | given | {Study.PLAN_ONLY: True}
    exec(parameters.cells(chapter, "plan", folder), names)
    return names


def archives(*names: str) -> list[Archive]:
    """The book's archives, or those named. A folder, such as bbob, stands for all in it.

    A paper's key stands for its matrix of readings.
    """
    found: dict[str, Archive] = {}
    broken = ""
    for chapter in CHAPTERS:
        try:
            found |= {each.name: each for each in plan(chapter)["study"].archives}
        except NameError as error:
            broken = f"in {chapter}.ipynb, the cells tagged `plan` do not run alone: {error}"
    known = {name: {name, name.partition("/")[0], name.removeprefix("readings/")} for name in found}
    unknowns = set(names).difference(*known.values())
    if broken and (unknowns or not names):
        raise ValueError(broken)
    for name in unknowns:
        raise unknown("archive", name, sorted(set().union(*known.values())))
    return [each for name, each in found.items() if not names or known[name] & set(names)]
