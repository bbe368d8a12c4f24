"""The matrix and the search, on a made-up paper whose costs we know."""

import numpy as np
import pandas as pd
import pytest

from gabook import grid, published, stats
from gabook.build import plans
from gabook.judge.ledger import Ledger
from gabook.readings.bank import NotArchivedError
from gabook.readings.closest import Evidence, cost
from gabook.readings.matrix import Matrix
from gabook.readings.rows import POST_HOC, counted
from gabook.readings.tried import Tried
from gabook.trials import archive as archive_module
from gabook.trials.runner import Resources

# Seven gaps make 128 readings. Each multiplies the cost, on each function by another factor.
FACTORS = np.random.default_rng(1).uniform(0.3, 3, (7, 4))
TRUTH = ["Gap 1: other", "Gap 4: other"]
PAPER = {
    "headline": "toy.cheap",
    "planted": ["Gap 0: other", "Gap 2: other", "Gap 5: other"],
    "gaps": [
        {"topic": f"Gap {k}", "alternatives": [{"reading": "other", "options": {f"g{k}": k}}]}
        for k in range(7)
    ],
}


def mean_cost(function, gaps):
    return 1000 * FACTORS[list(gaps), function].prod()


def toy(seed, method, function, options):
    noise = np.random.default_rng(seed).uniform(0.9, 1.1)
    nit = round(mean_cost(function, options.values()) * noise)
    return {"success": "g6" not in options, "error": 0.0, "nit": nit, "nfev": nit}


def lay_out(reading):
    setup = reading.apply(lambda method, function, **options: locals())
    return {"main": grid(toy, setup, method=["toy"], function=range(4), runs=20)}


def numbers(main):
    return {f"toy.mean.{main.function.iloc[0]}": cost(main, "nit")}


def judge(ledger, main):
    ledger.comparison("toy.cheap", stats.expected_cost(main[main.function == 0], "nit"), below=1e9)


@pytest.fixture
def matrix(monkeypatch, tmp_path):
    rows = [(f"toy.mean.{f}", "statistic", f"{mean_cost(f, [1, 4]):.0f}") for f in range(4)]
    claims = pd.DataFrame(
        [*rows, ("toy.cheap", "comparison", "")], columns=["id", "kind", "published"]
    )
    monkeypatch.setattr(published, "paper", lambda key: PAPER)
    monkeypatch.setattr(published, "claims", lambda key: claims.set_index("id"))
    monkeypatch.setattr(archive_module, "FOLDER", tmp_path)
    monkeypatch.setattr(toy, "__module__", "gabook.toy")  # a reader's own trial is never archived

    def new():
        evidence = Evidence(numbers, ["main"], ((0, 2), (1, 3)), 20, 20)
        return Matrix("toy", lay_out, evidence, fewest_successes=5)

    plans.remake(new().archive, Resources(tmp_path / "cache", 1), compare=False)
    stored = new()
    stored.explore()
    return stored


def test_the_search_finds_the_reading_behind_a_table_and_the_planted_one(matrix):
    found = matrix.closest
    assert found.reading == matrix.space.named(TRUTH) and found.reading not in matrix.readings
    assert found.misfit < 1.03 < found.primary_misfit
    assert found.recovered == found.planted != found.reading
    assert [set(c.chosen_on) & set(c.scored_on) for c in found.checks] == [set(), set()]


def test_a_reading_that_plainly_fails_stops_early_and_is_still_counted(matrix):
    failing, working = (matrix.space.named([f"Gap {k}: other"]) for k in (6, 5))
    assert [len(matrix.runs(each)["main"]) for each in (failing, working)] == [40, 80]
    ledger = Ledger(matrix.claims)
    judge(ledger, **matrix.runs(matrix.readings[0]))
    tried = Tried(matrix, judge, ledger)
    sound = sum(each.choice("Gap 6") is None for each in matrix.readings)
    (row,) = ledger.rows().itertuples()
    assert (row.readings, row.readings_reproduced) == (len(matrix.readings), sound)
    assert tried.decider() == "Gap 6" and "reproduced" not in tried.verdicts("Gap 6: other")
    outside = tried.rows.drop(counted(tried.rows).index)
    assert outside.reading.tolist() == [POST_HOC + "; ".join(TRUTH)]


def test_other_settings_are_not_answered_from_the_archive(matrix):
    def other(reading):
        return {"main": grid(toy, {"options": {"g9": 0}}, method=["toy"], function=[0], runs=20)}

    with pytest.raises(NotArchivedError, match="gacore archive readings/toy"):
        Matrix("toy", other).explore()


def test_the_sample_has_every_option_and_a_changed_trial_fails_it(matrix):
    sample = matrix.bank.sample(0)
    assert {name for each in sample for name in each.arguments["options"]} == {
        f"g{k}" for k in range(7)
    }
    again = pd.DataFrame(
        {"method": "toy", "seed": e.seeds[0], **toy(e.seeds[0], **e.arguments)} for e in sample
    )
    machine = matrix.archive.facts["machine"]
    assert matrix.archive.check(again, machine) == len(sample)
    with pytest.raises(AssertionError, match="reruns differ"):
        matrix.archive.check(again.assign(nit=again.nit + 1), machine)
