"""What a lesson's notebook holds on to."""

from typing import Any

from gabook.files import read_yaml
from gabook.parameters import BOOK, RELEASES, TODAY, UNNAMED, release_of, tagged
from gabook.prose import Prose
from gacore._core.settings import unknown


class Lesson(Prose):
    """A lesson has no parameters, so every run of today's is the book's."""

    def __init__(self, name: str, written_for: str) -> None:
        super().__init__(f"lesson-{name}", is_the_books_run=release_of(written_for) == TODAY)


def code_of(name: str, written_for: str = UNNAMED) -> dict[str, Any]:
    """The names that a lesson's cells tagged `method` define, in that release."""
    release = release_of(written_for)
    if release == TODAY:
        source = tagged(BOOK / "lessons" / f"{name}.ipynb", "method")
    else:
        lessons = read_yaml(RELEASES / release / "lessons.yml")
        if name not in lessons:
            raise unknown("lesson", name, lessons)
        source = lessons[name]
    names: dict[str, Any] = {}
    exec(source, names)
    return names
