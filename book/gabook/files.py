"""How files are read and written."""

import ast
import codecs
import csv
import io
import json
import re
import threading
import uuid
from collections import Counter
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from gabook.sources import DATA as DATA
from gabook.sources import SOURCES as SOURCES

# Limits of a parameter file, and of any other YAML.
MAX_BYTES, MAX_DEPTH, MAX_VALUES = 250_000, 20, 20_000

NUMBER = re.compile(r"[-+]?(\d[\d_]*\.?\d*|\.\d+)([eE][-+]?\d+)?|[-+]?inf")
_FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "'")
_PARSING = threading.Lock()  # up to Python 3.11.7, `ast.parse` can fail in two threads at once
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, max_bytes: int | None = None) -> str:
    """A UTF-8 file, or one in the encoding that its byte-order mark names."""
    try:
        with path.open("rb") as file:
            raw = file.read(max_bytes and max_bytes + 1)
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
    if max_bytes and len(raw) > max_bytes:
        raise ValueError(f"{path} is over the limit of {max_bytes:,} bytes")
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8-sig")
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw[: error.start].count(b"\n") + 1
        raise ValueError(f"{path}, line {line}, is not UTF-8 text: save it as UTF-8") from None
    if "\0" in text:
        raise ValueError(f"{path} is binary, or UTF-16 with no byte-order mark: save it as UTF-8")
    return re.sub(r"\r\n?", "\n", text).replace("\xa0", " ").rstrip("\x1a")


def parse_python(source: str | bytes) -> ast.Module:
    with _PARSING:
        return ast.parse(source)


class _Loader(yaml.SafeLoader):
    """YAML that refuses a name given twice, where the standard loader keeps the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict:
        names = Counter(str(key.value) for key, _ in node.value)
        if twice := [name for name, count in names.items() if count > 1]:
            raise yaml.YAMLError(f"{twice[0]!r} is given twice")
        return super().construct_mapping(node, deep)


# YAML 1.1 reads 010 as eight and 1:30 as ninety. Such text is left for `read_number`.
_Loader.add_constructor(
    "tag:yaml.org,2002:int",
    lambda _, node: int(node.value) if re.fullmatch(r"[-+]?\d+(_\d+)*", node.value) else node.value,
)


def parse_yaml(text: str, origin: object) -> Any:
    try:
        _check_size(text.expandtabs(2), origin)
        return yaml.load(text.expandtabs(2), _Loader)
    except yaml.YAMLError as error:
        raise ValueError(f"{origin} is not valid YAML: {error}") from None


def _check_size(text: str, origin: object) -> None:
    """Before anything is built from the text. An alias counts as all that it stands for."""
    opened: list[tuple[Any, int]] = []  # each open list's anchor, and the values before it
    sizes, values = {}, 0
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, values))
            sizes[event.anchor] = MAX_VALUES  # a list that holds itself is endless
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = opened.pop()
            sizes[anchor] = values - before
        if isinstance(event, yaml.NodeEvent):
            values += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if len(opened) > MAX_DEPTH:
            raise ValueError(f"{origin} is over the limit of {MAX_DEPTH} levels of nesting")
        if values > MAX_VALUES:
            raise ValueError(f"{origin} is over the limit of {MAX_VALUES:,} values")


def read_yaml(path: Path) -> Any:
    return parse_yaml(read_text(path, MAX_BYTES), path)


def read_number(text: str) -> float | None:
    """The number that a cell holds, or None. Reads 1e-4, 1_000 and the typographic minus."""
    text = text.strip().replace("−", "-")
    try:
        return float(text) if NUMBER.fullmatch(text) else None
    except ValueError:  # a stray underscore
        return None


def read_table(path: Path, columns: list[str], numeric: tuple[str, ...] = ()) -> pd.DataFrame:
    """A CSV file as a spreadsheet may save it. Cells are text, but for any `numeric` columns."""
    text = read_text(path)
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        rows = [(reader.line_num, [_unquote(cell.strip()) for cell in row]) for row in reader]
        for start, (_, cells) in enumerate(rows):  # a title or a sep= line may come first
            header = [cell.lower() for cell in cells]
            if set(columns) <= set(header):
                return _frame(path, header, rows[start + 1 :], numeric)
    raise ValueError(f"{path} has no header row with the columns {', '.join(columns)}")


def _frame(
    path: Path, header: list[str], rows: list[tuple[int, list[str]]], numeric: tuple[str, ...]
) -> pd.DataFrame:
    names = [name for name in header if name]
    if len(set(names)) < len(names):
        raise ValueError(f"{path} has two columns of one name: {', '.join(names)}")
    width = header.index(names[-1]) + 1
    numeric = tuple(name for name in numeric if name in names)
    records = []
    for line, cells in rows:
        if not any(cells) or [cell.lower() for cell in cells] == header:
            continue
        if len(cells) < width or any(cells[width:]):
            raise ValueError(f"{path}, line {line}, has {len(cells)} cells for {width} columns")
        record: dict[str, Any] = dict(zip(header, cells, strict=False))
        for name in numeric:
            cell = record[name]
            record[name] = read_number(cell) if cell else float("nan")
            if record[name] is None:
                raise ValueError(
                    f"{path}, line {line}: {name} is {cell!r}; write a plain number such as 1234.5"
                )
        records.append(record)
    return pd.DataFrame(records, columns=names)


def _unquote(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_START) else cell


def _quote(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    risky = isinstance(cell, str) and cell.startswith(_FORMULA_START)
    return f"'{cell}" if risky and read_number(cell) is None else cell


def as_csv(frame: pd.DataFrame) -> bytes:
    safe = frame.copy()
    for name in frame.select_dtypes(exclude=["number", "bool"]):
        safe[name] = frame[name].map(_quote)
    return safe.to_csv(index=False, lineterminator="\n").encode()


def write_table(path: Path, frame: pd.DataFrame) -> None:
    write_atomically(path, as_csv(frame))


def write_json(path: Path, content: Any) -> None:
    write_atomically(path, f"{json.dumps(content, indent=1)}\n".encode())


def write_atomically(path: Path, content: bytes) -> None:
    """Readers see the whole file or none of it, even if this process is killed."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
