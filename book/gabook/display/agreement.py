"""Whether a chapter's plain version of a method is the library's method."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import ks_2samp

from gabook.display import plots, style

ALARM = 1e-3  # the chance that two samples of one algorithm are called different


def chance(plain: Sequence[float], library: Sequence[float]) -> float:
    """Kolmogorov and Smirnov's: that one algorithm gives two samples at least this far apart."""
    return float(ks_2samp(plain, library).pvalue)


def figure(plain: Sequence[float], library: Sequence[float], measure: str) -> Figure:
    drawn, axes = style.panels(height=2.4)
    for name, sample, colour in (("This page", plain, style.RED), ("Library", library, style.INK)):
        shares = np.linspace(0, 100, len(sample) + 1)
        axes.step(np.sort([min(sample), *sample]), shares, where="post", color=colour, label=name)
    if 0 < 20 * min(*plain, *library) < max(*plain, *library):
        plots.log_axes(axes, "x", 6)
    axes.set(xlabel=measure, ylabel="Runs at or below, %")
    axes.legend(loc="lower right")
    return drawn


def same(plain: Any, library: Any) -> bool:
    return np.shape(plain) == np.shape(library) and np.allclose(plain, library, 1e-9, 1e-12)
