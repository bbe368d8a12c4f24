"""Set up .venv from the pinned requirements, then build the book, test it or open it.

    python tasks.py book [flags of gacore build]
    python tasks.py test [flags of pytest]
    python tasks.py lab [flags of jupyter lab]
    python tasks.py setup [dev] [lab]

It needs only Python, so it serves where there is no `make`. The Makefile calls it too.
"""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = BIN / ("python.exe" if os.name == "nt" else "python")
WHICH = "import os, sys; print(sys.version.split()[0], ascii(os.path.realpath(sys.base_prefix)))"


def run(*command: object) -> None:
    if status := subprocess.call([str(word) for word in command], cwd=ROOT):
        sys.exit(status)


def which(python: object) -> str:
    return subprocess.check_output([str(python), "-c", WHICH], encoding="ascii").strip()


def create() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Python 3.11 or later is needed. With make, name one: PYTHON=python3.13")
    if not PYTHON.exists():
        run(sys.executable, "-m", "venv", VENV)
    if which(PYTHON) != which(sys.executable):
        sys.exit(
            f"You asked for Python {which(sys.executable)}, but .venv has {which(PYTHON)}.\n"
            f"Delete .venv to change it, or go on with {PYTHON}."
        )
    if not any(BIN.glob("uv*")):  # it installs the pinned set several times faster than pip
        run(PYTHON, "-m", "pip", "install", "--quiet", "uv")


def install(requirements: str, *more: str) -> None:
    wanted = (ROOT / requirements).read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    stamp = VENV / f"{requirements}.stamp"
    if not stamp.exists() or stamp.read_bytes() != wanted:
        print(f"Installing {requirements} into .venv", flush=True)
        flags = ["--quiet", "--compile-bytecode", "--python", PYTHON]
        run(BIN / "uv", "pip", "install", *flags, "--requirement", requirements, *more)
        stamp.write_bytes(wanted)


def lab(*flags: str) -> None:
    """The notebooks share their finished trials with `make book`."""
    os.environ.setdefault("GACORE_CACHE", str(ROOT / "_build" / "_trials"))
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this environment's kernel, not the user's own
    os.environ["PATH"] = f"{BIN}{os.pathsep}{os.environ['PATH']}"
    first = "--LabApp.default_url=/lab/tree/book/first-ga.ipynb"
    run(BIN / "jupyter-lab", first, *flags)


def main(task: str = "", *flags: str) -> None:
    if task not in ("book", "test", "lab", "setup"):
        sys.exit(__doc__)
    create()
    install("requirements.txt", "--editable", ".")
    if task == "book":
        run(BIN / "gacore", "build", *flags)
    elif task == "test":
        run(BIN / "pytest", *flags)
    elif task == "lab":
        install("requirements-lab.txt")
        lab(*flags)
    else:
        for extra in {"dev", "lab"}.intersection(flags):
            install(f"requirements-{extra}.txt")


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
