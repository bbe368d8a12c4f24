"""Which of a paper's gaps decides a claim."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from gabook.judge.verdicts import INCONCLUSIVE, REPRODUCED
from gabook.readings.space import Choice, Reading, Space


class Split(NamedTuple):
    """The crossed readings, divided by their choice for one gap."""

    topic: str
    spread: float  # between the choices with the highest effect on the score and the lowest
    groups: list[tuple[Choice | None, list[Reading]]]


def splits(space: Space, scores: Mapping[Reading, float]) -> list[Split]:
    """Each gap, the one that moves the scores most first.

    The effects are fitted together, so that no gap gets the credit for another that it often meets.
    """
    found, crossed, others = [], space.crossed(), space.alternatives
    taken = [[1, *(each in r.departures for each in others)] for r in crossed]
    effects = np.linalg.lstsq(np.array(taken, float), [scores[r] for r in crossed])[0][1:]
    for topic, choices in space.gaps.items():
        groups = [(each, [r for r in crossed if r.choice(topic) == each]) for each in choices]
        own = [effects[others.index(each)] if each else 0 for each in choices]
        found.append(Split(topic, float(np.ptp(own)), groups))
    return sorted(found, key=lambda each: -each.spread)


def by_verdict(verdicts: pd.Series) -> pd.Series:
    return verdicts.map({REPRODUCED: 1.0, INCONCLUSIVE: 0.5}).fillna(0)


def by_size(measured: pd.Series) -> pd.Series:
    """Ranks from 0 to 1, since an estimate can be infinite. An undefined one is in the middle."""
    return measured.rank(pct=True).fillna(0.5)
