"""`gabook.Study`, which gives each notebook the study of the release that it was written for."""

from importlib import import_module
from typing import Any

from gabook import study
from gabook.parameters import UNNAMED, release_of

EARLIER = {"0.2": "gabook.released.v02", "0.3": "gabook.released.v03"}


class Study(study.Study):
    def __new__(cls, chapter: str, names: Any, written_for: str = UNNAMED) -> Any:
        module = EARLIER.get(release_of(written_for))
        if module and cls is Study:
            return import_module(module).Study(chapter, names, written_for)
        return super().__new__(cls)
