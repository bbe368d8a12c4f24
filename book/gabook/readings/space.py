"""The readings of a paper: one choice for each of its gaps."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np

PRIMARY = "Our reading"
ALL_UP_TO, AT_LEAST = 64, 48  # readings
SHUFFLES = 300


class Choice(NamedTuple):
    """An alternative to the primary choice for one gap."""

    topic: str
    name: str
    options: dict[str, Any]
    only: str | None  # the one algorithm that it bears on

    @property
    def label(self) -> str:
        return f"{self.topic}: {self.name}"


@dataclass(frozen=True)
class Reading:
    """Goes by its departures from the primary reading, in the order of the paper's gaps."""

    departures: tuple[Choice, ...] = ()

    def __hash__(self) -> int:
        return hash(self.label)

    @property
    def label(self) -> str:
        return "; ".join(each.label for each in self.departures) or PRIMARY

    def options(self, method: str) -> dict[str, Any]:
        own = [each for each in self.departures if each.only in (None, method)]
        return {name: value for each in own for name, value in each.options.items()}

    def apply(self, setup: Callable) -> Callable:
        """A grid's `setup` under this reading. What an axis sets stays as it is."""
        return lambda **given: setup(**self.options(given.get("method", "")) | given)


class Space:
    """All readings of the gaps in a paper's YAML file.

    What-ifs are no readings. An alternative marked `single` is run alone, and never crossed.
    """

    def __init__(self, gaps: list[dict[str, Any]], singles: bool = True) -> None:
        self.gaps: dict[str, list[Choice | None]] = {}  # None is the primary choice
        self.alternatives: list[Choice] = []
        for gap in gaps:
            for each in gap.get("alternatives", []):
                if each.get("what_if") or (each.get("single") and not singles):
                    continue
                choice = Choice(gap["topic"], each["reading"], each["options"], gap.get("only"))
                self.alternatives.append(choice)
                if not each.get("single"):
                    self.gaps.setdefault(choice.topic, [None]).append(choice)

    def __len__(self) -> int:
        return math.prod(map(len, self.gaps.values()))

    def named(self, labels: list[str]) -> Reading:
        found = tuple(each for each in self.alternatives if each.label in labels)
        if len({each.topic for each in found}) != len(labels):
            raise ValueError(f"{labels} are not alternatives for different gaps")
        return Reading(found)

    def matrix(self) -> list[Reading]:
        """The primary reading, each single departure from it, and the crossed readings."""
        singles = [Reading((each,)) for each in self.alternatives]
        return list(dict.fromkeys([Reading(), *singles, *self.crossed()]))

    def crossed(self) -> list[Reading]:
        """All readings if they are few, or else a sample with each gap's choices equally often.

        Of some seeded shuffles, we keep the one in which the gaps are the least entangled.
        """
        choices = list(self.gaps.values())
        if len(self) <= ALL_UP_TO:
            return list(map(_reading, product(*choices)))
        step = math.lcm(*map(len, choices))
        singles = sum(len(each) - 1 for each in choices)
        count = step * max(math.ceil((AT_LEAST - 1 - singles) / step), 1)
        rng, best, least = np.random.RandomState(0), None, math.inf  # its stream never changes
        for _ in range(SHUFFLES):
            picks = np.array([rng.permutation(count) % len(each) for each in choices]).T
            is_new = len(np.unique(picks, axis=0)) == count and (picks > 0).sum(1).min() > 1
            tangle = (not is_new) * count**3 + _tangle(picks)
            if tangle < least:
                best, least = picks, tangle
        assert best is not None
        return [_reading(each[k] for each, k in zip(choices, row, strict=True)) for row in best]


def _reading(choices: Any) -> Reading:
    return Reading(tuple(each for each in choices if each))


def _tangle(picks: np.ndarray) -> int:
    """Lowest when, for any two gaps, each pair of their choices is equally common."""
    pairs = combinations(picks.T, 2)
    return sum(int((np.bincount(a * (b.max() + 1) + b) ** 2).sum()) for a, b in pairs)
