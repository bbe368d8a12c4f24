"""The ledger: a verdict for each printed number and each claim."""

import math
from pathlib import Path
from typing import Any

import pandas as pd

from gabook.display import page
from gabook.files import DATA, read_table
from gabook.judge import verdicts
from gabook.judge.stats import Estimate
from gacore._core.settings import unknown

COLUMNS = "id paper source quantity kind published measured low high runs verdict".split()  # noqa: SIM905
NUMERIC = ("measured", "low", "high", "runs")
REFERENCE = DATA / "reference" / "ledger.csv"
UNMEASURED = Estimate(math.nan, math.nan, math.nan, 0)


def read_ledger(path: Path) -> pd.DataFrame:
    return read_table(path, COLUMNS, NUMERIC)[COLUMNS]


def is_timing(claim_id: str) -> bool:
    """A row that rests on a clock has the word `time` in its id."""
    return "time" in claim_id.replace("_", ".").split(".")


class Ledger:
    """A chapter's claims. Each method takes a claim's id and our measurement, and judges it."""

    def __init__(self, claims: pd.DataFrame) -> None:
        self.claims = claims
        self._judged: dict[str, tuple[Estimate, str]] = {}
        self.rules: dict[str, dict[str, Any]] = {}  # so that `gacore verify` can judge a row again

    def printed(self, claim_id: str) -> float:
        return verdicts.read_printed(self._text(claim_id))[0]

    def exact(self, claim_id: str, value: float, tolerance: float | None = None) -> None:
        verdict = verdicts.exact(self._text(claim_id), value, tolerance)
        self._enter(claim_id, "exact", UNMEASURED._replace(value=value), verdict)

    def statement(self, claim_id: str, holds: bool, evidence: float) -> None:
        """An exact claim in words. `evidence` is the number that the row's quantity names."""
        verdict = verdicts.REPRODUCED if holds else verdicts.FAILED
        self._enter(claim_id, "exact", UNMEASURED._replace(value=evidence), verdict)

    def statistic(self, claim_id: str, estimate: Estimate, tolerance: float | None = None) -> None:
        verdict = verdicts.statistic(self._text(claim_id), estimate, tolerance)
        self._enter(claim_id, "statistic", estimate, verdict)
        self.rules[claim_id] = {} if tolerance is None else {"tolerance": tolerance}

    def comparison(self, claim_id: str, estimate: Estimate, **thresholds: float) -> None:
        """The claim is that the estimate lies `above=` one value, `below=` one, or both."""
        self._enter(claim_id, "comparison", estimate, verdicts.comparison(estimate, **thresholds))
        self.rules[claim_id] = thresholds

    def time(self, claim_id: str, ours: Estimate = UNMEASURED) -> None:
        self._enter(claim_id, "time", ours, verdicts.UNTESTABLE)

    def estimate(self, claim_id: str) -> Estimate:
        return self._judged[claim_id][0]

    def verdict(self, claim_id: str) -> str:
        return self._judged[claim_id][1]

    def unjudged(self) -> list[str]:
        return [claim_id for claim_id in self.claims.index if claim_id not in self._judged]

    def rows(self, *prefixes: str) -> pd.DataFrame:
        """The judged claims whose id starts with one of the prefixes, or all, in printed order."""
        ids = [i for i in self.claims.index if i in self._judged and i.startswith(prefixes or "")]
        if prefixes and not ids:
            raise ValueError(f"no judged claim has an id that starts with {prefixes}")
        ours = [(*self._judged[i][0], self._judged[i][1]) for i in ids]
        measured = pd.DataFrame(ours, index=ids, columns=[*NUMERIC, "verdict"])
        return self.claims.loc[ids].join(measured).rename_axis("id").reset_index()

    def tally(self, *prefixes: str) -> str:
        """Such as '3 reproduced, 1 close'."""
        return page.tally(self.rows(*prefixes).verdict)

    def table(self, *prefixes: str, caption: str) -> page.Html:
        """One claim on each line."""
        rows = self.rows(*prefixes)
        shown = pd.DataFrame(
            {
                "Claim": [page.claim(row) for row in rows.itertuples()],
                "Paper": rows.published.map(page.printed),
                "Ours [95%]": [page.measurement(row) for row in rows.itertuples()],
                "Verdict": rows.verdict.map(page.badge),
            }
        )
        return page.table(shown, caption, ids=rows.id.map(page.anchor))

    def grid(self, *prefixes: str, caption: str, corner: str = "") -> page.Html:
        """The claims in the rows and columns of the paper's table."""
        cells: dict[str, dict[str, page.Html]] = {}
        for row in self.rows(*prefixes).itertuples():
            cells.setdefault(row.row, {})[row.column] = page.side_by_side(row)
        shown = pd.DataFrame([{corner: name, **columns} for name, columns in cells.items()])
        return page.table(shown, caption)

    def _text(self, claim_id: str) -> str:
        if claim_id not in self.claims.index:
            raise unknown("claim", claim_id, self.claims.index)
        return self.claims.published[claim_id]

    def _enter(self, claim_id: str, kind: str, estimate: Estimate, verdict: str) -> None:
        self._text(claim_id)
        if self.claims.kind[claim_id] != kind:
            raise ValueError(f"{claim_id} is of kind {self.claims.kind[claim_id]}, not {kind}")
        self._judged[claim_id] = (estimate, verdict)
