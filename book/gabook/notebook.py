"""What a chapter's notebook holds on to: its parameters, its trials and its ledger."""

import json
import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from IPython import get_ipython
from markupsafe import escape
from packaging.version import Version

from gabook import parameters, published
from gabook.display import page
from gabook.files import write_json, write_table
from gabook.judge.ledger import COLUMNS, Ledger
from gabook.readings.bank import NotArchivedError
from gabook.readings.matrix import Matrix
from gabook.readings.tried import Tried, Untried
from gabook.trials.archive import Archive
from gabook.trials.design import Experiment, grid
from gabook.trials.fingerprint import fingerprint
from gabook.trials.runner import Resources, machine_of, run_trials


class Study:
    PLAN_ONLY = "_plan_only"  # if the notebook has this name, trials are noted and not run

    def __init__(self, chapter: str, names: Mapping[str, Any], written_for: str = "0") -> None:
        """Take the parameters from the notebook's `globals()`, and check them before any work."""
        if Version(written_for) > Version(installed := version("gacore")):
            raise ValueError(f"this notebook needs gacore {written_for}, and {installed} is here")
        given = {name: names[name] for name in parameters.defaults(chapter) if name in names}
        self.chapter, self._plan_only = chapter, self.PLAN_ONLY in names
        self.parameters = parameters.resolve(chapter, {**_injected(), **given})
        self.changed = parameters.changed(chapter, self.parameters)
        self.ledger = Ledger(published.claims(chapter))
        self.planned: dict[str, Sequence[Experiment]] = {}
        self.archives: list[Archive] = []
        self.tried: Tried = Untried()
        self._tables: dict[str, pd.DataFrame] = {}
        self._origins: Counter[str] = Counter()
        try:
            self.parameters.try_out()
        except ValueError as error:
            raise parameters.ParameterError(error) from error

    def pick(self, paper: Any, quick: Any) -> Any:
        return quick if self.parameters.profile == "quick" else paper

    def runs(self, paper: int, quick: int) -> int:
        """Repetitions for a primary result. The parameter `runs` replaces them."""
        return self.parameters.runs or self.pick(paper, quick)

    def side_runs(self, paper: int, quick: int) -> int:
        """Repetitions for a sweep or a sensitivity table. The parameter `runs` can lower them."""
        return min(self.runs(paper, quick), self.pick(paper, quick))

    def grid(self, title: str, /, *trial_and_setup: Any, **axes: Any) -> pd.DataFrame:
        """Lay out experiments as `gabook.grid` does, and run them."""
        return self.trials(title, grid(*trial_and_setup, **axes))

    def trials(self, title: str, experiments: Sequence[Experiment]) -> pd.DataFrame:
        """Run or load the trials. They go into the chapter's per-run results under `title`."""
        self.planned[title] = experiments
        self._tables[title] = self._run([] if self._plan_only else experiments, title)
        return self._tables[title]

    def archived(self, title: str, archive: Archive, afresh: int | None = None) -> pd.DataFrame:
        """The archive's runs, checked by reruns. Experiments that it lacks are run now.

        With `afresh`, those get that many runs, and the parameter `runs` leaves the archive aside.
        Without it, the parameter is the number of reruns of each experiment in the sample.
        """
        self.archives.append(archive)
        self.planned[title] = archive.experiments
        if self._plan_only:
            return pd.DataFrame()
        held = [] if afresh and self.parameters.runs else archive.held
        lacking = [each for each in archive.experiments if each not in held]
        if afresh:  # smaller experiments stay in proportion
            most = max(each.runs for each in archive.experiments)
            lacking = [replace(each, runs=max(each.runs * afresh // most, 2)) for each in lacking]
        tables = [self._checked(archive)] if held else []
        if lacking:
            tables.append(self._run(lacking, title))
            self._origins["afresh"] += len(tables[-1])
        self._tables[title] = pd.concat(tables, ignore_index=True)
        return self._tables[title]

    def matrix(self, lay_out: Callable, *evidence: Any, **keywords: Any) -> Matrix:
        """The chapter's matrix of readings, which `gacore archive` runs. See `Matrix`."""
        matrix = Matrix(self.chapter, lay_out, *evidence, **keywords)
        self.archives.append(matrix.archive)
        return matrix

    def under_readings(self, matrix: Matrix, judge: Callable, check_with: Any = None) -> Tried:
        """Call `judge(ledger, **runs)` for each reading. The book's own ledger gives the primary.

        A sample of the archive is always made again, by the trial `check_with` if that is given.
        """
        try:
            matrix.explore()
        except NotArchivedError:
            if not self.changed and "GACORE_RESULTS" in os.environ:
                raise  # a build of the book itself, and no reader's variant
            return Untried()
        sample = matrix.bank.sample(self.parameters.seed)
        sample = [replace(each, trial=check_with or each.trial) for each in sample]
        again = self._run(sample, f"check of {matrix.archive.name}")
        same = matrix.archive.check(again, machine_of(Resources.from_environment().scheduler))
        other_code = matrix.archive.facts["code"] != fingerprint(matrix.bank.first.module)
        stored = len(matrix.archive.table)
        self._origins.update(stored=stored, other_code=other_code, again=len(again), same=same)
        self.tried = Tried(matrix, judge, self.ledger)
        return self.tried

    def _checked(self, archive: Archive) -> pd.DataFrame:
        runs, p = archive.runs(), self.parameters
        machine = machine_of(Resources.from_environment().scheduler)
        other_code = not archive.has_this_code()
        self._origins.update(stored=len(runs), other_code=other_code)
        if other_code or machine != archive.facts.get("machine") or p.runs:
            again = self._run(archive.sample(p.seed, p.runs or 1), f"check of {archive.name}")
            self._origins.update(again=len(again), same=archive.check(again, machine))
        return runs

    def _run(self, experiments: Sequence[Experiment], title: str) -> pd.DataFrame:
        resources, seed = Resources.from_environment(), self.parameters.seed
        return run_trials(experiments, seed, resources, f"{self.chapter}: {title}")

    def origin(self) -> page.Html:
        """Where the runs from `archived` came from, and what was checked."""
        count, said = self._origins, []
        if count["stored"]:
            names = page.listing(
                dict.fromkeys(
                    each.name if each.explore else each.name.partition("/")[0]
                    for each in self.archives
                )
            )
            said.append(f"{count['stored']:,} runs come from data/benchmarks (archive: {names}).")
            if not count["other_code"]:
                said.append("This build has the code that made them.")
        if count["same"] < count["again"]:
            said.append(
                "This machine is not known to compute as the archive's did, so we could not check "
                f"that the code repeats them exactly. Of {count['again']:,} runs made again, "
                f"{count['same']:,} were identical, and no method did clearly better or worse."
            )
        elif count["again"]:
            said.append(
                f"A sample of {count['again']:,}, which covers every method and setting, was made "
                "again, and each gave the stored result."
            )
        if count["afresh"]:
            said.append(f"{count['afresh']:,} runs were made afresh, for settings not archived.")
        return page.say(*said)

    def confirm(self, holds: Any, sentence: str) -> page.Html | None:
        """Tie a sentence of the prose to the run. With the book's parameters it must hold."""
        if holds:
            return None
        if not self.changed:
            raise AssertionError(f"the text says what this run does not show: {sentence}")
        return page.say(f"With these parameters, the run does not show that {sentence}.")

    def finish(self, findings: Sequence[str]) -> page.Html:
        """Save the results, and show the findings. The build moves them to the top of the page."""
        findings = [each for each in findings if each]
        if unjudged := self.ledger.unjudged():
            raise AssertionError(f"claims without a verdict: {', '.join(unjudged)}")
        if folder := os.environ.get("GACORE_RESULTS"):
            write_table(Path(folder, f"{self.chapter}-ledger.csv"), self.ledger.rows()[COLUMNS])
            write_table(Path(folder, f"{self.chapter}-readings.csv"), self.tried.rows)
            write_json(Path(folder, f"{self.chapter}-rules.json"), self.ledger.rules)
            write_table(Path(folder, f"{self.chapter}-runs.csv"), self._per_run_results())
            Path(folder, f"{self.chapter}-findings.txt").write_text(
                "".join(f"{escape(line).striptags()}\n" for line in findings), encoding="utf-8"
            )
        changes = ", ".join(f"{name} = {value}" for name, value in self.changed.items())
        note = page.say(f"Not the book's own settings: {changes}.") if changes else ""
        return page.Html('<div class="findings"><p><b>Findings</b></p>{}{}</div>').format(
            page.bullets(findings), note
        )

    def _per_run_results(self) -> pd.DataFrame:
        tables = [
            table.drop(columns="history", errors="ignore").astype(object).map(_plain)
            for table in self._tables.values()
        ]
        joined = pd.concat(tables, keys=list(self._tables), names=["experiment", None])
        return joined.reset_index(level=0)


def _plain(value: Any) -> Any:
    return json.dumps(value.tolist()) if isinstance(value, np.ndarray) else value


def _injected() -> dict[str, Any]:
    """Papermill's cell of parameters. Papermill itself only warns of a misspelt name."""
    shell = get_ipython()
    cells = shell.user_ns.get("In", [])[-4:] if shell else []
    injected = [cell for cell in cells if cell.startswith("# Parameters\n")]
    return parameters.assignments(injected[-1]) if injected else {}
