"""The NPGA chapter's own logic."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import gacore
from gabook import published
from gabook.chapters.npga import claims, trials
from gabook.display.ledger import Ledger
from gacore._core.protocol import Optima
from gacore.algorithms.npga import Settings
from gacore.problems import shubert

MINIMA = np.array(shubert.minimisers)


@pytest.mark.parametrize("changes", [{}, {"penalty": False}, {"radius": 2, "norm": "maximum"}])
def test_the_compiled_loop_makes_the_users_run(changes):
    options = {"evolutions": 8, **changes}
    ours = trials.complete(3, shubert, options, lambda *_: False)
    users = gacore.find_optima(shubert, shubert.bounds, "npga", rng=3, options=options)
    assert (ours.nfev, ours.nit, ours.x.tolist()) == (users.nfev, users.nit, users.x.tolist())
    assert ours.full_history().tolist() == users.history.tolist()


def test_table_1_lists_each_minimum_once():
    claimed = published.claims("npga")
    distances = cdist(claims.printed_points(Ledger(claimed)), MINIMA)
    assert claimed.index.str.contains("table1").sum() == 54
    assert sorted(distances.argmin(axis=1)) == list(range(18))


def test_a_missing_or_misplaced_minimum_is_not_reproduced():
    ledger = Ledger(published.claims("npga"))
    stored = MINIMA[cdist(claims.printed_points(ledger), MINIMA).argmin(axis=1)][:-1]
    stored[0, 0] += 5e-8
    claims.judge_table(ledger, pd.DataFrame([{"method": "NPGA", "xl": stored}]))
    rows = ledger.rows()
    failed = set(rows.id[rows.verdict == "not reproduced"].str.removeprefix("npga."))
    row_18 = {f"table1.18.{name}" for name in ("x", "y", "value")}
    assert failed == {"table1.1.x", "table1.1.value", "all.count"} | row_18


@pytest.mark.parametrize(
    ("point", "ending"),
    [
        (MINIMA[0], trials.KNOWN),
        (MINIMA[1], trials.NEW),
        (MINIMA[0] + [0.1, 0], trials.RIM),
        (MINIMA[1] + [0.1, 0], trials.SHORT),
        (np.array([2.0, 2.0]), trials.ELSEWHERE),
    ],
)
def test_endings(point, ending):
    before = Optima(MINIMA[:1], np.array([shubert.minimum]), 0.1, 1e-4)
    assert trials.ending(shubert, point, before, Settings()) == ending


def test_a_run_stops_when_it_has_every_minimum():
    result = trials.all_minima(0, "shubert", {"radius": 0.3, "evolutions": 200})
    assert (result["success"], result["wrong"]) == (True, 0)
    assert result["history"]["found"][-2:].tolist() == [17, 18]
    assert cdist(MINIMA, result["xl"]).min(axis=1).max() < 1e-3


def test_minima_found_by_a_given_cost():
    history = np.array([(3, 300, 1), (9, 900, 2)], trials.PROGRESS)
    found = claims.found_by(pd.DataFrame([{"history": history}]), "nfev", [0, 300, 899, 5000])
    assert found.tolist() == [[0, 1, 1, 2]]


@pytest.mark.parametrize(("found", "verdict"), [(18, "reproduced"), (2, "not reproduced")])
def test_the_headline_counts_the_printed_rule_alone(found, verdict, headline):
    printed = pd.DataFrame({"method": "NPGA", "rule": "Printed", "success": np.arange(20) < found})
    main = pd.concat([printed, printed.assign(rule="Best so far", success=found < 10)])
    assert headline("npga", main=main).verdict("npga.all.success") == verdict
