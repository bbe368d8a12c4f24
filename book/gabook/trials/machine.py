"""How this machine computes, told without running any algorithm under test.

Where two machines have the same `probe`, a seeded run is expected to give the same bits on both.
For the papers' methods it is enough that they have the same `basics`.
"""

import hashlib
import math
import platform
import sys
from functools import cache
from importlib.metadata import version

import numpy as np
from numba import njit
from scipy import special

LIBRARIES = ("numpy", "scipy", "numba", "pandas", "cma", "ioh")


def versions() -> dict[str, str]:
    names = ("gacore", *LIBRARIES, "joblib", "seaborn", "papermill", "jupyter-book")
    return {"Python": platform.python_version()} | {name: version(name) for name in names}


@cache
def library_versions() -> str:
    return " ".join(map(version, LIBRARIES))


@cache
def probe(whole: bool = True) -> str:
    """A digest of sums that processors round differently.

    The `whole` one adds the libraries' versions and matrix factorisations, which change with them.
    """
    rng = np.random.default_rng(0)
    x = rng.uniform(0.1, 30, 4001)
    results: list = [f(x) for f in (np.sin, np.cos, np.exp, np.log, np.log1p, np.expm1, np.cumsum)]
    results += [x**0.37, special.ndtri(x / 31), rng.standard_normal(4001), x.sum(), _in_numba(x)]
    results += [[f(value) for value in x] for f in (math.sin, math.cos, math.exp, math.log)]
    for n in (2, 5, 10, 20, 40):  # too small for threads to change the order of a sum
        a = rng.standard_normal((n, n))
        results += [a @ a, a @ a[0]]
        results += [np.linalg.qr(a).Q, *np.linalg.eigh(a @ a.T)] if whole else []
        results += [rng.integers(5, size=10 * n).astype(float).argsort()]  # the order of ties
    named = f"{sys.version_info[:2]} {library_versions()}" if whole else ""
    digest = hashlib.sha256(named.encode())
    for result in results:
        digest.update(np.asarray(result, float).tobytes())
    return digest.hexdigest()[:16]


@cache
def basics() -> str:
    """A digest of all that the papers' methods rest on: random numbers, and the C library's maths.

    It does not depend on NumPy's vector instructions, on the BLAS or on Python's version.
    """
    rng = np.random.default_rng(0)
    x = rng.uniform(0.1, 30, 4001)
    results: list = [rng.standard_normal(4001), special.ndtri(x / 31), _in_numba(x)]
    results += [[f(value) for value in x] for f in (math.sin, math.cos, math.exp, math.log)]
    digest = hashlib.sha256(" ".join(map(version, ("numpy", "scipy"))).encode())
    digest.update(np.asarray(results, float).tobytes())
    return digest.hexdigest()[:16]


@njit
def _in_numba(x: np.ndarray) -> np.ndarray:
    results = np.empty(len(x))
    for i, v in enumerate(x):
        results[i] = math.sin(v) * math.cos(v) + math.exp(-v) * math.log(v) + v**0.37
    return results
