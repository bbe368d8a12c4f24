"""What users stored with release 0.2."""

import os
import pickle
import platform
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

STORED = Path(__file__).parent / "0.2"
ROOT = Path(__file__).parents[2]
RESUME = """
import pickle, sys
for search, nfev, fun, points in pickle.load(sys.stdin.buffer).values():
    assert (search.result.nfev, search.result.fun) == (nfev, fun)
    assert (search.ask() == points).all()
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="a pickle needs its kind of processor")
def test_a_pickled_optimizer_resumes_with_its_own_order_of_ties():
    """The runs are on a staircase, and were made with the arithmetic that any x86 machine has."""
    stored = (STORED / "optimizers.pickle").read_bytes()
    arithmetic = os.environ | {"NPY_DISABLE_CPU_FEATURES": "X86_V3"}
    subprocess.run([sys.executable, "-c", RESUME], input=stored, env=arithmetic, check=True)


STORE = """
import pickle, sys
import gacore
searches = {}
for method in "combined", "mcga", "npga":
    circle = {"type": "eq", "fun": lambda x: x @ x - 1}
    search = gacore.Optimizer([(-2, 2)] * 3, method, constraints=circle, max_evals=3000, rng=0)
    while search.result.nfev < 1000:
        search.tell(search.ask().sum(axis=1))
    searches[method] = search, dict(search.result), search.ask()
with open(sys.argv[1], "wb") as file:
    pickle.dump(searches, file)
"""


def opens_whole(path):
    with pytest.warns(RuntimeWarning, match="goes on"):
        searches = pickle.loads(path.read_bytes())
    for search, before, asked in searches.values():
        for name in "x", "fun", "nfev", "nit", "history":
            np.testing.assert_array_equal(search.result[name], before[name])
        np.testing.assert_array_equal(search.ask(), asked)
        while not search.done:
            search.tell(search.ask().sum(axis=1))
        assert search.result.nfev == 3000
    assert searches["combined"][0].result.fun == pytest.approx(-(3**0.5), abs=1e-7)


def test_a_pickle_that_replays_otherwise_names_its_migration():
    with pytest.raises(ValueError, match=r"Nothing is lost.*upgrade_pickle\.py"):
        pickle.loads((STORED / "constrained.pickle").read_bytes())


def test_a_migrated_pickle_opens_whole():
    opens_whole(STORED / "constrained-upgraded.pickle")


def test_the_migration_runs_under_that_release(tmp_path):
    release = subprocess.run(["git", "archive", "8c8a0ba", "gacore"], cwd=ROOT, capture_output=True)
    if release.returncode:
        assert "GITHUB_ACTIONS" not in os.environ, "the workflow must fetch the whole history"
        pytest.skip("this checkout has no history")
    subprocess.run(["tar", "x"], input=release.stdout, cwd=tmp_path, check=True)
    under_it = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path)}, "check": True}
    subprocess.run([sys.executable, "-c", STORE, "old"], **under_it)
    subprocess.run([sys.executable, ROOT / "gacore/upgrade_pickle.py", "old", "new"], **under_it)
    opens_whole(tmp_path / "new")
