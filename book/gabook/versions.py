"""`gabook.Study`: today's study, with the calls of the notebook's own release."""

from importlib import import_module
from typing import Any

from gabook.released import v03


class Study(v03.Study):
    def __new__(cls, chapter: str, names: Any, written_for: str = "") -> Any:
        if written_for == "0.2":
            return import_module("gabook.released.v02").Study(chapter, names, written_for)
        return super().__new__(cls)
