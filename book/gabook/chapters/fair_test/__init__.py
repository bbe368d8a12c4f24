"""All methods on the same functions, at equal evaluations."""

from dataclasses import dataclass

from gabook.parameters import Common
from gacore._core.settings import Count, Positive, unknown
from gacore.problems import PROBLEMS

REPEATS = ("crater_abs", "schaffer_f6")  # another reading of crater, and schaffer plus 1


@dataclass(frozen=True)
class Parameters(Common):
    functions: list[str] | None
    evals_per_variable: Count
    tolerance: Positive

    def __post_init__(self) -> None:
        for name in self.names:
            if name not in PROBLEMS:
                raise unknown("function", name, PROBLEMS)
        if len(set(self.names)) < len(self.names):
            raise ValueError(f"functions lists a name twice: {self.functions}")

    @property
    def names(self) -> list[str]:
        return self.functions or [name for name in PROBLEMS if name not in REPEATS]
