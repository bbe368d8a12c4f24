"""Whether a chapter's plain version of a method is the library's method."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.stats import ks_2samp

ALARM = 1e-3  # the chance that two samples of one algorithm are called different


def chance(plain: Sequence[float], library: Sequence[float]) -> float:
    """Kolmogorov and Smirnov's: that one algorithm gives two samples at least this far apart."""
    return float(ks_2samp(plain, library).pvalue)


def same(plain: Any, library: Any) -> bool:
    return np.shape(plain) == np.shape(library) and np.allclose(plain, library, 1e-9, 1e-12)
