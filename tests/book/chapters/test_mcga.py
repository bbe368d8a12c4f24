"""The logic of the MCGA and schema chapters."""

import numpy as np
import pandas as pd
import pytest

from gabook import search
from gabook.build.plans import plan
from gabook.chapters.schema import trials as schema_trials
from gabook.display import plots
from gabook.judge import landscape


@pytest.mark.parametrize("changes", [{}, {"loop": "mcga"}, {"multiple": 3}])
@pytest.mark.parametrize("method", ["ga", "mcga"])
def test_the_budget_is_a_whole_number_of_generations(method, changes):
    setup = plan("mcga", size=25, max_generations=3)["setup"]
    assert search(0, **setup("rosenbrock", method, **changes))["nit"] == 3


@pytest.mark.parametrize(("f4", "verdict"), [(40, "reproduced"), (60, "not reproduced")])
def test_the_headline_must_hold_on_every_function(f4, verdict, headline):
    rows = [
        {"function": name, "method": method, "nit": nit, "seconds": nit, "success": True}
        for name, new in {"f1": 10, "f2": 20, "f3": 30, "f4": f4}.items()
        for method, nit in [("ga", 100), ("mcga", new)] * 3
    ]
    ledger = headline("mcga", main=pd.DataFrame(rows))
    assert ledger.estimate("mcga.headline.generations").value == pytest.approx(f4)
    assert ledger.verdict("mcga.headline.generations") == verdict


def test_minima_on_the_edge_count():
    assert landscape.count_minima(np.array([[0.0, 5, 5, 5], [5, 5, 1, 5], [5, 5, 5, 5]])) == 2


def test_monte_carlo_agrees_with_the_exact_survival():
    sampled = schema_trials.crossings(0, span=5, length=7, multiple=2)
    assert sampled["some_child"] == pytest.approx(1 / 3, abs=0.05)
    assert sampled["share"] == pytest.approx(1 / 12, abs=0.02)


def test_a_finished_run_keeps_its_last_value_in_a_convergence_plot():
    history = np.rec.fromarrays([[0, 3], [9.0, 2.0]], names="nit,fun")
    assert plots.best_so_far([history], "nit", np.array([1, 2.9, 3, 50])).tolist() == [[9, 9, 2, 2]]
