"""Schemata, and their survival under the multi-child crossover.

Equation numbers refer to F. Wang, X. Fu and H. Zhu, *The Multi-Child Genetic Algorithm*.
`multiple` is that paper's λ, the number of cuts for each pair of parents.
"""

from dataclasses import dataclass
from math import comb
from typing import Annotated, Any

import numpy as np

from gacore._core.settings import Probability, Within, check

__all__ = ["Schema", "count_bound", "growth", "parse", "survival_bound", "survival_probability"]


@dataclass(frozen=True)
class Schema:
    """A template of ``0``, ``1`` and ``*``, which matches either.

    Examples
    --------
    >>> schema = Schema("01**1**")
    >>> schema.order, schema.defining_length, schema.count(["0100111", "1100111"])
    (3, 4, 1)
    """

    pattern: str

    def __post_init__(self) -> None:
        if not isinstance(self.pattern, str) or not self.pattern or self.pattern.strip("01*"):
            raise ValueError(f"a schema is a string of 0, 1 and *, got {self.pattern!r}")

    def __len__(self) -> int:
        return len(self.pattern)

    def __str__(self) -> str:
        return self.pattern

    @property
    def positions(self) -> list[int]:
        """The fixed positions, from 0."""
        return [i for i, symbol in enumerate(self.pattern) if symbol != "*"]

    @property
    def order(self) -> int:
        """The number of fixed positions, O(H)."""
        return len(self.positions)

    @property
    def defining_length(self) -> int:
        """The distance from the first fixed position to the last, δ(H)."""
        return self.positions[-1] - self.positions[0] if self.positions else 0

    def matches(self, strings: Any) -> Any:
        """Whether a string of bits, or each of many, fits. A string is text or a row of 0 and 1."""
        if np.shape(strings) == (0,):
            return np.empty(0, bool)
        return ~self._mismatches(strings).any(axis=-1)

    def count(self, population: Any) -> int:
        """How many members fit, m(H, t)."""
        return int(np.sum(self.matches(population)))

    def _mismatches(self, strings: Any) -> np.ndarray:
        bits = np.asarray(strings)
        if bits.dtype.kind == "U":
            bits = bits[..., None].view(np.uint32) - ord("0")
        if bits.shape[-1:] != (len(self),) or ((bits != 0) & (bits != 1)).any():
            raise ValueError(f"the schema {self} needs strings of {len(self)} bits, each 0 or 1")
        return bits[..., self.positions] != [int(self.pattern[i]) for i in self.positions]


def parse(text: str | Schema) -> Schema:
    """Read a schema. Spaces are ignored."""
    if isinstance(text, Schema):
        return text
    return Schema("".join(text.split()) if isinstance(text, str) else text)


def survival_bound(schema: str | Schema, multiple: int = 1, crossover_rate: float = 1.0) -> float:
    """The paper's lower bound on survival, 1 − p_c (δ / (l − 1))^λ: eq. (13)."""
    schema = _checked(schema, multiple, crossover_rate)
    return 1 - crossover_rate * (schema.defining_length / (len(schema) - 1)) ** multiple


def survival_probability(
    schema: str | Schema, multiple: int = 1, crossover_rate: float = 1.0, mate: Any = None
) -> float:
    """The exact chance that some child of a parent with the schema has it too.

    The λ cuts are distinct. `mate` is the other parent's string; by default it has none of the
    schema's bits, and the chance is 1 − p_c C(δ, λ) / C(l − 1, λ). With a mate, δ shrinks to the
    span of the bits that the mate lacks.

    Examples
    --------
    >>> round(survival_probability("*0****1", multiple=2), 4)
    0.3333
    """
    schema = _checked(schema, multiple, crossover_rate)
    lacking = np.array(schema.positions, int)
    if mate is not None:
        lacking = lacking[schema._mismatches(mate).reshape(schema.order)]
    span = int(np.ptp(lacking)) if len(lacking) else 0
    return 1 - crossover_rate * (comb(span, multiple) / comb(len(schema) - 1, multiple))


def count_bound(
    schema: str | Schema,
    count: Any,
    fitness_ratio: Any,
    multiple: int = 1,
    crossover_rate: float = 1.0,
) -> Any:
    """The paper's lower bound on m(H, t + 1), from m(H, t) and f(H) / mean f: eq. (14)."""
    return np.multiply(count, fitness_ratio) * survival_bound(schema, multiple, crossover_rate)


def growth(count: float, advantage: float, generations: Any) -> Any:
    """m(H, t) = (1 + c)^t m(H, 0), under selection alone with a constant advantage c: eq. (6)."""
    return count * np.power(1.0 + advantage, generations)


def _checked(schema: str | Schema, multiple: int, crossover_rate: float) -> Schema:
    schema = parse(schema)
    cuts = Annotated[int, Within(1, len(schema) - 1)]
    check("multiple (one cut between two bits)", multiple, cuts)
    check("crossover_rate", crossover_rate, Probability)
    return schema
