"""What users stored with release 0.2."""

import os
import platform
import subprocess
import sys
from pathlib import Path

import pytest

RESUME = """
import pickle, sys
for search, nfev, fun, points in pickle.load(sys.stdin.buffer).values():
    assert (search.result.nfev, search.result.fun) == (nfev, fun)
    assert (search.ask() == points).all()
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="a pickle needs its kind of processor")
def test_a_pickled_optimizer_resumes_with_its_own_order_of_ties():
    """The runs are on a staircase, and were made with the arithmetic that any x86 machine has."""
    stored = (Path(__file__).parent / "0.2" / "optimizers.pickle").read_bytes()
    arithmetic = os.environ | {"NPY_DISABLE_CPU_FEATURES": "X86_V3"}
    subprocess.run([sys.executable, "-c", RESUME], input=stored, env=arithmetic, check=True)
