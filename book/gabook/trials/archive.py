"""Runs that are too slow for each build: kept in data/benchmarks, and checked by reruns."""

import hashlib
import json
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy  # its statistics load on first use, which spares each worker a second

from gabook.files import DATA, read_table, read_text, write_json, write_table
from gabook.trials.design import Experiment, Trial
from gabook.trials.machine import versions
from gacore.algorithms import METHODS

FOLDER = DATA / "benchmarks"
RESULTS = ("trial", "seed", "success", "error", "nit", "nfev")
TEXTS = ("points", "ladder")
# The formats of the results that are neither counts nor text.
FRACTIONS = {"seconds": "{:.3g}"} | dict.fromkeys(
    ["error", "value", "repeat_share", "astray_share", "expected", "bound", "final_error"], "{:.6g}"
)
FRACTIONS |= dict.fromkeys(["error_4", "error_10", "error_20", "error_50"], "{:.6g}")
FRACTIONS |= dict.fromkeys(["offset", "first_offset", "nearest", "reuse"], "{:.4g}")
FRACTIONS |= {f"from_{x}": "{:.4g}" for x in ("cosine", "exponential", "latin", "sobol", "random")}
FIRST_SEED = 2026  # of a new archive
ALARM = 1e-3  # the chance that a sound archive fails the check on a machine of another kind
PORTABLE = set(METHODS) - {"combined"}  # another processor seldom changes their runs
SELDOM = 5  # runs


def losses(runs: pd.DataFrame) -> pd.Series:
    """Successes in the order of their cost, all below 0; then failures by their error."""
    return runs.error.where(~runs.success, -1 / runs.nfev)


def part_of(experiment: Experiment) -> str:
    """The experiments of one part share their trial and their method, and so their code."""
    return f"{experiment.trial.__name__} {experiment.arguments.get('method', '')}".strip()


@dataclass(frozen=True)
class Archive:
    """NAME.csv has a row for each run, and NAME.json says what made them."""

    name: str
    experiments: Sequence[Experiment] = ()
    results: Sequence[str] = RESULTS  # the columns to keep, where the trial gives them
    every: int = 1  # the sample has a run of every so many experiments
    loss: Callable[[pd.DataFrame], pd.Series] = losses  # orders two runs of one experiment
    # If results decide what is run next, this finds the experiments, given a way to run them.
    explore: Callable[[Any], Sequence[Experiment]] | None = None
    short: int = 100_000  # evaluations, after which a spot check ends
    check_with: Trial | None = None  # makes the spot checks, if the archive's trial is its twin

    def path(self, suffix: str) -> Path:
        return FOLDER / f"{self.name}{suffix}"

    @cached_property
    def facts(self) -> dict[str, Any]:
        """Version 0.1 recorded no `machine` or `table`, and none before 0.4 `spot_checks`."""
        return json.loads(read_text(self.path(".json"))) if self.path(".json").exists() else {}

    @property
    def seed(self) -> int:
        return self.facts.get("seed", FIRST_SEED)

    @cached_property
    def table(self) -> pd.DataFrame:
        path = self.path(".csv")
        read = read_table(path, ["seed"], tuple(name for name in self.results if name not in TEXTS))
        table = _as_stored(read, [name for name in read if name in self.results])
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

    def held_in(self, parts: Collection[str]) -> list[Experiment]:
        return [each for each in self.held if part_of(each) in parts]

    def sample(
        self, seed: int, count: int = 1, among: Sequence[Experiment] | None = None
    ) -> list[Experiment]:
        """Some stored runs to make again, in which each method meets each of its options.

        The study's seed picks the repetitions.
        """
        chosen: list[Experiment] = []
        covered: set[str] = set()
        for place, each in enumerate(self.held if among is None else among):
            options = [None, *dict(each.arguments.get("options", {})).items()]
            traits = {f"{part_of(each)} {option}" for option in options}
            if place % self.every == 0 or not traits <= covered:
                covered |= traits
                first = (seed + len(chosen)) % each.runs
                seeds = np.roll(self._seeds(each), -first)[:count].tolist()
                chosen.append(replace(each, runs=len(seeds), seeds=seeds))
        return chosen

    def as_stored(self, runs: pd.DataFrame) -> pd.DataFrame:
        """The results alone. Where trials differ in what they give, the rest are 0."""
        if self.explore:
            runs = runs.reindex(columns=self.results, fill_value=0).astype(object).fillna(0)
        return _as_stored(runs.filter(self.results), self.results)

    def identical(self, again: pd.DataFrame) -> pd.Series:
        """For each rerun, whether it gave the stored results."""
        old, new = self._beside(again)
        return ((old == new) | (old.isna() & new.isna())).all(axis=1)

    def drifted(self, again: pd.DataFrame, machine: str) -> list[str]:
        """The methods whose reruns show other code. On the archive's machine, any difference does.

        On another a run can diverge from the last bit, and then does better as often as worse.
        """
        old, new = map(self.loss, self._beside(again))
        signs = np.sign(new - old).where(~np.isclose(new, old, 1e-5, 1e-12), 0)
        methods = again.method.astype(str).to_numpy()
        level = ALARM / len(set(methods))
        found = []
        for method, differs in (~self.identical(again)).groupby(methods):
            own = signs[(methods == method) & (signs != 0)]
            allowed = len(differs)
            if machine == self.facts.get("machine"):
                allowed = 0
            elif method in PORTABLE:
                allowed = max(len(differs) // 2, SELDOM)
            chance = scipy.stats.binomtest((own > 0).sum(), len(own)).pvalue if len(own) else 1
            if differs.sum() > allowed or chance < level:
                found.append(str(method))
        return found

    def _beside(self, again: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The stored results of these runs, and the new ones."""
        new = self.as_stored(again).drop(columns=["trial", "seconds"], errors="ignore")
        old = new[["seed"]].merge(self.table.drop_duplicates("seed"), "left", on="seed")[list(new)]
        return old, new.reset_index(drop=True)

    def check_replaceable(self) -> None:
        """Refuse files that gacore did not write, or that have changed since."""
        for path in filter(Path.exists, map(self.path, (".csv", ".json"))):
            if "gacore" not in self.facts.get("versions", {}):
                raise ValueError(f"gacore has no record of writing {path}: move it away")
        if self.path(".csv").exists():
            _ = self.table

    def write(self, runs: pd.DataFrame, machine: str, kept: int, spot_checks: dict) -> None:
        """Store the runs of all experiments. So many of them were `kept`, and not made again.

        Arguments that all experiments share go into the JSON file, and not into each row.
        """
        self.check_replaceable()
        first = self.experiments[0]
        shared = {
            name: value
            for name, value in first.arguments.items()
            if all(each.arguments.get(name) == value for each in self.experiments)
        }
        labels = runs[[name for name in first.labels if name not in shared]].astype(str)
        table = labels.drop(columns=list(self.results), errors="ignore").join(self.as_stored(runs))
        machines = set(self.facts.get("machine", "unknown").split()) if kept else set()
        any_new = kept < len(runs)
        if any_new:
            machines.update(machine.split())
        made = {
            "seed": self.seed,
            "machine": " ".join(sorted(machines)),
            "versions": versions() if any_new else self.facts["versions"],
            "table": _digest(table),
            "spot_checks": spot_checks,
        }
        write_table(self.path(".csv"), table.astype(dict.fromkeys(table.select_dtypes(bool), int)))
        write_json(self.path(".json"), shared | made)

    def _seeds(self, experiment: Experiment) -> list[int]:
        return experiment.all_seeds(self.seed)


def _as_stored(runs: pd.DataFrame, results: Sequence[str]) -> pd.DataFrame:
    """Labels are text, and results are counts unless they are `FRACTIONS`."""
    kinds: dict[str, type] = dict.fromkeys(results, int) | dict.fromkeys(FRACTIONS, float)
    kinds |= {"success": bool} | dict.fromkeys(TEXTS, str)
    table = runs.astype({name: kinds.get(name, str) for name in runs})
    for name in FRACTIONS.keys() & set(table):
        table[name] = table[name].map(FRACTIONS[name].format).astype(float)
    return table


def _digest(table: pd.DataFrame) -> str:
    """Of the values, so that it survives a spreadsheet's way of saving them."""
    values = json.dumps(table.to_dict("list"), sort_keys=True)
    return hashlib.sha256(values.encode()).hexdigest()[:16]
