"""A digest of the code that a trial can run. It keys cached results, and archives record it."""

import ast
import hashlib
import time
from functools import cache
from pathlib import Path

import gacore

LIBRARY, BOOK = Path(gacore.__file__).resolve().parent, Path(__file__).resolve().parents[1]


def fingerprint(module: str) -> str:
    """Covers the library, and the files of this package that `module` imports at any depth.

    Figures, claims and prose import trials, never the reverse, so editing them reruns nothing.
    """
    digest, paths = _read(module)
    for path in paths:  # what runs is the code as it was imported, which may not be the file's
        status = path.stat()
        for changed in (status.st_mtime_ns, status.st_ctime_ns):
            if gacore._IMPORTED_AT < changed <= time.time_ns():
                raise RuntimeError(
                    f"{path} has changed since this process imported gacore: "
                    "restart the kernel or the workers, or run the command again"
                )
    return digest


@cache
def _read(module: str) -> tuple[str, list[Path]]:
    paths = sorted(set(LIBRARY.rglob("*.py")) - {LIBRARY / "study.py"}, key=Path.as_posix)
    paths += sorted(_imported(module, set()), key=Path.as_posix)
    code = b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in paths)
    return hashlib.sha256(code).hexdigest()[:16], paths


def _imported(module: str, seen: set[Path]) -> set[Path]:
    path = BOOK.joinpath(*module.split(".")[1:])
    path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    if module.startswith("gabook.") and path.exists() and path not in seen:
        seen.add(path)
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                parent = getattr(node, "module", None) or ""
                for name in [parent, *(f"{parent}.{each.name}".strip(".") for each in node.names)]:
                    _imported(name, seen)
    return seen
