import numpy as np
import pandas as pd
import pytest

from gabook import parameters, published
from gabook.chapters.impga import claims, report, trials
from gabook.display import page
from gabook.display.ledger import Ledger
from gabook.readings.space import Space
from gacore import algorithms
from gacore._core.progress import HISTORY

P = parameters.resolve("impga", {})


@pytest.fixture
def ledger():
    return Ledger(published.claims("impga"))


def runs(method, instance, successes, cost=100, **columns):
    shared = {"method": method, "instance": instance, "nit": cost, "nfev": cost}
    return pd.DataFrame({"success": np.arange(20) < successes, **shared, **columns})


def test_the_tables_have_51_numbers(ledger):
    assert [ledger.claims.index.str.contains(name).sum() for name in ("table1", "table2")] == [
        36,
        15,
    ]


def test_one_printed_average_is_off_and_equation_12_is_a_maximum(ledger):
    claims.judge_arithmetic(ledger)
    claims.judge_formulas(ledger)
    assert ledger.estimate("impga.arithmetic").value == 8
    assert ledger.estimate("impga.formula.entropy").value == 1
    assert page.tally(ledger.rows("impga.formula")) == "3 reproduced, 1 not reproduced"


def test_a_run_settles_when_four_decimals_stop_changing():
    history = np.array([(0, 1, 0.5), (7, 2, 0.12344), (30, 3, 0.12338)], HISTORY)
    assert trials.settling_generation(history) == 7


def test_a_point_must_lie_within_one_box():
    boxes = {"lower": np.array([[0, 2], [2, 0]]), "upper": np.array([[1, 3], [3, 1]])}
    assert trials.holds(boxes, np.array([1, 2]))
    assert not trials.holds(boxes, np.array([0.5, 0.5]))


def test_the_tables_count_rounds_for_impga_and_generations_for_the_baseline(planned):
    old, new = (each.trial(0, **each.arguments) for each in planned("impga", "Instances")[2:])
    assert (old["nit"], old["nfev"], old["generation"]) == (100, 8080, old["settled"])
    assert (new["success"], new["value"], new["settled"]) == (True, -1, new["nit"])
    assert 10 * (new["generation"] - 1) < new["nit"] <= 10 * new["generation"]


def test_a_trial_notices_boxes_that_lose_the_optimum():
    options = {"size": 2, "islands": 2, "round_length": 1}
    row = trials.search_in_rounds(0, "schaffer", "impga", 10**6, None, options)
    assert not row["optimum_held"]


def test_every_reading_and_idea_changes_the_settings(planned):
    usual = algorithms.load("impga", P.options("impga", 1)).settings
    others = Space(published.paper("impga")["gaps"]).alternatives
    changes = [each.arguments["options"] for each in planned("impga", "Ideas")[:4]]
    for options in changes + [P.options("impga", 1) | each.options for each in others]:
        assert algorithms.load("impga", options).settings != usual


def test_the_headline_takes_the_smaller_lead(headline):
    main = pd.concat(
        [runs("impga", 1, 20), runs("bga", 1, 2), runs("impga", 2, 15), runs("bga", 2, 10)]
    )
    assert headline("impga", main=main).estimate("impga.headline.success").value == 0.25


def test_the_average_of_table_2_has_the_spread_of_one_run_each():
    average = claims.average_of_one_each([np.tile([0.0, 4], 50), np.full(100, 10.0)])
    assert average[:3] == (6, 5, 7)


def test_sentences_follow_the_runs():
    main = pd.concat([runs("impga", 1, 20), runs("impga", 2, 20)])
    equal = pd.concat([main, runs("bga", 1, 20, 200), runs("bga", 2, 20, 50)])
    assert "[0.500, 0.500] on Schaffer and 2 [2, 2] on Bohachevsky" in report.per_evaluation(
        P, equal
    )
    costs = {
        "start": (100, 100),
        "crossover": (50, 100),
        "rates": (200, 200),
        "compression": (100, 100),
    }
    ideas = pd.concat(
        runs("impga", number, 20, cost, without=idea)
        for idea, both in costs.items()
        for number, cost in enumerate(both, 1)
    )
    assert report.worth_of_ideas(main, ideas) == (
        "With the adaptive rates, a success takes fewer evaluations on Schaffer and Bohachevsky. "
        "With the good-point crossover, a success takes more evaluations on Schaffer."
    )
