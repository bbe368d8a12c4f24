"""Find a user's function from `file.py:name` or `module:name`, and keep it from printing."""

import os
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

from gacore._core.settings import unknown

# Never closed: the threads of a cluster's worker share `sys.stdout`, and leave it in any order.
_SINK = Path(os.devnull).open("w", encoding="utf-8", errors="replace")  # noqa: SIM115


@contextmanager
def silence() -> Iterator[None]:
    """A line or a warning from each of thousands of calls would bury the report."""
    with redirect_stdout(_SINK), redirect_stderr(_SINK), warnings.catch_warnings(action="ignore"):
        yield


def name_of(objective: object) -> str:
    if isinstance(objective, str):
        return objective
    return getattr(objective, "__name__", type(objective).__name__)


def locate(objective: object, folder: Path) -> tuple[str, str, Path | None]:
    """The source, the function's name and, unless the source is a module, its file."""
    source, _, name = (part.strip() for part in str(objective).rpartition(":"))
    if not source or not name:
        raise ValueError(
            f"a function is given as file.py:name or module:name, not as {objective!r}"
        )
    path = folder / Path(source).expanduser()
    is_file = source.endswith(".py") or path.name != source
    if is_file and not path.is_file():
        raise ValueError(f"the file does not exist: {path}")
    return source, name, path if is_file else None


def load(objective: object, folder: Path) -> Callable:
    """The function, or the one named. A file's path or a module is looked up from `folder`."""
    if callable(objective):
        return objective
    source, name, path = locate(objective, folder)
    try:
        if path:
            module = run_file(path, path.read_bytes())
        else:
            with _importing_from(folder):
                module = import_module(source)
    except (Exception, SystemExit) as error:
        raise ValueError(f"cannot load {source}: {cause(error)}") from error
    if not hasattr(module, name):
        offered = [key for key, value in vars(module).items() if callable(value) and key[0] != "_"]
        if not offered:
            raise ValueError(f"{source} has no function {name!r}, nor any other")
        raise unknown(f"function of {source}:", name, offered)
    function = getattr(module, name)
    if not callable(function):
        raise ValueError(f"{objective} is not a function: its type is {type(function).__name__}")
    return function


def cause(error: BaseException) -> str:
    """The error, and the line at which it stopped an import."""
    said = f"{type(error).__name__}: {error}"
    frames = traceback.extract_tb(error.__traceback__)
    if imports := [frame for frame in frames if frame.name == "<module>"]:
        last = imports[-1]
        said += f", at line {last.lineno} of {Path(last.filename).name}: `{last.line}`"
    if isinstance(error, SystemExit):
        said += (
            ". Code that exits, or reads the command line as argparse does, "
            'belongs under `if __name__ == "__main__":`'
        )
    return said


@cache
def run_file(path: Path, code: bytes) -> ModuleType:
    """Once for each version of the file, under a name that hides no installed module."""
    module = ModuleType(f"_gacore_objective_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses and pickle look for it there
    with _importing_from(path.parent):
        exec(compile(code, path, "exec", dont_inherit=True), vars(module))
    return module


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """Search `folder` first, as for a script. It then goes last, for imports inside functions."""
    sys.path.insert(0, str(folder))
    try:
        with silence():
            yield
    finally:
        sys.path.remove(str(folder))
        if str(folder) not in sys.path:
            sys.path.append(str(folder))
