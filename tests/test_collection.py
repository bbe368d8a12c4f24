"""Each test file is run by `make test`, `make browser-test` or `make released-test`."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
NOT_SOURCES = ("_build", "dist")
DEFINES_A_TEST = re.compile(r"^\s*(def test_|class Test)", re.MULTILINE)


def python_files(root):
    yield from root.glob("*.py")
    for folder in root.iterdir():
        is_environment = (folder / "pyvenv.cfg").exists()
        if not (is_environment or folder.name.startswith(".") or folder.name in NOT_SOURCES):
            yield from folder.rglob("*.py")


def is_test_file(path):
    if ".ipynb_checkpoints" in path.parts:  # Jupyter's copies of edited files
        return False
    return path.name.startswith("test_") or DEFINES_A_TEST.search(path.read_text("utf-8"))


def collected_by_default(root):
    """What `make test` runs: pytest without arguments."""
    command = [sys.executable, "-m", "pytest", "--collect-only", "--quiet"]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    names = re.findall(r"^(\S+\.py)::(?:test_|Test)", done.stdout, re.MULTILINE)
    return {root / name for name in names}


def named_in_the_makefile(root):
    """The other targets name their files, and pytest collects any file that it is given."""
    makefile = (root / "Makefile").read_text("utf-8")
    patterns = re.findall(r"/pytest .* (\S+\.py)$", makefile, re.MULTILINE)
    return {path for pattern in patterns for path in root.glob(pattern)}


def never_run(root):
    written = {path for path in python_files(root) if is_test_file(path)}
    missed = written - collected_by_default(root) - named_in_the_makefile(root)
    return {path.relative_to(root).as_posix() for path in missed}


def test_every_test_file_is_collected():
    assert never_run(ROOT) == set()


def test_files_that_no_target_collects_are_found(tmp_path):
    collected = {"tests/build/test_a.py", "tests/browser/test_b.py", "tests/released/c.py"}
    missed = {
        "tests/.hidden/test_d.py",
        "tests/misnamed.py",
        "tests/browser/misnamed.py",
        "tests/released/deeper/test_e.py",
        "book/test_f.py",
    }
    for name in collected | missed:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("def test_it(): ...\n")
    for name in ("pyproject.toml", "Makefile"):
        shutil.copy(ROOT / name, tmp_path)
    assert never_run(tmp_path) == missed
