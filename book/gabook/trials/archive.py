"""Runs that are too slow for each build: kept in data/benchmarks, and checked by reruns."""

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import binomtest

from gabook.files import DATA, read_table, read_text, write_json, write_table
from gabook.judge.effects import losses
from gabook.trials.design import Experiment
from gabook.trials.fingerprint import fingerprint
from gabook.trials.machine import versions

FOLDER = DATA / "benchmarks"
RESULTS = ("trial", "seed", "success", "error", "nit", "nfev")
# The formats of the results that are neither counts nor, like NPGA's `points`, text.
FRACTIONS = {"seconds": "{:.3g}"} | dict.fromkeys(
    ["error", "value", "repeat_share", "astray_share", "expected", "bound", "final_error"], "{:.6g}"
)
FIRST_SEED = 2026  # of a new archive
ALARM = 1e-3  # the chance that a sound archive fails the check on a machine of another kind


@dataclass(frozen=True)
class Archive:
    """NAME.csv has a row for each run, and NAME.json says what made them."""

    name: str
    experiments: Sequence[Experiment] = ()
    results: Sequence[str] = RESULTS  # the columns to keep, where the trial gives them
    every: int = 1  # the sample has a run of each experiment, or of every so many
    loss: Callable[[pd.DataFrame], pd.Series] = losses  # orders two runs of one experiment
    # If results decide what is run next, this finds the experiments, given a way to run them.
    explore: Callable[[Any], Sequence[Experiment]] | None = None

    def path(self, suffix: str) -> Path:
        return FOLDER / f"{self.name}{suffix}"

    @cached_property
    def facts(self) -> dict[str, Any]:
        """Version 0.1 recorded no `code`, `machine` or `table`."""
        return json.loads(read_text(self.path(".json"))) if self.path(".json").exists() else {}

    @property
    def seed(self) -> int:
        return self.facts.get("seed", FIRST_SEED)

    @cached_property
    def table(self) -> pd.DataFrame:
        path = self.path(".csv")
        kept = tuple(name for name in read_table(path, ["seed"]) if name in self.results)
        numeric = tuple(name for name in kept if name != "points")
        table = _as_stored(read_table(path, list(kept), numeric), kept)
        if self.facts.get("table", _digest(table)) != _digest(table):
            raise ValueError(
                f"{path} has changed since gacore wrote it: restore it, or move it away and run "
                f"`gacore archive {self.name}`"
            )
        return table

    @cached_property
    def held(self) -> list[Experiment]:
        """The experiments whose runs are all stored."""
        stored = set(self.table.seed) if self.facts else set()
        return [
            each
            for each in self.experiments
            if each.is_ours
            and all(self.facts.get(name, value) == value for name, value in each.arguments.items())
            and stored.issuperset(self._seeds(each))
        ]

    def runs(self) -> pd.DataFrame:
        """The stored runs of the experiments that are `held`, as `run_trials` would give them."""
        rows = [{**each.labels, "seed": seed} for each in self.held for seed in self._seeds(each)]
        results = self.table.filter(self.results).drop_duplicates("seed")
        return pd.DataFrame(rows).merge(results, "left", on="seed")

    def sample(self, seed: int, count: int = 1) -> list[Experiment]:
        """Some of the stored runs, to make again. The study's seed picks the repetitions."""
        chosen = []
        for i, each in enumerate(self.held[:: self.every]):
            seeds = np.roll(self._seeds(each), -(seed + i) % each.runs)[:count].tolist()
            chosen.append(replace(each, runs=len(seeds), seeds=seeds))
        return chosen

    def as_stored(self, runs: pd.DataFrame) -> pd.DataFrame:
        """The results alone. Where trials differ in what they give, the rest are 0."""
        kept = runs.reindex(columns=self.results) if self.explore else runs.filter(self.results)
        return _as_stored(kept.fillna(0) if self.explore else kept, self.results)

    def has_this_code(self) -> bool:
        return self.facts.get("code") == fingerprint(self.experiments[0].module)

    def check(self, again: pd.DataFrame, machine: str) -> int:
        """How many of these reruns are identical. On the archive's kind of machine all must be.

        On another, a run can diverge from the last bit, but as often for better as for worse.
        """
        new = self.as_stored(again).drop(columns=["trial", "seconds"], errors="ignore")
        old = new[["seed"]].merge(self.table.drop_duplicates("seed"), "left", on="seed")[list(new)]
        new = new.reset_index(drop=True)
        same = int(((old == new) | (old.isna() & new.isna())).all(axis=1).sum())
        fault = ""
        if machine == self.facts.get("machine") and same < len(new):
            fault = f"{len(new) - same:,} of {len(new):,} reruns differ from"
        elif drifted := _drifted(self.loss(old), self.loss(new), again.method.to_numpy()):
            fault = f"reruns of {', '.join(drifted)} do clearly better or worse than in"
        if fault:
            raise AssertionError(
                f"{fault} the archive {self.name}: if the change is intended, "
                f"run `gacore archive {self.name}`"
            )
        return same

    def check_replaceable(self) -> None:
        """Refuse files that gacore did not write, or that have changed since."""
        for path in filter(Path.exists, map(self.path, (".csv", ".json"))):
            if "gacore" not in self.facts.get("versions", {}):
                raise ValueError(f"gacore has no record of writing {path}: move it away")
        if self.path(".csv").exists():
            _ = self.table

    def write(self, runs: pd.DataFrame, seed: int, machine: str) -> None:
        """Arguments that all experiments share go into the JSON file, and not into each row."""
        self.check_replaceable()
        first = self.experiments[0]
        shared = {
            name: value
            for name, value in first.arguments.items()
            if all(each.arguments.get(name) == value for each in self.experiments)
        }
        labels = runs[[name for name in first.labels if name not in shared]].astype(str)
        table = labels.drop(columns=list(self.results), errors="ignore").join(self.as_stored(runs))
        made = {"seed": seed, "code": fingerprint(first.module), "machine": machine}
        write_table(self.path(".csv"), table.astype(dict.fromkeys(table.select_dtypes(bool), int)))
        facts = shared | made | {"table": _digest(table), "versions": versions()}
        write_json(self.path(".json"), facts)

    def _seeds(self, experiment: Experiment) -> list[int]:
        return experiment.all_seeds(self.seed)


def _as_stored(runs: pd.DataFrame, results: Sequence[str]) -> pd.DataFrame:
    """Labels are text, and results are counts unless they are `FRACTIONS`."""
    kinds: dict[str, type] = dict.fromkeys(results, int) | dict.fromkeys(FRACTIONS, float)
    kinds |= {"success": bool, "points": str}
    table = runs.astype({name: kinds.get(name, str) for name in runs})
    for name in FRACTIONS.keys() & set(table):
        table[name] = table[name].map(FRACTIONS[name].format).astype(float)
    return table


def _digest(table: pd.DataFrame) -> str:
    """Of the values, so that it survives a spreadsheet's way of saving them."""
    return hashlib.sha256(json.dumps(table.to_dict("list"), sort_keys=True).encode()).hexdigest()[
        :16
    ]


def _drifted(old: pd.Series, new: pd.Series, methods: np.ndarray) -> list[str]:
    """The methods that fail a sign test, corrected for their number."""
    signs = np.sign(new - old).where(~np.isclose(new, old, 1e-5, 1e-12), 0)
    changes = signs[signs != 0].groupby(methods[signs != 0])
    level = ALARM / len(set(methods))
    return [str(m) for m, each in changes if binomtest((each > 0).sum(), len(each)).pvalue < level]
