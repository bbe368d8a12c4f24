"""Results that leave the page. A link carries its file, and a command moves that to results/."""

import base64
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from markupsafe import escape

from gabook.display import latex, page
from gabook.files import as_csv, read_number
from gabook.judge.stats import Estimate

KINDS = {
    ".csv": ("CSV", "text/csv"),
    ".tex": ("LaTeX", "application/x-tex"),
    ".pdf": ("PDF", "application/pdf"),
}
OFFER = re.compile(r' <span class="export">.*?</span>')
LINK = re.compile(r'<a download="([\w.-]+)" href="data:[\w/-]+;base64,([^"]*)">')


def offer(files: Mapping[str, bytes]) -> page.Html:
    """Links to end a caption with. The keys are the files' names."""
    links = []
    for name, content in files.items():
        label, kind = KINDS[Path(name).suffix]
        link = page.Html('<a download="{}" href="data:{};base64,{}">{}</a>')
        links.append(link.format(name, kind, base64.b64encode(content).decode(), label))
    return page.Html(' <span class="export">{}</span>').format(page.Html(" · ").join(links))


def offer_table(name: str, numbers: pd.DataFrame, source: str, notice: str = "") -> page.Html:
    """`source` is the LaTeX of one or more tables."""
    marked = numbers.assign(notice=notice) if notice else numbers
    return offer({f"{name}.csv": as_csv(marked), f"{name}.tex": latex.file(source).encode()})


def table(name: str, rows: Any, caption: str, folded: bool = False, notice: str = "") -> page.Html:
    """As `page.table`, and offered as the files `name`.csv and `name`.tex."""
    frame = pd.DataFrame(rows, dtype=object)
    source = latex.table(name, frame.map(as_text), f"{caption} {notice}".strip())
    links = offer_table(name, _numbers(frame), source, notice)
    return page.table(frame, caption + links, folded=folded)


def as_text(cell: Any) -> str:
    return escape(page.in_cell(cell)).striptags()


def _numbers(frame: pd.DataFrame) -> pd.DataFrame:
    """With every digit, and a column for each end of an interval."""
    columns: dict[str, Any] = {}
    for name in frame:
        values = [getattr(cell, "stands_for", cell) for cell in frame[name]]
        columns[name] = list(map(_plain, values))
        if any(isinstance(value, Estimate) for value in values):
            columns[f"{name}, low"], columns[f"{name}, high"] = zip(
                *map(_ends, values), strict=True
            )
    return pd.DataFrame(columns)


def _ends(value: Any) -> tuple[float, float]:
    if isinstance(value, Estimate) and not math.isnan(value.value):
        return value.low, value.high
    return math.nan, math.nan


def _plain(value: Any) -> Any:
    if isinstance(value, Estimate):
        return value.value
    if not isinstance(value, str):
        return value
    text = as_text(value)
    if text == "–":
        return ""
    return text if read_number(text) is None else text.replace("−", "-")
