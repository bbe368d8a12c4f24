"""The suites' scoring, and their stored runs."""

import numpy as np
import pandas as pd
import pytest

from gabook.build.plans import archives
from gabook.chapters.suites import bbob, cec2006, cec2013, claims


@pytest.fixture(scope="module")
def tables():
    return {each.name: each.runs() for each in archives("bbob", "cec2006", "niching")}


def test_targets_count_from_the_evaluation_that_reaches_them():
    reached = bbob.targets_reached(np.array([500, 100, 7, 0.9, 1e-9]), dimension=2)
    assert reached.tolist() == [1, 11] + [51] * 12


def test_optima_count_once_and_only_when_accurate():
    points = np.array([[0.05], [0.0], [1.0], [2.0], [3.0]])
    errors = np.array([1e-6, 0, 5e-3, 5e-5, 0.2])
    assert cec2013.count_optima(points, errors, radius=0.1) == [3, 3, 2, 2, 1]


@pytest.mark.parametrize("problem", cec2013.PROBLEMS)
def test_the_known_optima_of_a_niching_problem_all_count(problem):
    function = cec2013.load(problem)
    points = np.array([optimum.x for optimum in function.optima])
    errors = abs(cec2013.PEAKS.get(problem, function.optimum.y) - np.array(function(points)))
    found = cec2013.count_optima(points, errors, cec2013.RADII.get(problem, function.rho))
    assert found == [function.n_optima] * 5


def test_the_niching_suite_is_maximised():
    row = cec2013.run(0, "combined", {}, problem=4)
    assert (row["found_5"], row["reported"], row["evaluations"]) == (4, 4, 50_000)


def test_targets_follow_the_data(tables):
    weak = {**tables, "bbob/combined": tables["bbob/random"]}
    assert not any(target.met for target in claims.targets(weak)[:9])
    strong = {**tables, "bbob/de": tables["bbob/random"], "bbob/cmaes": tables["bbob/random"]}
    assert all(target.met for target in claims.targets(strong)[:9])


def test_peak_ratio_averages_accuracies_then_problems():
    found = dict(zip(cec2013.COLUMNS, [[4, 1], [4, 1], [2, 1], [0, 1], [0, 1]], strict=True))
    runs = pd.DataFrame({"seed": [101, 201], "optima": [4, 1], **found})
    assert claims.peak_ratio(runs) == 0.75


def test_a_constrained_problem_is_solved_to_the_suites_optimum_and_no_further():
    for problem in (3, 11, 24):  # 3 and 11 gain from the equality's band
        row = cec2006.run(0, "combined", {}, problem)
        assert row["success"] and -1e-6 < row["error"] <= cec2006.ACCURACY
