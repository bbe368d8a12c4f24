"""What the papers print, and how we read them: the files in data/published."""

from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from gabook.chapters import CHAPTERS
from gabook.files import DATA, SOURCES, read_table, read_yaml
from gacore._core.settings import unknown

PUBLISHED = DATA / "published"
COLUMNS = ["id", "paper", "source", "row", "column", "quantity", "kind", "published"]
MEAN_COSTS = r"mcga.*generations.*mean|morga.*generations|impga.*generation\.average|ecm.*mnt"
KINDS = ("exact", "statistic", "comparison", "time")


def read_claims(path: Path) -> pd.DataFrame:
    claims = read_table(path, COLUMNS)[COLUMNS]
    if twice := claims.id[claims.id.duplicated()].tolist():
        raise ValueError(f"{path} has the id {twice[0]!r} twice")
    for claim in claims.itertuples():
        if claim.kind not in KINDS:
            raise unknown(f"kind of {claim.id} in {path}:", claim.kind, KINDS)
    return claims.set_index("id")


def claims(chapter: str) -> pd.DataFrame:
    """The chapter's printed numbers and claims, by id. Chapters of our own have none."""
    path = PUBLISHED / f"{chapter}.csv"
    return read_claims(path) if path.exists() else pd.DataFrame(columns=COLUMNS).set_index("id")


def in_book_order() -> list[str]:
    """The chapters, as the table of contents lists them."""
    parts = read_yaml(SOURCES / "_toc.yml")["parts"]
    pages = [Path(entry["file"]).name for part in parts for entry in part["chapters"]]
    return sorted(CHAPTERS, key=pages.index)


@cache
def papers() -> dict[str, dict[str, Any]]:
    return {key: paper(key) for key in in_book_order() if (PUBLISHED / f"{key}.yml").exists()}


def paper(key: str) -> dict[str, Any]:
    """The paper's citation, headline claim, gaps and misprints."""
    return read_yaml(PUBLISHED / f"{key}.yml")


def alternatives(key: str, method: str | None = None) -> dict[str, dict[str, Any]]:
    """The choices of each alternative reading, by label; with `method`, those marked for it."""
    return {
        f"{gap['topic']}: {each['reading']}": each["options"]
        for gap in paper(key)["gaps"]
        for each in gap.get("alternatives", [])
        if each.get("method") == method
    }


def what_ifs(key: str) -> list[str]:
    """The labels of the alternatives that change a printed value, and so are no readings."""
    gaps = paper(key)["gaps"]
    every = [(gap, each) for gap in gaps for each in gap.get("alternatives", [])]
    return [f"{gap['topic']}: {each['reading']}" for gap, each in every if each.get("what_if")]


def blocks(key: str, readings: pd.DataFrame, primary: pd.DataFrame, *cell: str) -> dict[str, Any]:
    """The runs under each other reading. The primary's stand in for any `cell` that it lacks."""
    found = {}
    for label, own in readings.groupby("reading", sort=False):
        if label not in ("Our reading", *what_ifs(key)):
            lacking = ~primary.set_index(list(cell)).index.isin(own.set_index(list(cell)).index)
            found[str(label)] = pd.concat([own, primary[lacking]])
    return found
