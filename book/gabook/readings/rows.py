"""readings.csv: each claim under each reading, and what can be read off it."""

from pathlib import Path

import pandas as pd

from gabook import published
from gabook.files import read_table
from gabook.judge.ledger import NUMERIC
from gabook.judge.verdicts import REPRODUCED
from gabook.readings.space import PRIMARY

COLUMNS = ["id", "reading", *NUMERIC, "verdict"]
POST_HOC = "Closest, post hoc: "  # starts the label of a reading that is outside the counts
FATES = ("our reading", "the closest reading", "only some other reading", "none that we tried")


def read_readings(path: Path) -> pd.DataFrame:
    return read_table(path, COLUMNS, NUMERIC)[COLUMNS]


def counted(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[~rows.reading.astype(str).str.startswith(POST_HOC)]


def fates(rows: pd.DataFrame) -> pd.Series:
    """For each printed cost, the first of `FATES` under which it is reproduced."""

    def fate(own: pd.DataFrame) -> str:
        holding = own.reading[own.verdict == REPRODUCED]
        found = (holding == PRIMARY).any(), holding.str.startswith(POST_HOC).any(), len(holding) > 0
        return FATES[[*found, True].index(True)]

    costs = rows[rows.id.astype(str).str.match(published.COSTS)]
    return pd.Series({i: fate(own) for i, own in costs.groupby("id", sort=False)}, dtype=str)
