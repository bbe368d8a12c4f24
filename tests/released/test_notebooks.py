"""The notebooks that earlier books offered for download, unchanged. Run `make book` first."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

from gabook import released
from gabook.files import SOURCES
from gabook.judge.ledger import FIRST_COLUMNS, is_timing, read_ledger

BUILD = SOURCES / "_build"
NOTEBOOKS = sorted(Path(__file__).parent.glob("*/*.ipynb"))
NOTEBOOKS += sorted(released.NOTEBOOKS.glob("*.ipynb"))


def test_all_of_each_release_are_here():
    assert [path.parent.name for path in NOTEBOOKS] == ["0.1"] * 11 + ["0.2"] * 12


@pytest.fixture(scope="module")
def without_todays_notebooks(tmp_path_factory):
    """A copy of the book's package and data. Readers edit the notebooks, so none may be needed."""
    copy = tmp_path_factory.mktemp("project")
    for folder in ("book/gabook", "data"):
        shutil.copytree(SOURCES / folder, copy / folder)
    shutil.copy(SOURCES / "_toc.yml", copy)
    return copy / "book"


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_released_notebook_gives_the_books_verdicts(path, tmp_path, without_todays_notebooks):
    status = json.loads((BUILD / "html" / "status.json").read_bytes())
    settings = {"GACORE_CACHE": str(BUILD / "_trials"), "GACORE_RESULTS": str(tmp_path)}
    settings["PYTHONPATH"] = str(without_todays_notebooks)
    command = [sys.executable, "-m", "papermill", path, "executed.ipynb"]
    command += ["-p", "profile", status["profile"], "-p", "seed", str(status["seed"])]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | settings, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")[-3000:]

    name = f"{path.stem}-ledger.csv"
    old, new = (read_ledger(folder / name) for folder in (tmp_path, BUILD / "html" / "results"))
    old, new = (each[FIRST_COLUMNS].set_index("id") for each in (old, new))
    assert list(old.index) == list(new.index)
    # An old notebook keeps its own numbers of runs.
    alike = [i for i in old.index if not is_timing(i) and old.runs[i] == new.runs[i]]
    assert_frame_equal(old.loc[alike], new.loc[alike])
