"""What users stored with releases 0.2 and 0.3."""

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


# Written by 0.3, for searches that have changed since: a pickle, its result and pending points.
OF_0_3 = pickle.loads((STORED.parent / "0.3/optimizers.pickle").read_bytes())


@pytest.mark.filterwarnings("ignore:This Optimizer asks for other points")
@pytest.mark.parametrize("name", OF_0_3)
def test_a_pickle_of_0_3_opens_whole_and_stays_so(name):
    data, before, asked = OF_0_3[name]
    opened = pickle.loads(data)
    for search in opened, pickle.loads(pickle.dumps(opened)):
        for key in before.keys() - {"message"}:
            np.testing.assert_array_equal(search.result[key], before[key], err_msg=key)
        assert search.result.message.startswith(before["message"])
        np.testing.assert_array_equal(search.ask(), asked)


@pytest.mark.filterwarnings("ignore:This Optimizer asks for other points")
def test_a_pickle_of_0_3_goes_on_to_follow_limits_without_room():
    """The limits say that x is (t + 0.75, t + 0.5, t), and the least value there is 7/24."""
    data, before, _ = OF_0_3["no room"]
    search = pickle.loads(data)
    while not search.done:
        search.tell(((search.ask() - 0.5) ** 2).sum(axis=1))
    result = search.result
    assert result.success and result.fun == pytest.approx(7 / 24, abs=1e-6)
    earlier = before["history"][:-1]  # its last row was that of an unfinished generation
    np.testing.assert_array_equal(result.history[: len(earlier)], earlier)
