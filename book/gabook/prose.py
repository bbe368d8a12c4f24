"""Checks that tie a page's sentences, and its plain code, to the run."""

import os
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from IPython.display import display
from packaging.version import Version

from gabook.display import agreement, page, style
from gabook.judge.ledger import REFERENCE
from gabook.judge.verify import UNCONFIRMED, read_build
from gabook.trials.runner import Resources, machine_of

EDITED = "That is to be expected if you have edited it."


def check_version(written_for: str) -> None:
    if Version(written_for) > Version(installed := version("gacore")):
        raise ValueError(f"this notebook needs gacore {written_for}, and {installed} is here")


class Prose:
    def __init__(self, name: str, is_the_books_run: bool) -> None:
        """`name` is the page's. The book's run has the book's own seed, profile and settings."""
        self._name, self._is_the_books_run = name, is_the_books_run

    def confirm(self, holds: Any, sentence: str, notice: str = "") -> None:
        """Tie a sentence of the prose to the run. If the run does not bear it out, say so.

        A command fails on it only if its run must be the reference's to the last bit. On another
        machine chance could be the cause, so the site is built, and `gacore verify` objects.
        """
        if holds:
            return
        if self._is_the_books_run and (results := os.environ.get("GACORE_RESULTS")):
            machine = machine_of(Resources.from_environment().scheduler)
            if machine == read_build(REFERENCE.parent).status["machine"]:
                raise AssertionError(f"the text says what this run does not show: {sentence}")
            with Path(results, f"{self._name}{UNCONFIRMED}").open("a", encoding="utf-8") as file:
                print(sentence, file=file)
        usual = f"Unlike the book's run, this one does not show that {sentence}."
        display(page.warn(notice or usual))

    def conclude(self, holds: Any, sentence: str) -> page.Html | None:
        """A sentence to show, if the run bears it out."""
        self.confirm(holds, "the conclusion in this cell holds")
        return page.say(sentence) if holds else None

    def answer(self, holds: Any, *sentences: str) -> page.Html:
        """To an exercise. It is folded, so that it stays hidden when its cell runs."""
        self.confirm(holds, "the answer to this exercise holds")
        return page.Html(
            '<details class="answer"><summary>Show the answer</summary>{}</details>'
        ).format(page.say(*sentences))

    def agree(self, cases: Mapping[str, bool], plain: Any, library: Any, measure: str) -> None:
        """Check the notebook's own version of a method: its operators, and a sample of its runs."""
        style.show(
            agreement.figure(plain, library, measure),
            f"{len(plain)} runs of this page's code, and {len(library)} of the library's.",
            "Two rising step curves, one for each version.",
        )
        self.check(cases)
        self.compare(plain, library)

    def compare(self, plain: Any, other: Any, whose: str = "the library's") -> None:
        """Say whether two samples of results could come from one algorithm."""
        chance = agreement.chance(plain, other)
        alike = chance > agreement.ALARM
        remark = f"These runs now differ from {whose}. That is to be expected after an edit."
        self.confirm(alike, "both versions give the same spread of results", remark)
        if alike:
            said = (
                f"These {len(plain)} runs and {len(other)} of {whose} differ no more than chance "
            )
            test = f"allows (Kolmogorov–Smirnov test, p = {page.number(chance, 2)})."
            display(page.say(said + test))

    def check(self, cases: Mapping[str, bool]) -> None:
        """`cases` says whether each of the notebook's functions gives the library's values."""
        for name, same in cases.items():
            remark = f"Your {name} now differs from the library's. {EDITED}"
            self.confirm(same, f"{name} gives what the library does", remark)
        if all(cases.values()):
            names = page.listing(page.Html("<code>{}</code>").format(name) for name in cases)
            display(page.say(page.Html(f"On worked cases, {names} match the library.")))
