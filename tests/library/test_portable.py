"""A seed gives a paper's method the same run on any processor."""

import os
import platform
import subprocess
import sys

import pytest

OLD_PROCESSOR = {"NPY_DISABLE_CPU_FEATURES": "X86_V3", "OPENBLAS_CORETYPE": "Nehalem"}
# On a staircase many points tie, and NumPy's fastest sort orders ties as the processor happens to.
RUNS = """
import gacore, numpy as np
def stairs(x):
    return np.floor(30 * ((x - 1) * (x - 1)).sum(axis=0)) / 30
for method in sorted(set(gacore.algorithms.METHODS) - {"combined"}):
    options = {"round_length": 1} if method == "impga" else {}
    search = gacore.Optimizer([(-5, 5)] * 3, method, rng=0, max_evals=10**6, options=options)
    for _ in range(40):
        search.tell(stairs(search.ask().T))
    print(method, search.ask().tobytes().hex()[-64:], search.result.x.tolist())
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the switch names x86 instructions")
def test_the_papers_methods_do_not_depend_on_vector_instructions_or_the_blas():
    def runs(arithmetic):
        usual = {name: value for name, value in os.environ.items() if name not in OLD_PROCESSOR}
        return subprocess.check_output([sys.executable, "-c", RUNS], env=usual | arithmetic)

    assert runs({}).splitlines() == runs(OLD_PROCESSOR).splitlines()
