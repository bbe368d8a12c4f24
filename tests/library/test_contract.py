"""What every method promises, whatever the function."""

import os
import pickle
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import gacore
from gacore import algorithms

BOX = [(-2, 3), (-1, 4)]
SEARCHES = [(gacore.minimize, name) for name in algorithms.METHODS]
SEARCHES += [(gacore.find_optima, name) for name in algorithms.ALL_OPTIMA]

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module", params=SEARCHES, ids=lambda s: f"{s[0].__name__}-{s[1]}")
def search(request):
    entry, method = request.param

    def run(fun, bounds=BOX, **keywords):
        return entry(fun, bounds, method, **{"rng": 0, "max_evals": 1500, **keywords})

    run.method = method
    return run


@pytest.fixture(params=algorithms.METHODS)
def method(request):
    return request.param


def sphere(x):
    return np.sum((x - 0.5) ** 2, axis=0)


class Recorded:
    def __init__(self, fun=sphere):
        self.fun, self.points, self.values = fun, [], []

    def __call__(self, x):
        self.points.append(x.copy())
        self.values.append(self.fun(x))
        return self.values[-1]


def attempts(search, fun, bounds=BOX, **keywords):
    """Runs of which one must reach a mark. The default method gets a single run.

    A paper's method can stall: up to 10% of its runs miss, so all five do with a chance of 1e-5.
    """
    for seed in range(1 if search.method == "combined" else 5):
        yield search(fun, bounds, rng=seed, **keywords)


def assert_same(first, second):
    assert first.x.tolist() == second.x.tolist()
    assert (first.fun, first.nfev, first.nit) == (second.fun, second.nfev, second.nit)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_undefined_points_rank_last(search, bad):
    results = attempts(search, lambda x: bad if x[0] > 0.6 else sphere(x), max_evals=6000)
    assert any(result.success and result.fun < 0.02 for result in results)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_undefined_everywhere_fails_and_says_so(search, bad):
    result = search(lambda x: bad)
    assert not result.success
    assert "NaN" in result.message
    assert np.isfinite(result.x).all()


@pytest.mark.parametrize(
    ("scale", "offset"), [(1, -1e3), (1e298, 1e300), (1e298, -1e300), (1e-300, 0)]
)
def test_selection_works_at_any_magnitude(search, scale, offset):
    results = attempts(search, lambda x: offset + scale * sphere(x), max_evals=6000)
    assert any(sphere(result.x) < 0.02 for result in results)


@pytest.mark.parametrize("level", [0.0, -7.0, 1.7e308, -np.inf])
def test_flat_function(search, level):
    result = search(lambda x: level)
    assert (result.success, result.fun) == (True, level)


def test_a_seed_repeats_and_leaves_global_state_alone(search):
    before = np.random.get_state()  # noqa: NPY002
    assert_same(search(sphere), search(sphere))
    np.testing.assert_equal(np.random.get_state(), before)  # noqa: NPY002


def test_another_seed_gives_another_run(search):
    first, second = Recorded(), Recorded()
    search(first)
    search(second, rng=np.random.Generator(np.random.MT19937(1)))
    assert not np.array_equal(first.points, second.points)


def test_fixed_variables_stay_fixed(search):
    fun = Recorded()
    search(fun, [(1, 1), (0, 2)])
    assert {point[0] for point in fun.points} == {1}
    assert search(sphere, [(1, 1), (2, 2)]).x.tolist() == [1, 2]


@pytest.mark.parametrize("dimension", [1, 100])
def test_one_or_many_variables(search, dimension):
    result = search(sphere, [(-2, 3)] * dimension, max_evals=30_000, vectorized=True)
    assert result.x.shape == (dimension,)
    assert result.fun < result.history["fun"][0]


@pytest.mark.parametrize("pair", [(3, 1), (0, np.inf), (np.nan, 1), (), (0, None), "01", (0, 1, 2)])
def test_bad_bounds_name_the_variable(search, pair):
    with pytest.raises(ValueError, match=r"x\[1\]"):
        search(sphere, [(0, 1), pair])


@pytest.mark.parametrize("size", [3, 8, 25])
def test_population_is_exact_or_refused_at_once(search, size):
    fun, sizes = Recorded(), []
    try:
        search(fun, options={"size": size}, callback=lambda r: sizes.append(len(r.population)))
    except ValueError as error:
        assert "size" in str(error)
        assert not fun.points
    else:
        sizes = [each for each in sizes if each > 1]  # a step of the local search has one point
        assert sizes[0] == sizes[1]
        assert sizes[0] in (size, 4 * size)  # impga's four islands each have that size


def test_objective_may_change_its_argument(search):
    def scribble(x):
        value = sphere(x)
        x[...] = 99
        return value

    assert_same(search(scribble), search(sphere))
    assert_same(search(scribble, vectorized=True), search(sphere))


def test_a_one_element_array_is_a_value(search):
    assert_same(search(lambda x: np.array([sphere(x)])), search(sphere))


@pytest.mark.parametrize(
    ("returned", "told"), [(np.zeros(2), r"\(2,\)"), (None, "None"), ("1.5", "'1.5'"), (1j, "1j")]
)
def test_other_returns_are_named(search, returned, told):
    with pytest.raises((TypeError, ValueError), match=told):
        search(lambda x: returned)


@given(
    corners=st.lists(
        st.tuples(st.floats(-1e300, 1e300), st.floats(-1e300, 1e300)).map(sorted)
        | st.tuples(st.floats(-10, 10), st.floats(-10, 10)).map(sorted),
        min_size=1,
        max_size=4,
    ),
    budget=st.sampled_from([1, 5, 250, 900]),
    seed=st.integers(0, 99),
    constrained=st.booleans(),
)
def test_box_budget_and_best_point(search, corners, budget, seed, constrained):
    lower, upper = np.array(corners).T
    fun, limit = Recorded(lambda x: -np.abs(x).max()), Recorded(lambda x: x[0])
    constraints = [NonlinearConstraint(limit, lower[0], np.inf)] * constrained
    result = search(fun, corners, max_evals=budget, rng=seed, constraints=constraints)
    points = np.array(fun.points + limit.points)
    assert ((lower <= points) & (points <= upper)).all()
    assert len(fun.points) == result.nfev <= budget
    assert result.fun == min(fun.values) == fun.fun(result.x)
    assert result.history[-1][["nfev", "fun"]].tolist() == (result.nfev, result.fun)


@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), KeyboardInterrupt(), StopIteration()])
def test_exception_passes_through_with_the_best_point(search, error):
    fun = Recorded()

    def failing(x):
        if len(fun.points) == 137:
            raise error
        return fun(x)

    with pytest.raises(type(error)) as caught:
        search(failing)
    assert caught.value is error
    assert str(fun.points[np.argmin(fun.values)].tolist()) in error.__notes__[-1]


def test_workers_do_not_change_the_result(search):
    shifted = lambda x, centre: np.sum((x - centre) ** 2, axis=0)  # noqa: E731
    alone = search(shifted, args=(0.5,), max_evals=400)
    assert_same(alone, search(sphere, max_evals=400))
    assert_same(alone, search(shifted, args=(0.5,), max_evals=400, workers=2))
    assert_same(alone, search(shifted, args=(0.5,), max_evals=400, workers=map))


@pytest.mark.parametrize(
    "constraint",
    [
        LinearConstraint([[1, 1]], 2, np.inf),
        NonlinearConstraint(lambda x: x[0] + x[1], 2, np.inf),
        Bounds([1, 1], [np.inf, np.inf]),
    ],
)
def test_constraints(search, constraint):
    for result in attempts(search, sphere, constraints=constraint, max_evals=200_000, target=0.6):
        assert result.x.sum() >= 2
        if result.success:
            break
    assert result.success
    assert 0.5 <= result.fun <= 0.6  # the constrained minimum is at (1, 1)


def test_without_a_feasible_point_the_least_violating_is_returned(search):
    fun = Recorded()
    result = search(fun, constraints=[LinearConstraint([[1, 1]], 50, np.inf)])
    assert not result.success
    assert "feasible" in result.message
    # Sums that differ in their last bits can round to one violation.
    assert result.x.sum() == pytest.approx(np.sum(fun.points, axis=1).max(), abs=1e-13)


def test_target(search):
    reached = search(sphere, target=0.05, max_evals=20_000)
    assert reached.success and reached.fun <= 0.05 and reached.nfev < 20_000
    assert (reached.history["fun"][:-1] > 0.05).all()
    assert not search(sphere, target=-1).success


def test_callback_sees_each_generation_and_can_stop(search):
    seen = []

    def callback(intermediate_result):
        seen.append(intermediate_result.nit)
        return intermediate_result.nit == 2

    result = search(sphere, callback=callback, max_evals=50_000)
    assert (seen, result.nit, result.success) == ([0, 1, 2], 2, False)


def test_misspelt_option_names_the_nearest(search):
    fun = Recorded()
    with pytest.raises(ValueError, match="Did you mean 'size'"):
        search(fun, options={"szie": 30})
    assert not fun.points


@pytest.mark.parametrize(
    ("bounds", "options"),
    [([(0, 1)] * 2001, None), (BOX, {"size": 10**9}), ([(0, 1)] * 2000, {"size": 100_000})],
)
def test_limits_are_refused_before_any_evaluation(search, bounds, options):
    with pytest.raises(ValueError, match=r"limit|at most"):
        search(pytest.fail, bounds, options=options)


def test_memory_does_not_grow_with_evaluations(search):
    def peak(budget):
        tracemalloc.start()
        search(gacore.problems.griewank, [(-9, 9)] * 10, vectorized=True, max_evals=budget)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(6_000)  # loads the compiled code
    assert peak(60_000) < peak(6_000) + 1_000_000  # keeping the points would add 4,300,000


def test_ask_tell_equals_minimize_and_survives_misuse(method):
    limit = LinearConstraint([[1, 1]], 2, np.inf)
    search = gacore.Optimizer(BOX, method, rng=0, max_evals=700, constraints=limit)
    while not search.done:
        with pytest.raises(RuntimeError, match="ask"):
            search.tell([0.0])
        search.ask()[...] = 99
        values = sphere(search.ask().T)
        with pytest.raises(ValueError, match="shape"):
            search.tell([*values, 0.0])
        search.tell(values)
        values[...] = -99
    expected = gacore.minimize(sphere, BOX, method, rng=0, max_evals=700, constraints=limit)
    assert_same(search.result, expected)
    assert search.ask().shape == (0, 2)
    with pytest.raises(RuntimeError, match="ended"):
        search.tell([])


def test_an_equality_is_followed_or_the_result_says_that_it_cannot_be(search):
    circle = NonlinearConstraint(lambda x: x @ x, 1, 1)
    result = search(np.sum, [(-2, 2)] * 2, constraints=circle)
    assert result.maxcv == abs(result.x @ result.x - 1)
    if search.method == "combined":
        assert result.success and result.fun == pytest.approx(-(2**0.5), abs=1e-8)
    else:
        assert not result.success and "cannot follow an equality" in result.message


def test_small_units_do_not_erase_an_equality(search):
    total = LinearConstraint([[1, 1, 0]], 1e-9, 1e-9)
    result = search(lambda x: x @ x, [(0, 2e-9)] * 3, constraints=total)
    assert result.success == (search.method == "combined")
    assert not result.success or result.x * 1e9 == pytest.approx([0.5, 0.5, 0], abs=1e-6)


@pytest.mark.parametrize("vectorized", [False, True])
def test_keep_feasible_hides_infeasible_points_from_the_objective(search, vectorized):
    fun = Recorded(lambda x: (x * x).sum(axis=0) - np.log(x[0] - x[1]))
    apart = LinearConstraint([[1, -1]], 0.01, keep_feasible=True)
    keywords = {"constraints": apart, "vectorized": vectorized, "max_evals": 6000}
    result = search(fun, [(-2, 2)] * 2, **keywords)
    seen = np.column_stack(fun.points)
    assert (seen[0] - seen[1] >= 0.01).all() and seen.shape[1] == result.nfev < 6000
    assert result.success and result.maxcv == 0
    least = pytest.approx(0.5, abs=1e-8 if search.method == "combined" else 0.2)
    assert any(each.fun == least for each in attempts(search, fun, [(-2, 2)] * 2, **keywords))


def test_keep_feasible_with_nothing_feasible_ends(search):
    result = search(pytest.fail, constraints=LinearConstraint([[1, 1]], 50, keep_feasible=True))
    assert (result.success, result.nfev) == (False, 0) and result.maxcv >= 43


def test_a_constraint_as_scipys_dict(search):
    as_dict = {"type": "ineq", "fun": lambda x, least: x.sum() - least, "args": (2,)}
    as_object = NonlinearConstraint(lambda x: x.sum() - 2, 0, np.inf)
    assert_same(search(sphere, constraints=as_dict), search(sphere, constraints=as_object))


def test_x0_is_evaluated_first_and_joins_the_start(search):
    tip = np.linspace(-1.7, 2.3, 6)
    fun, nearest = Recorded(lambda x: -np.exp(-(((x - tip) / 1e-3) ** 2).sum())), []

    def callback(state):
        nearest.append(abs(state.population - tip).max(axis=1).min())

    result = search(fun, [(-5, 5)] * 6, x0=tip + 1e-4, max_evals=5000, callback=callback)
    assert fun.points[0].tolist() == (tip + 1e-4).tolist()
    assert min(nearest[:2]) < 2e-4 and result.fun <= fun.values[0]
    assert search.method != "combined" or result.x == pytest.approx(tip, abs=1e-7)


def test_integrality(search):
    fun = Recorded(lambda x: (x[0] - 2.6) ** 2 + (x[1] - 0.5) ** 2)
    keywords = {"integrality": [True, False], "max_evals": 6000}
    results = attempts(search, fun, [(-1.5, 2.9), (-1, 4)], **keywords)
    assert any(each.x[0] == 2 and each.fun == fun.fun(each.x) < 0.4 for each in results)
    assert {point[0] for point in fun.points} == {-1, 0, 1, 2}


def test_patience(search):
    fun = Recorded(lambda x: np.round(sphere(x), 3))
    result = search(fun, patience=300, max_evals=50_000)
    assert result.success and "no real gain" in result.message
    assert np.argmin(fun.values) + 300 <= result.nfev < 5000


def test_scipys_seed_and_callback(search):
    seen = []

    def callback(xk, convergence):
        seen.append((xk.shape, convergence >= 0))
        return len(seen) == 3

    assert not search(sphere, callback=callback, max_evals=50_000).success
    assert seen == [((2,), True)] * 3
    by_seed = gacore.minimize(sphere, BOX, search.method, seed=1, max_evals=300)
    assert_same(by_seed, gacore.minimize(sphere, BOX, search.method, rng=1, max_evals=300))


def test_workers_share_the_constraints_too(search, tmp_path):
    def total(x):
        (tmp_path / str(os.getpid())).touch()
        return x.sum()

    keywords = {"constraints": NonlinearConstraint(total, 2, np.inf), "max_evals": 200}
    assert_same(search(sphere, workers=2, **keywords), search(sphere, **keywords))
    assert len(list(tmp_path.iterdir())) > 1


def finished(search):
    while not search.done:
        search.tell(sphere(search.ask().T))
    return search.result


def midway(method, calls):
    limit = NonlinearConstraint(lambda x: calls.append(1) or x.sum(), 2, 9, keep_feasible=True)
    keywords = {"constraints": limit, "callback": lambda _: calls.append(1), "x0": [2, 2]}
    search = gacore.Optimizer(BOX, method, rng=0, max_evals=2500, **keywords)
    while search.result.nfev < 200:
        search.tell(sphere(search.ask().T))
    return search


class Counter:
    """Copies of it count in the same place."""

    def append(self, count):
        os.environ["CALLS"] = str(int(os.environ["CALLS"]) + count)


def test_a_pickled_optimizer_goes_on_as_the_original_does(method, monkeypatch):
    monkeypatch.setenv("CALLS", "0")
    search = midway(method, Counter())
    asked, calls = search.ask(), os.environ["CALLS"]
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(search))))
    assert os.environ["CALLS"] == calls != "0"
    copy.tell(sphere(asked.T))
    assert_same(finished(copy), finished(search))


@pytest.mark.fixed_seed
def test_a_pickled_optimizer_resumes_in_another_process():
    searches = [midway(method, []) for method in algorithms.METHODS]
    script = """
import pickle, sys
for search in pickle.load(sys.stdin.buffer):
    while not search.done:
        search.tell(((search.ask().T - 0.5) ** 2).sum(axis=0))
    print(search.result.x.tolist())
"""
    printed = subprocess.check_output([sys.executable, "-c", script], input=pickle.dumps(searches))
    assert printed.decode().splitlines() == [str(finished(each).x.tolist()) for each in searches]
