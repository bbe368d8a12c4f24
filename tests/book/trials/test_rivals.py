"""The outside methods keep the same rules as ours."""

from itertools import groupby

import numpy as np
import pytest
from scipy.optimize import differential_evolution

import gacore
from gabook.trials.rivals import RIVALS, solve

BOX = [(-2, 3), (-1, 4)]
pytestmark = pytest.mark.filterwarnings("error")
each_rival = pytest.mark.parametrize("name", RIVALS)


def sphere(x):
    return np.sum((x - 0.5) ** 2, axis=0)


@each_rival
@pytest.mark.parametrize("budget", [5, 457])
@pytest.mark.parametrize("bounds", [BOX, [(1, 1), (1, 2)], [(1, 2)], [(1, 1)]])
def test_budget_box_and_best_point(name, budget, bounds):
    seen = []

    def fun(x):
        seen.append(x.copy())
        return sphere(x)

    result = solve(name, fun, bounds, rng=0, max_evals=budget, vectorized=False)
    lower, upper = np.transpose(bounds)
    assert len(seen) == result.nfev == (budget if (lower < upper).any() else 1)
    assert ((lower <= seen) & (seen <= upper)).all()
    assert result.fun == sphere(result.x) == min(map(sphere, seen)) == result.history["fun"][-1]


@pytest.mark.parametrize(("name", "target"), [("random", 0.05), *((n, 1e-9) for n in RIVALS[1:])])
def test_target_is_reached_past_undefined_points(name, target):
    def half(x):
        return np.where(x[0] > 1, np.nan, sphere(x))

    result = solve(name, half, BOX, rng=0, max_evals=3000, target=target)
    assert result.success and result.fun <= target and result.nfev < 3000


@each_rival
def test_a_flat_function_restarts_until_the_budget_is_spent(name):
    assert solve(name, lambda x: 0 * x[0], BOX, rng=0, max_evals=500).nfev == 500


@each_rival
def test_seeded_silent_and_without_side_effects(name, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    before = np.random.get_state()  # noqa: NPY002
    first, again, other = (solve(name, sphere, BOX, rng=s, max_evals=200).fun for s in (0, 0, 1))
    assert first == again != other
    np.testing.assert_equal(np.random.get_state(), before)  # noqa: NPY002
    assert capfd.readouterr() == ("", "") and not list(tmp_path.iterdir())


def test_the_plain_call_is_scipys_own_with_its_polish_counted():
    theirs = differential_evolution(sphere, BOX, rng=advanced(4))
    ours = solve("de_plain", sphere, BOX, rng=4, max_evals=theirs.nfev, vectorized=False)
    assert ours.fun <= theirs.fun and ours.x == pytest.approx(theirs.x, abs=1e-7)


def advanced(seed):
    """The generator as it is once the driver has drawn its own seed."""
    rng = np.random.default_rng(seed)
    rng.integers(2**63, size=2)
    return rng


def test_bipop_alternates_small_populations_with_ever_larger_ones():
    sizes = []

    def rugged(x):
        sizes.append(x.shape[1])
        return np.round(sphere(x), 1)

    solve("bipop", rugged, BOX, rng=0, max_evals=3000)
    changes = [size for size, _ in groupby(sizes[:-1])]
    assert changes[:3] == [6, 12, 6] and {24, 48} < set(changes)


def test_our_methods_run_as_in_minimize():
    ours = solve("mcga", sphere, BOX, rng=3, max_evals=900)
    assert ours.fun == gacore.minimize(sphere, BOX, "mcga", rng=3, max_evals=900).fun


def test_a_misspelt_name_gets_the_nearest():
    with pytest.raises(ValueError, match="Did you mean 'cmaes'"):
        solve("cma-es", sphere, BOX, rng=0, max_evals=10)
