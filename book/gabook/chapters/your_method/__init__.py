"""Six checks of an optimiser that the reader supplies."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from gabook.chapters.fair_test.trials import SHIFTED
from gabook.chapters.your_function import METHODS, parcel
from gabook.chapters.your_method import trials
from gabook.parameters import Common
from gacore._core.settings import Positive, Within, unknown

REHEARSAL = 100  # evaluations


@dataclass(frozen=True)
class Parameters(Common):
    method: object  # "file.py:name", "module:name", a function, a method's name or None
    baseline: object
    budget: Annotated[int, Within(100)]
    vectorized: bool
    patience: Positive

    def __post_init__(self) -> None:
        for each in self.entrants.values():
            if isinstance(each, str) and each.isidentifier() and each not in METHODS:
                error = unknown("method", each, METHODS)
                raise ValueError(f"{error} For one of your own, give file.py:name.")

    @property
    def entrants(self) -> dict[str, object]:
        """By their roles."""
        entrants = {trials.YOURS: trials.EXAMPLE if self.method is None else self.method}
        if self.baseline is not None:
            entrants[trials.BASELINE] = self.baseline
        return entrants | {"random": "random", "de_plain": "de_plain"}

    def try_out(self) -> None:
        """A short run, so that a wrong signature or shape shows before any other."""
        parcel.note_reads()  # a cluster's workers will need the same files
        for each in self.entrants.values():
            if not trials.is_ours(each):
                self.rehearse(each)

    def rehearse(self, method: object) -> None:
        limits = (REHEARSAL, self.vectorized, self.patience)
        trials.attempt(0, "Bowl", SHIFTED, method, str(Path.cwd()), *limits)
