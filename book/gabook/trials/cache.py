"""Finished trials on disk. Each file starts with a mark, so that we know it as ours."""

import hashlib
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any

from gabook.files import write_atomically

MARK = b"gacore trials\n"


def path_of(folder: Path, key: object) -> Path:
    return folder / f"{hashlib.sha256(repr(key).encode()).hexdigest()[:32]}.trials"


def save(path: Path, rows: list[dict[str, Any]]) -> None:
    write_atomically(path, MARK + pickle.dumps(rows))


def load(path: Path) -> list[dict[str, Any]]:
    with suppress(OSError, EOFError, pickle.UnpicklingError):  # absent or damaged: run it again
        content = path.read_bytes()
        if content.startswith(MARK):
            return pickle.loads(content.removeprefix(MARK))
    return []


def empty(folder: Path) -> None:
    for path in filter(Path.is_file, folder.glob(f"{'[0-9a-f]' * 32}.trials")):
        with path.open("rb") as file:
            ours = file.read(len(MARK)) == MARK
        if ours:
            path.unlink()
