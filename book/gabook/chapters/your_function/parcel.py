"""Send a user's objective, with the files that it uses, to a cluster's workers."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, chdir, contextmanager
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

from gabook.chapters.your_function.loading import load, locate, run_file
from gabook.trials.fingerprint import PACKAGES

MAX_BYTES = 50_000_000  # a parcel travels with each chunk of trials

_read: set[str] = set()
_open_parcel = ExitStack()
_lock = threading.Lock()  # a worker's threads share its modules and its current folder


@dataclass(frozen=True)
class Parcel:
    """Paths are absolute, and are text because a worker may run another system."""

    folder: str
    source: str  # a module's name or a file's path
    name: str
    files: tuple[tuple[str, bytes], ...]

    def function(self) -> Callable:
        with _lock:
            return _function(self)


@cache
def note_reads() -> None:
    """From now on, remember each file that this process opens for reading."""

    def note(event: str, arguments: tuple) -> None:
        if event == "open":
            path, _, flags = arguments
            if not isinstance(path, int) and not flags & (os.O_WRONLY | os.O_RDWR):
                _read.add(os.path.abspath(os.fsdecode(path)))  # noqa: PTH100

    sys.addaudithook(note)


def pack(objective: str, folder: Path) -> Parcel:
    """It holds what was imported or read from `folder`, or from beside the objective's file."""
    source, name, script = locate(objective, folder)
    used = _read | set(_module_files().values())
    homes = [folder]
    if script:
        script = Path(os.path.normpath(script))
        source = script.as_posix()
        homes.append(script.parent)
    paths = {Path(os.path.normpath(path)) for path in used}
    theirs = [path for path in paths if any(_is_theirs(path, home) for home in homes)]
    files, size = [], 0
    for path in sorted(theirs, key=lambda path: (path.stat().st_size, path)):
        size += path.stat().st_size
        if size <= MAX_BYTES:
            files.append((path.as_posix(), path.read_bytes()))
    return Parcel(folder.as_posix(), source, name, tuple(files))


def _is_theirs(path: Path, home: Path) -> bool:
    """Installed code, caches and hidden files may lie in the user's folder too."""
    if not path.is_relative_to(home) or not path.is_file():
        return False
    if any(part.startswith((".", "__pycache__")) for part in path.relative_to(home).parts):
        return False
    installed = [Path(sys.prefix), Path(sys.base_prefix), *PACKAGES.values()]
    return not any(path.is_relative_to(p) and not home.is_relative_to(p) for p in installed)


def _module_files() -> dict[str, str]:
    modules = sys.modules.copy().items()  # asking a lazy module for `__file__` would load it
    files = {name: getattr(module, "__dict__", {}).get("__file__") for name, module in modules}
    return {name: file for name, file in files.items() if isinstance(file, str)}


@lru_cache(maxsize=1)
def _function(parcel: Parcel) -> Callable:
    """A worker outlives a run, so it first forgets the previous parcel."""
    _function.cache_clear()
    _open_parcel.close()
    return _open_parcel.enter_context(_opened(parcel))


@contextmanager
def _opened(parcel: Parcel) -> Iterator[Callable]:
    """A worker that has the same files uses its own, since their folder may hold more."""
    shared = Path(parcel.folder).is_dir() and all(
        Path(path).is_file() and Path(path).read_bytes() == content
        for path, content in parcel.files
    )
    with TemporaryDirectory(ignore_cleanup_errors=True) as copy:

        def here(path: str) -> Path:
            return Path(path) if shared else Path(copy, *Path(path).parts[1:])

        if not shared:
            here(parcel.folder).mkdir(parents=True, exist_ok=True)
            for path, content in parcel.files:
                here(path).parent.mkdir(parents=True, exist_ok=True)
                here(path).write_bytes(content)
        source = here(parcel.source) if "/" in parcel.source else parcel.source
        search_path = sys.path.copy()
        try:
            with chdir(here(parcel.folder)):
                yield load(f"{source}:{parcel.name}", here(parcel.folder))
        finally:
            sys.path[:] = search_path
            run_file.cache_clear()
            _forget_packages({here(path) for path, _ in parcel.files})


def _forget_packages(files: set[Path]) -> None:
    """Whole packages, since each keeps its submodules as attributes."""
    names = [name for name, file in _module_files().items() if Path(file) in files]
    packages = {name.partition(".")[0] for name in names}
    for name in list(sys.modules):
        if name.partition(".")[0] in packages:
            del sys.modules[name]
