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
from IPython.display import display
from markupsafe import escape
from packaging.version import Version

from gabook import parameters, published
from gabook.display import page, style
from gabook.files import write_json, write_table
from gabook.judge import agreement
from gabook.judge.ledger import COLUMNS, Ledger
from gabook.readings.bank import NotArchivedError
from gabook.readings.matrix import Matrix
from gabook.readings.tried import Tried, Untried
from gabook.rerun import Rerun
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
        self.rerun = Rerun(chapter, self.parameters)
        self.ledger = Ledger(published.claims(chapter), self.rerun.book())
        self._in_command = "GACORE_RESULTS" in os.environ  # and not in a reader's Jupyter
        self._archived: dict[str, tuple[Archive, int | None]] = {}
        self.planned: dict[str, Sequence[Experiment]] = {}
        self.archives: list[Archive] = []
        self.tried: Tried = Untried()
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
        """The archive's runs, checked by reruns. Experiments that it lacks are run now.

        With `afresh`, those get that many runs, and the parameter `runs` leaves the archive aside.
        Without it, the parameter is the number of reruns of each experiment in the sample.
        """
        self.archives.append(archive)
        self.planned[title], self._archived[title] = archive.experiments, (archive, afresh)
        if self._plan_only:
            return pd.DataFrame()
        lacking = self._lacking(archive, afresh)
        tables = [self._checked(archive)] if len(lacking) < len(archive.experiments) else []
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

    def matrix(self, lay_out: Callable, *evidence: Any, **keywords: Any) -> Matrix:
        """The chapter's matrix of readings, which `gacore archive` runs. See `Matrix`."""
        matrix = Matrix(self.chapter, lay_out, *evidence, **keywords)
        self.archives.append(matrix.archive)
        return matrix

    def under_readings(self, matrix: Matrix, judge: Callable, check_with: Any = None) -> Tried:
        """Call `judge(ledger, **runs)` for each reading. The book's own ledger gives the primary.

        A sample of the archive is always made again, by the trial `check_with` if that is given.
        """
        if not self.rerun.same_experiments:
            return Untried()
        try:
            matrix.explore()
        except NotArchivedError:
            if not self.changed and self._in_command:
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
        self._origins.update(stored=len(runs), other_code=other_code, unchecked=1)
        if other_code or machine != archive.facts.get("machine") or p.runs:
            again = self._run(archive.sample(p.seed, p.runs or 1), f"check of {archive.name}")
            self._origins.update(again=len(again), same=archive.check(again, machine), unchecked=-1)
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
        elif count["again"] and count["unchecked"]:
            said.append(
                "Some were made by this build's own code. Of the others, a sample of "
                f"{count['again']:,} was made again, and each gave the stored result."
            )
        elif count["again"]:
            said.append(
                f"A sample of {count['again']:,}, which covers every method and setting, was made "
                "again, and each gave the stored result."
            )
        if count["afresh"]:
            said.append(f"{count['afresh']:,} runs were made afresh, for settings not archived.")
        return page.say(*said)

    def confirm(self, holds: Any, sentence: str) -> None:
        """Tie a sentence of the prose to the run. In a build of the book itself it must hold."""
        if holds:
            return
        if self._in_command and not self.rerun:
            raise AssertionError(f"the text says what this run does not show: {sentence}")
        display(page.warn(f"Unlike the book's run, this one does not show that {sentence}."))

    def conclude(self, holds: Any, sentence: str) -> page.Html | None:
        """A sentence to show, if the run bears it out."""
        self.confirm(holds, "the conclusion in this cell holds")
        return page.say(sentence) if holds else None

    def agree(self, cases: Mapping[str, bool], plain: Any, library: Any, measure: str) -> None:
        """Check the notebook's own version of a method: its operators, and a sample of its runs."""
        style.show(
            agreement.figure(plain, library, measure),
            f"{len(plain)} runs of this page's code, and {len(library)} of the library's.",
            "Two rising step curves, one for each version.",
        )
        chance = agreement.chance(plain, library)
        self.check(cases)
        self.confirm(chance > agreement.ALARM, "both versions give the same spread of results")
        if chance > agreement.ALARM:
            said = "The two curves differ no more than chance allows: Kolmogorov and Smirnov's test"
            display(page.say(f"{said} gives p = {page.number(chance, 2)}."))

    def check(self, cases: Mapping[str, bool]) -> None:
        """`cases` says whether each of the notebook's functions gives the library's values."""
        for name, same in cases.items():
            self.confirm(same, f"{name} gives what the library does")
        if all(cases.values()):
            names = page.listing(page.Html("<code>{}</code>").format(name) for name in cases)
            display(page.say(page.Html(f"On worked cases, {names} match the library.")))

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
        write_table(folder / f"{name}-readings.csv", rerun.marked(self.tried.rows))
        write_table(folder / f"{name}-runs.csv", rerun.marked(self._per_run_results()))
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
