"""The runs of a matrix, by seed. Readings that ask for the same experiment share its runs."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from gabook.trials.archive import Archive
from gabook.trials.design import Experiment

PILOT = 10  # runs, after which an experiment that plainly fails may stop
Make = Callable[[Sequence[Experiment]], pd.DataFrame]


class NotArchivedError(ValueError):
    """The archive was made with other settings."""


class Bank:
    def __init__(self, archive: Archive, fewest_successes: int, make: Make | None = None) -> None:
        """With `make`, which runs experiments, the bank starts empty; else it holds the archive."""
        self.archive, self.fewest_successes, self._make = archive, fewest_successes, make
        self.asked: dict[int, Experiment] = {}  # by their first seed
        self._seeds: dict[tuple[str, int], list[int]] = {}
        stored = archive.table if archive.facts and not make else pd.DataFrame(columns=["seed"])
        self._table = stored.filter(archive.results).set_index("seed", drop=False)

    def fill(self, experiments: Sequence[Experiment]) -> list[Experiment]:
        """Get their runs, and return them as they were run."""
        whole = [replace(each, seeds=self._seeds_of(each)) for each in experiments]
        if self.fewest_successes:
            pilots = [_first(each, PILOT) for each in whole]
            self._get(pilots)
            whole = [
                pilot if self._rows(pilot.seeds).success.sum() < self.fewest_successes else each
                for pilot, each in zip(pilots, whole, strict=True)
            ]
        self._get(whole)
        return whole

    def runs(self, experiments: Sequence[Experiment]) -> pd.DataFrame:
        """As `run_trials` would give them, but for the results that the archive does not keep."""
        made = self.fill(experiments)
        labels = pd.DataFrame([each.labels for each in made])
        labels = labels.loc[labels.index.repeat([each.runs for each in made])]
        results = self._rows([seed for each in made for seed in each.seeds])
        return labels.reset_index(drop=True).join(results.reset_index(drop=True))

    def _seeds_of(self, experiment: Experiment) -> list[int]:
        key = experiment.identity, experiment.runs
        if key not in self._seeds:
            self._seeds[key] = experiment.all_seeds(self.archive.seed)
        return self._seeds[key]

    def _rows(self, seeds: Sequence[int]) -> pd.DataFrame:
        return self._table.take(self._table.index.get_indexer(seeds))

    def _get(self, experiments: Sequence[Experiment]) -> None:
        lacking = {}
        for each in experiments:
            first = each.seeds[0]
            if first not in self.asked or self.asked[first].runs < each.runs:
                self.asked[first] = replace(each, labels={"method": each.labels.get("method", "")})
                if each.seeds[-1] not in self._table.index:
                    lacking[first] = self.asked[first]
        if lacking and not self._make:
            raise NotArchivedError(
                f"the archive {self.archive.name} lacks some runs: "
                f"run `gacore archive {self.archive.name} --update`"
            )
        if lacking and self._make:
            new = self.archive.as_stored(self._make(list(lacking.values())))
            both = pd.concat([self._table, new]) if len(self._table) else new
            self._table = both.drop_duplicates("seed").set_index("seed", drop=False)


def _first(experiment: Experiment, count: int) -> Experiment:
    return replace(experiment, runs=min(count, experiment.runs), seeds=experiment.seeds[:count])
