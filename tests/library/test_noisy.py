"""The option `noisy`."""

import pickle

import numpy as np
import pytest
from scipy.optimize import LinearConstraint

import gacore

BOX = [(-5, 5)] * 5
NOISY = {"noisy": True}
pytestmark = pytest.mark.filterwarnings("error")


def bowl(x):
    return ((x - 1) ** 2).sum(axis=0)


def with_noise(seed, calls=None):
    rng = np.random.default_rng(seed)

    def fun(x):
        value = bowl(x) + rng.normal(size=x.shape[1:])
        if calls is not None:
            calls.append((x.copy(), value))
        return value

    return fun


@pytest.mark.parametrize("budget", [3, 100, 3000])
def test_fun_is_the_mean_of_fresh_evaluations_within_the_budget(budget):
    calls = []
    result = gacore.minimize(with_noise(0, calls), BOX, options=NOISY, max_evals=budget, rng=0)
    assert len(calls) == result.nfev == budget
    repeats = min(max(budget // 20, 2), 100)
    points, values = zip(*calls[-repeats:], strict=True)
    assert (np.array(points) == result.x).all()
    assert result.fun == pytest.approx(np.mean(values))
    assert result.standard_error == pytest.approx(np.std(values, ddof=1) / repeats**0.5)


def test_its_answer_is_nearer_and_its_value_is_not_the_luckiest():
    def runs(options):
        keywords = {"options": options, "max_evals": 10_000, "vectorized": True}
        return [gacore.minimize(with_noise(s), BOX, rng=s, **keywords) for s in range(15)]

    noisy, default = runs(NOISY), runs({})
    assert np.median([bowl(r.x) for r in noisy]) < np.median([bowl(r.x) for r in default]) / 2
    assert all(abs(r.fun - bowl(r.x)) < 6 * r.standard_error for r in noisy)
    assert all(r.fun < -1 for r in default)


def test_a_lucky_value_does_not_reach_the_target():
    result = gacore.minimize(with_noise(0), BOX, options=NOISY, max_evals=3000, target=-1, rng=0)
    assert result.nfev == 3000 and not result.success


def test_its_answer_is_feasible_and_whole():
    keywords = {"constraints": LinearConstraint(np.ones(5), ub=2), "max_evals": 3000, "rng": 0}
    whole = np.arange(5) == 0
    result = gacore.minimize(with_noise(0), BOX, options=NOISY, integrality=whole, **keywords)
    assert result.success and result.x.sum() <= 2 and result.x[0].is_integer()


def test_ask_and_tell_give_the_same_through_pickles():
    fun = with_noise(0)
    search = gacore.Optimizer(BOX, options=NOISY, max_evals=200, rng=0)
    while not search.done:
        search.tell([fun(x) for x in search.ask()])
        search = pickle.loads(pickle.dumps(search))
    direct = gacore.minimize(with_noise(0), BOX, options=NOISY, max_evals=200, rng=0)
    assert (search.result.fun, search.result.standard_error) == (direct.fun, direct.standard_error)
