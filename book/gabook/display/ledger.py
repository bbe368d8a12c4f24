"""A chapter's ledger as its page shows it."""

from collections.abc import Sequence
from itertools import zip_longest

import pandas as pd

from gabook.display import page
from gabook.judge import ledger, verdicts

OUTCOMES = {
    verdicts.REPRODUCED: "bear out",
    verdicts.CLOSE: "nearly bear out",
    verdicts.INCONCLUSIVE: "leave open",
    verdicts.FAILED: "go against",
    verdicts.UNTESTABLE: "cannot test",
}


class Ledger(ledger.Ledger):
    """With sentences and tables."""

    def __init__(self, claims: pd.DataFrame, book: pd.DataFrame | None = None) -> None:
        """In a rerun, `book` is the reference ledger, whose values are shown beside the run's."""
        super().__init__(claims)
        self.book = {} if book is None else {row.id: row for row in book.itertuples()}

    def sentence(self, claim_id: str, claim: str, noun: str = "claim") -> str:
        """Such as 'The results bear out the claim that ...'."""
        row = self._judged[claim_id]
        doubt = " (a borderline verdict)" if row["stability"] < verdicts.BORDERLINE else ""
        return f"The results {OUTCOMES[row['verdict']]} the {noun} that {claim}{doubt}."

    def matched(self, what: str, *prefixes: str) -> str:
        """How many of a table's exact numbers come out, as a sentence."""
        rows = self.rows(*prefixes).query("kind != 'time'")
        same = sum(rows.verdict == verdicts.REPRODUCED)
        return f"The runs reproduce {page.some_of(same, len(rows))} {what}."

    def nearness(self, what: str, pattern: str) -> str:
        """How far our means lie from the printed ones whose ids match, as a sentence."""
        factors = self.factors(pattern)
        if factors.isna().all():
            return f"Too few runs succeeded to compare our {what} with the printed ones."
        if (factors == 0).any():
            return f"Our {what} include a 0, so no factor relates them to the printed ones."
        said = f"Our {what} typically differ from the printed ones by a factor of "
        said += page.number(ledger.typical(factors), 2)
        if lacking := factors.isna().sum():
            return f"{said}, and for {lacking} of the {len(factors)} too few runs succeed to tell."
        return f"{said}."

    def tally(self, *prefixes: str) -> str:
        return page.tally(self.rows(*prefixes))

    def table(self, *prefixes: str, caption: str, folded: bool = True) -> page.Html:
        """One claim on each line."""
        rows = self.rows(*prefixes)
        caption += f" {_counted(rows)}" * folded
        return page.table(self.shown(rows), caption, rows.id.map(page.anchor), folded)

    def shown(self, rows: pd.DataFrame) -> list[dict[str, page.Html]]:
        lines = []
        for row in rows.itertuples():
            line = {"Claim": page.claim(row), "Paper": page.printed(row.published)}
            line["This run [95%]" if self.book else "Ours [95%]"] = page.measurement(row)
            line["Verdict"] = page.badge(row.verdict, row.stability)
            if book := self.book.get(row.id):
                line["The book"] = (
                    page.measurement(book) + " " + page.badge(book.verdict, book.stability)
                )
            lines.append(line)
        return lines

    def grid(
        self,
        *prefixes: str,
        caption: str,
        corner: str = "",
        folded: bool = True,
        heads: Sequence[str] = (),
    ) -> page.Html:
        """The claims in the rows and columns of the paper's table, one prefix after another.

        `heads` go before the names of each prefix's columns.
        """
        cells: dict[str, dict[str, page.Html]] = {}
        for prefix, head in zip_longest(prefixes, heads, fillvalue=""):
            for row in self.rows(prefix).itertuples():
                cell = page.side_by_side(row, self.book.get(row.id))
                cells.setdefault(row.row, {})[f"{head} {row.column}".strip()] = cell
        shown = pd.DataFrame([{corner: name, **columns} for name, columns in cells.items()])
        return page.table(shown, f"{caption} {_counted(self.rows(*prefixes))}", folded=folded)


def _counted(rows: pd.DataFrame) -> str:
    return f"Verdicts: {page.tally(rows)}."
