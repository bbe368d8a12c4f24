"""Schema survival under the multi-child crossover."""

from dataclasses import dataclass
from typing import Annotated

from gabook.parameters import Common
from gacore._core.settings import Within


@dataclass(frozen=True)
class Parameters(Common):
    length: Annotated[int, Within(4, 16)]  # every set of cuts is enumerated
    multiples: list[Annotated[int, Within(1)]]
    generations: Annotated[int, Within(5, 1000)]

    def __post_init__(self) -> None:
        if max(self.multiples) >= self.length:
            raise ValueError(
                f"multiples must be below length, {self.length}: the cuts are distinct"
            )

    @property
    def cut_counts(self) -> list[int]:
        """One cut, the traditional GA, is the baseline of every comparison."""
        return sorted({1, 2, *self.multiples})
