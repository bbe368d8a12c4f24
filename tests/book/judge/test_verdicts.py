"""The verdict rules and their intervals, on samples with a known answer."""

import numpy as np
import pandas as pd
import pytest

from gabook import published
from gabook.judge import stats, verdicts
from gabook.judge.ledger import Ledger
from gabook.judge.stats import Estimate

NORMAL = np.random.default_rng(0).normal(100, 10, 2_000)


def runs(costs, successes):
    return pd.DataFrame({"nfev": costs, "success": np.array(successes, bool)})


@pytest.mark.parametrize(
    ("printed", "measured", "verdict"),
    [
        ("-186.7309", -186.730909, "reproduced"),
        ("-186.7309", -186.7310, "not reproduced"),
        ("2.50", 2.51, "not reproduced"),
        ("43.2%", 43.24, "reproduced"),
        ("5/6", 5 / 6, "reproduced"),
        ("5/6", 0.83, "not reproduced"),
        ("1", np.nan, "not reproduced"),
    ],
)
def test_exact(printed, measured, verdict):
    assert verdicts.exact(printed, measured) == verdict


@pytest.mark.parametrize(
    ("printed", "size", "verdict"),
    [
        ("115.0", 1, "reproduced"),  # one run: 100 ± 19.6
        ("115.0", 100, "close"),  # a mean of a hundred: 100 ± 1.96
        ("101.0", 100, "reproduced"),
        ("51.0", 100, "close"),
        ("49.0", 100, "not reproduced"),
        ("-100.0", 100, "not reproduced"),
    ],
)
def test_statistic_uses_the_range_of_a_study_of_the_papers_size(printed, size, verdict):
    assert verdicts.statistic(printed, stats.study_range(NORMAL, "mean", size)) == verdict


def test_ranges_match_their_theory():
    assert stats.study_range(NORMAL, "mean", 25)[1:3] == pytest.approx((96.08, 103.92), abs=0.7)
    # The largest of ten uniform numbers has the quantile function p^(1/10).
    largest = stats.study_range(np.linspace(0, 1, 2_001), "max", 10)
    assert largest[:3] == pytest.approx(np.array([0.5, 0.025, 0.975]) ** 0.1, abs=0.02)
    assert stats.rate([True] * 10) == pytest.approx((1, 0.025**0.1, 1, 10))
    assert stats.rate([True, False] * 50, size=10)[1:3] == (0.2, 0.8)


@pytest.mark.parametrize(
    ("shift", "verdict"), [(3, "reproduced"), (0, "inconclusive"), (-3, "not reproduced")]
)
def test_comparison(shift, verdict):
    lead = stats.difference(NORMAL[:500] + shift, NORMAL[:500])
    assert verdicts.comparison(lead, above=0) == verdict
    assert verdicts.comparison(lead.times(-1), below=0) == verdict


def test_failed_runs_count_in_the_expected_cost():
    mixed, sure = runs([10, 100] * 20, [1, 0] * 20), runs([55] * 40, [1] * 40)
    assert stats.expected_cost(mixed, "nfev").value == 110
    assert stats.cost_ratio(mixed, sure, "nfev").value == 2
    assert stats.overall_ratio([(mixed, sure), (sure, sure)], "nfev", "min").value == 1


def test_no_success_gives_a_bound_and_not_a_certainty():
    never, sure = runs([100] * 10, [0] * 10), runs([50] * 10, [1] * 10)
    least = 100 / (1 - 0.025**0.1)
    assert stats.expected_cost(never, "nfev")[:3] == pytest.approx((np.inf, least, np.inf))
    assert stats.cost_ratio(sure, never, "nfev")[:3] == pytest.approx((0, 0, 50 / least))
    either = stats.overall_ratio([(sure, never), (sure, sure.assign(nfev=500))], "nfev", "max")
    assert either[:3] == pytest.approx((0.1, 0.1, 50 / least))
    assert verdicts.comparison(stats.cost_ratio(never, never, "nfev"), below=1) == "inconclusive"
    assert verdicts.statistic("100", stats.expected_cost(never, "nfev")) == "not reproduced"


def test_a_ledger_judges_each_claim_by_its_kind():
    ledger = Ledger(published.claims("mcga"))
    ledger.time("mcga.table1.time.f1.ga.mean", Estimate(2.9527, 2, 3, 9))
    assert ledger.tally() == "1 not testable"
    assert "mcga.example" in ledger.unjudged()
    with pytest.raises(ValueError, match="kind exact"):
        ledger.statistic("mcga.example", Estimate(4, 4, 4, 9))
    with pytest.raises(ValueError, match=r"Did you mean 'mcga\.example'"):
        ledger.exact("mcga.exmaple", 4)


def test_every_number_of_the_results_tables_has_a_row():
    cells = {
        key: published.claims(key).index.str.contains(r"\.table\d") for key in published.papers()
    }
    counts = {key: int(rows.sum()) for key, rows in cells.items()}
    assert counts == {"mcga": 48, "morga": 20, "impga": 51, "npga": 54, "ecm": 45}
