"""What a lesson's notebook holds on to."""

from typing import Any

from gabook.files import SOURCES
from gabook.parameters import tagged
from gabook.prose import Prose, check_version


class Lesson(Prose):
    """A lesson has no parameters, so every run of it is the book's."""

    def __init__(self, name: str, written_for: str) -> None:
        check_version(written_for)
        super().__init__(f"lesson-{name}", is_the_books_run=True)


def code_of(name: str) -> dict[str, Any]:
    """The names that a lesson's cells tagged `method` define."""
    names: dict[str, Any] = {}
    exec(tagged(SOURCES / "book" / "lessons" / f"{name}.ipynb", "method"), names)
    return names
