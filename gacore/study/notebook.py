"""What a chapter's notebook holds on to: its parameters, its trials and its ledger."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from IPython import get_ipython
from markupsafe import escape

from gacore.study import archive, page, parameters, published
from gacore.study.files import write_json, write_table
from gacore.study.ledger import COLUMNS, Ledger
from gacore.study.runner import Experiment, Resources, run_trials


class Study:
    def __init__(self, chapter: str, **given: Any) -> None:
        """Check the parameters, before anything runs."""
        self.chapter = chapter
        self.parameters = parameters.resolve(chapter, {**_injected(), **given})
        self.ledger = Ledger(published.claims(chapter))
        self.changed = parameters.changed(chapter, self.parameters)
        try:
            self.parameters.try_out()
        except ValueError as error:
            raise parameters.ParameterError(error) from error
        self._tables: dict[str, pd.DataFrame] = {}

    def pick(self, paper: Any, quick: Any) -> Any:
        return quick if self.parameters.profile == "quick" else paper

    def runs(self, paper: int, quick: int) -> int:
        """Repetitions for a primary result. The parameter `runs` replaces them."""
        return self.parameters.runs or self.pick(paper, quick)

    def side_runs(self, paper: int, quick: int) -> int:
        """Repetitions for a sweep or a sensitivity table. The parameter `runs` can lower them."""
        return min(self.runs(paper, quick), self.pick(paper, quick))

    def trials(self, title: str, experiments: Sequence[Experiment]) -> pd.DataFrame:
        """Run or load the trials. They go into the chapter's per-run results under `title`."""
        resources, seed = Resources.from_environment(), self.parameters.seed
        self._tables[title] = run_trials(experiments, seed, resources, f"{self.chapter}: {title}")
        return self._tables[title]

    def archived(
        self, title: str, sample: Sequence[Experiment], otherwise: Sequence[Experiment]
    ) -> tuple[pd.DataFrame, page.Html]:
        """The chapter's archived runs, checked by a rerun of `sample`, and a note that says so.

        If the parameters are not the archive's, the trials of `otherwise` are run instead.
        """
        p, facts = self.parameters, archive.about(self.chapter)
        wanted = archive.digest(parameters.experiments_of(self.chapter).archived(p))
        if p.runs or wanted != facts["experiments"]:
            note = "These parameters are not the archive's, so the runs were made afresh."
            return self.trials(title, otherwise), page.say(note)
        runs = self._tables[title] = archive.load(self.chapter)
        rerun = run_trials(sample, facts["seed"], Resources.from_environment(), self.chapter)
        return runs, page.say(archive.check(self.chapter, runs, rerun))

    def keep(self, title: str, rows: pd.DataFrame) -> None:
        """Add rows that came from elsewhere, such as an archive, to the per-run results."""
        self._tables[title] = rows

    def confirm(self, holds: Any, sentence: str) -> page.Html | None:
        """Tie a sentence of the prose to the run. With the book's parameters it must hold."""
        if holds:
            return None
        if not self.changed:
            raise AssertionError(f"the text says what this run does not show: {sentence}")
        return page.say(f"With these parameters, the run does not show that {sentence}.")

    def finish(self, findings: Sequence[str]) -> page.Html:
        """Save the results, and show the findings. The build moves them to the top of the page."""
        if unjudged := self.ledger.unjudged():
            raise AssertionError(f"claims without a verdict: {', '.join(unjudged)}")
        if folder := os.environ.get("GACORE_RESULTS"):
            write_table(Path(folder, f"{self.chapter}-ledger.csv"), self.ledger.rows()[COLUMNS])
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
