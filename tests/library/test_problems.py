import pickle

import numpy as np
import pytest
from scipy.optimize import minimize

from gacore import problems

every_problem = pytest.mark.parametrize("problem", problems.PROBLEMS.values(), ids=lambda p: p.name)


@every_problem
def test_stated_minimisers_give_the_stated_minimum(problem):
    assert problem(np.array(problem.minimisers).T) == pytest.approx(problem.minimum, abs=1e-11)


@every_problem
def test_nothing_is_lower(problem):
    lower, upper = np.array(problem.bounds).T
    points = np.random.default_rng(0).uniform(lower, upper, (100_000, len(lower)))
    starts = [*points[problem(points.T).argsort()[:3]], problem.minimisers[0]]
    for start in starts:
        polished = minimize(problem, start, method="Nelder-Mead", bounds=problem.bounds, tol=1e-12)
        assert polished.fun >= problem.minimum - 1e-10


@pytest.mark.parametrize(
    ("name", "point", "value"),
    [
        ("rosenbrock", (2, 3), 101),
        ("needle", (1, 1), -((3 / 2.05) ** 2) - 4),
        (
            "crater",
            (np.pi, 0),
            -1800 / (1 + np.pi**2 / 1e3) ** 2 - 9 / (0.1 + np.pi**2) ** 2 - np.pi**4,
        ),
        ("bohachevsky", (1, 0.5), 1.3),
        ("schaffer_f7", (1, 0), np.sin(50) ** 2 + 1),
        ("six_hump_camel", (1, 1), 97 / 30),
    ],
)
def test_values_worked_out_from_the_formulas(name, point, value):
    assert problems.PROBLEMS[name](point) == pytest.approx(value)


def test_tilted_shubert_is_shubert_plus_a_bowl():
    x, y = points = np.random.default_rng(0).uniform(-10, 10, (2, 1000))
    bowl = ((x + 1.42513) ** 2 + (y + 0.80032) ** 2) / 2
    assert problems.tilted_shubert(points) == pytest.approx(
        problems.shubert(points) + bowl, abs=1e-11
    )


def test_wrong_dimension_is_refused():
    with pytest.raises(ValueError, match="griewank has 10 variables"):
        problems.griewank([0, 0])


def test_pickled_by_name():
    assert pickle.loads(pickle.dumps(problems.shubert)) is problems.shubert
