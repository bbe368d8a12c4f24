import numpy as np
import pandas as pd
import pytest

from gabook import parameters, published
from gabook.chapters.good_points import claims, trials
from gabook.display.ledger import Ledger

pytestmark = pytest.mark.filterwarnings("error")

P = parameters.resolve("good-points", {})


@pytest.fixture
def ledger():
    return Ledger(published.claims("good-points"))


@pytest.mark.parametrize("sampler", trials.SAMPLERS)
def test_only_good_points_ignore_the_seed(sampler):
    first, again, other = (trials.draw(sampler, 11, 4, seed) for seed in (0, 0, 1))
    assert first.shape == (11, 4)
    assert (first == again).all()
    assert (first == other).all() == (sampler in trials.GOOD)


def test_slope_of_a_power_law():
    assert trials.slope(P.sizes, 3 * np.array(P.sizes) ** -0.7) == pytest.approx(-0.7)


def test_the_integrand_has_the_stated_integral_and_variation():
    points = trials.draw("sobol", 4096, 5, 0)
    assert trials.integrand(points).mean() == pytest.approx(1, abs=1e-4)
    a, b, c, d = trials.integrand(np.array([[0.0, 0], [0, 1], [1, 0], [1, 1]]))
    assert (d - b) + (d - c) + (d - b - c + a) == trials.PLANE_VARIATION  # it is bilinear


def test_window_errors():
    values = np.array([2.0, 2, -1, 5])  # the running mean is off by 1, 1, 0 and 1
    assert trials.window_errors(values, [1, 2, 4]) == pytest.approx([1, 0.5**0.5])


def test_the_worst_projection_is_a_repeated_coordinate():
    points = trials.draw("sobol", 256, 4, 0)
    points[:, 3] = points[:, 1]
    assert trials.worst_projection(points) == (pytest.approx(0.25, abs=0.01), (1, 3))


def test_the_box_moves_so_that_a_good_start_differs_between_runs():
    rows = [trials.shifted_search(s, "bohachevsky", "bga", "good_points", 80) for s in (0, 1)]
    assert rows[0]["final_error"] == rows[0]["first_error"] != rows[1]["first_error"]


def test_verdicts_in_the_plane(ledger):
    def row(sampler, slope, last, error):
        arrays = {"discrepancies": np.array([last]), "errors": np.array([error])}
        return {"sampler": sampler, "slope": slope, "last": last, **arrays}

    rows = [row("cosine", -0.9, 3e-4, 1e-4), row("exponential", -0.7, 4e-4, 2e-3)]
    claims.judge_plane(P, ledger, pd.DataFrame(rows + [row("random", -0.5, 0.01, 0)] * 3))
    failed = ledger.rows().query("verdict != 'reproduced'").id.str.removeprefix("good-points.")
    assert set(failed) == {
        "rate.exponential",
        "rate.one_dimension",
        "note4.cosine",
        "note4.exponential",
        "integral.bound",
    }
    assert ledger.estimate("good-points.note4.smaller").value == pytest.approx(0.04)


def test_every_dimension_counts_and_not_only_those_plotted(ledger):
    runs = pd.DataFrame({"dimension": [2, 20], "count": 320})
    claims.judge_dimensions(ledger, runs)
    ratios = claims.in_every_dimension(320, 20)
    assert ratios[2].high < 1 and ratios[20].high < 1 < ratios[15].low
    assert ledger.estimate("good-points.dimension") == ratios[15]


def test_the_start_ratio_is_a_geometric_mean_over_cases():
    errors = [
        ("a", "good_points", 1),
        ("a", "random", 8),
        ("b", "good_points", 2),
        ("b", "random", 1),
    ]
    runs = pd.DataFrame(errors * 2, columns=["function", "start", "error"]).assign(method="bga")
    assert claims.start_ratio(runs, "error").value == pytest.approx(0.5)
