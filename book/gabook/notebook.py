"""What a chapter's notebook holds on to: its parameters, its trials and its ledger."""

import json
import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from IPython import get_ipython
from IPython.display import display
from markupsafe import escape

from gabook import parameters, published
from gabook.display import page
from gabook.display.ledger import Ledger
from gabook.display.readings import Tried, Untried
from gabook.files import write_json, write_table
from gabook.judge.ledger import COLUMNS
from gabook.prose import Prose, check_version
from gabook.readings import rows
from gabook.readings.bank import NotArchivedError
from gabook.readings.matrix import Matrix
from gabook.rerun import Rerun
from gabook.trials.archive import Archive
from gabook.trials.design import Experiment, grid
from gabook.trials.runner import Resources, machine_of, run_trials


class Study(Prose):
    PLAN_ONLY = "_plan_only"  # if the notebook has this name, trials are noted and not run
    NOTEBOOKS = parameters.BOOK  # whose parameters are the book's own settings
    TRIED: type[Tried] = Tried
    UNTRIED: type[Untried] = Untried

    def __new__(cls, chapter: str, names: Any = None, written_for: str = "0", **_: Any) -> "Study":
        """A notebook of an earlier release gets the study that it was written for."""
        if written_for == "0.2":
            return super().__new__(import_module("gabook.released.v02").Study)
        return super().__new__(cls)

    def __init__(self, chapter: str, names: Mapping[str, Any], written_for: str = "0") -> None:
        """Take the parameters from the notebook's `globals()`, and check them before any work."""
        check_version(written_for)
        known = parameters.defaults(chapter, self.NOTEBOOKS)
        given = _injected() | {name: names[name] for name in known if name in names}
        self.chapter, self._plan_only = chapter, self.PLAN_ONLY in names
        self.parameters = parameters.resolve(chapter, given, self.NOTEBOOKS)
        self.rerun = Rerun(chapter, self.parameters, self.NOTEBOOKS)
        self.changed = {name: each for name, each in self.rerun.changes.items() if name != "seed"}
        super().__init__(chapter, is_the_books_run=not self.rerun)
        self.ledger = Ledger(published.claims(chapter), self.rerun.book())
        self._in_command = "GACORE_RESULTS" in os.environ  # and not in a reader's Jupyter
        self._archived: dict[str, tuple[Archive, int | None]] = {}
        self.planned: dict[str, Sequence[Experiment]] = {}
        self.archives: list[Archive] = []
        self.tried: Tried = self.UNTRIED()
        self._reconstructed: list[pd.DataFrame] = []
        self._tables: dict[str, pd.DataFrame] = {}
        self._origins: Counter[str] = Counter()
        try:
            self.parameters.try_out()
        except ValueError as error:
            raise parameters.ParameterError(error) from error
        if self.rerun and get_ipython() and not (self._in_command or self._plan_only):
            display(page.warn(f"{self.rerun.notice} The text describes the book's own run."))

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
        """The archive's runs. Experiments that it lacks are run now.

        With `afresh`, those get that many runs, and the parameter `runs` leaves the archive aside.
        Without it, the parameter is the number of reruns of each experiment in the sample.
        """
        self.archives.append(archive)
        self.planned[title], self._archived[title] = archive.experiments, (archive, afresh)
        if self._plan_only:
            return pd.DataFrame()
        lacking = self._lacking(archive, afresh)
        tables = []
        if len(lacking) < len(archive.experiments):
            self._check_archive(archive, self.parameters.runs)
            tables.append(archive.runs())
        if lacking:
            tables.append(self._run(lacking, title))
            self._origins["afresh"] += len(tables[-1])
        self._tables[title] = pd.concat(tables, ignore_index=True)
        return self._tables[title]

    def _lacking(self, archive: Archive, afresh: int | None) -> list[Experiment]:
        held = [] if afresh and self.parameters.runs else archive.held
        lacking = [each for each in archive.experiments if each not in held]
        if afresh:  # smaller experiments stay in proportion
            most = max(each.runs for each in archive.experiments)
            lacking = [replace(each, runs=max(each.runs * afresh // most, 2)) for each in lacking]
        return lacking

    def to_run(self) -> list[Experiment]:
        """The planned experiments that no archive holds, and any sample that `runs` asks for."""
        found: list[Experiment] = []
        p = self.parameters
        for title, experiments in self.planned.items():
            archive, afresh = self._archived.get(title, (None, None))
            found += self._lacking(archive, afresh) if archive else experiments
            if archive and p.runs and not afresh:
                found += archive.sample(p.seed, p.runs)
        return found

    def matrix(self, lay_out: Callable, **keywords: Any) -> Matrix:
        """The chapter's matrix of readings, which `gacore archive` runs. See `Matrix`."""
        matrix = Matrix(self.chapter, lay_out, **keywords)
        self.archives.append(matrix.archive)
        return matrix

    def under_readings(
        self, matrix: Matrix, judge: Callable, check_with: Any = None, works: Callable | None = None
    ) -> Tried:
        """Call `judge(ledger, **runs)` for each reading. The book's own ledger gives the primary.

        If the archive needs a check, `check_with` is the trial for that. For `works`, see `Tried`.
        """
        if not self.rerun.same_experiments:
            return self.UNTRIED()
        try:
            experiments = matrix.explore()
        except NotArchivedError:
            if not self.changed and self._in_command:
                raise  # a build of the book itself, and no reader's variant
            return self.UNTRIED()
        self._check_archive(replace(matrix.archive, experiments=experiments), trial=check_with)
        self.tried = self.TRIED(matrix, judge, self.ledger, works)
        return self.tried

    def reconstruction(self, name: str, judge: Callable, *runs: pd.DataFrame) -> Ledger:
        """Judge a reconstruction's runs in a ledger of their own, which changes no verdict."""
        ledger = Ledger(self.ledger.claims)
        judge(ledger, *runs)
        self._reconstructed.append(rows.under(f"{rows.RECONSTRUCTION}: {name}", ledger))
        return ledger

    def _check_archive(
        self, archive: Archive, reruns: int | None = None, trial: Any = None
    ) -> None:
        """Make a sample again: of the parts whose code has changed or, given `reruns`, of all."""
        parts = None if reruns else archive.changed_parts()
        sample = archive.sample(self.parameters.seed, reruns or 1, parts)
        self._origins["stored"] += sum(each.runs for each in archive.held)
        self._origins["earlier"] += len(archive.recorded("confirmed"))
        if sample:
            sample = [replace(each, trial=trial or each.trial) for each in sample]
            again = self._run(sample, f"check of {archive.name}")
            same = archive.check(again, machine_of(Resources.from_environment().scheduler))
            self._origins.update(again=len(again), same=same)

    def _run(self, experiments: Sequence[Experiment], title: str) -> pd.DataFrame:
        resources, seed = Resources.from_environment(), self.parameters.seed
        return run_trials(experiments, seed, resources, f"{self.chapter}: {title}")

    def origin(self) -> page.Html:
        """Where the runs from `archived` came from, and what was checked."""
        count, said = self._origins, []
        if count["stored"]:
            names = page.listing(dict.fromkeys(a.name.partition("/")[0] for a in self.archives))
            said.append(f"{count['stored']:,} runs are read from data/benchmarks ({names}).")
        if count["again"]:
            said.append(
                f"This build made a sample of {count['again']:,} again, and {count['same']:,} of "
                "those gave the stored result."
            )
        elif count["earlier"]:
            said.append("Earlier code made some of them; on a sample, today's code does the same.")
        elif count["stored"]:
            said.append("This build has the code that made them.")
        if count["afresh"]:
            said.append(f"{count['afresh']:,} runs were made afresh, for settings not archived.")
        return page.say(*said)

    def finish(self, findings: Sequence[str]) -> page.Html:
        """Save the results, and show the findings. A rerun's go to the top of its report."""
        findings, rerun = page.measured(findings), self.rerun
        if unjudged := self.ledger.unjudged():
            raise AssertionError(f"claims without a verdict: {', '.join(unjudged)}")
        if folder := os.environ.get("GACORE_RESULTS"):
            self._save(Path(folder), [escape(line).striptags() for line in findings])
        lead = page.say("Under our reading of the paper:") if len(self.ledger.claims) else ""
        return page.Html('<div class="findings">{}{}{}</div>').format(
            page.warn(rerun.notice) if rerun else lead,
            page.bullets(findings),
            rerun.comparison(self.ledger),
        )

    def _save(self, folder: Path, findings: list[str]) -> None:
        rerun, name = self.rerun, self.chapter
        write_table(
            folder / f"{name}-ledger.csv", rerun.beside_the_book(self.ledger.rows()[COLUMNS])
        )
        readings = pd.concat([self.tried.rows, *self._reconstructed])[rows.COLUMNS]
        write_table(folder / f"{name}-readings.csv", rerun.marked(readings))
        write_table(folder / f"{name}-runs.csv", rerun.marked(self._per_run_results()))
        if self.archives:  # for the status page
            (folder / f"{name}-origin.txt").write_text(self.origin().striptags(), "utf-8")
        write_json(folder / f"{name}-rules.json", rerun.heading | self.ledger.rules)
        lines = [*rerun.heading.values(), *findings]
        (folder / f"{name}-findings.txt").write_text(
            "".join(f"{each}\n" for each in lines), "utf-8"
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
