"""The methods, ranked on a function that the reader supplies."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from gabook.chapters.your_function import eckerle4, parcel
from gabook.chapters.your_function.loading import cause, load, silence
from gabook.contents import PAPERS
from gabook.parameters import Common
from gabook.trials.rivals import RIVALS
from gacore import algorithms
from gacore._core.box import read_bounds
from gacore._core.objective import Objective
from gacore._core.settings import Count, unknown

EXAMPLE = f"{eckerle4.__name__}:residual_sum"
METHODS = [*algorithms.METHODS, *RIVALS]
USUAL = ("combined", *PAPERS, "de_plain", "de", "cmaes", "local", "random")


@dataclass(frozen=True)
class Parameters(Common):
    objective: object  # "file.py:name", "module:name", a function or None
    bounds: list | None
    budget: Count
    methods: list[str] | None
    target: float | None
    maximize: bool
    vectorized: bool

    def __post_init__(self) -> None:
        if self.methods is None:
            object.__setattr__(self, "methods", list(USUAL))
        methods = self.methods or []
        for method in methods:
            if method not in METHODS:
                raise unknown("method", method, METHODS)
            if methods.count(method) > 1:
                raise ValueError(f"methods names {method!r} twice")
        if self.objective is None:
            if self.maximize or self.vectorized or len(self.box) != len(eckerle4.BOUNDS):
                raise ValueError(
                    "no objective is given, and the example minimises over 3 variables, one point "
                    "at a time: give objective, such as model.py:loss"
                )
        elif self.bounds is None:
            raise ValueError(
                "an objective needs bounds: a [lower, upper] pair for each variable, "
                "such as [[0, 1], [-5, 5]]"
            )
        read_bounds(self.box)

    def try_out(self) -> None:
        """One call, so that a wrong signature or return value shows before any run."""
        parcel.note_reads()  # a cluster's workers will need the same files
        function, box = load(self.source, Path.cwd()), read_bounds(self.box)
        count = 2 + (box.dimension == 2) if self.vectorized else 1  # a square hides a transpose
        points = box.sample(count, np.random.default_rng(0))
        try:
            with silence():
                Objective(function, (), self.vectorized, workers=1)(points.copy())
        except (Exception, SystemExit) as error:
            where = f"on x of shape {points.T.shape}" if count > 1 else f"at x = {points[0]}"
            raise ValueError(f"{self.source} failed {where}: {cause(error)}") from error

    @property
    def source(self) -> Any:
        return EXAMPLE if self.objective is None else self.objective

    @property
    def box(self) -> list:
        return eckerle4.BOUNDS if self.bounds is None else self.bounds

    @property
    def sign(self) -> int:
        """The methods minimise this times the objective."""
        return -1 if self.maximize else 1

    @property
    def goal(self) -> float | None:
        """The value at which a run succeeds and stops."""
        if self.objective is None and self.target is None:
            return eckerle4.CERTIFIED_SUM * (1 + eckerle4.TOLERANCE)
        return self.target
