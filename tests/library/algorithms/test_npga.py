"""The neighbourhood-penalty GA against its paper's description."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import LinearConstraint
from scipy.spatial.distance import cdist, pdist

import gacore
from gacore._core.box import read_bounds
from gacore._core.protocol import Generation, Optima, Task
from gacore.algorithms import npga
from gacore.problems import branin

FALSE_ALARM = 1e-5  # the chance that a sound operator fails a test of its distribution
BOX = read_bounds([(-10, 10)] * 2)


def two_wells(x):
    return (x[0] ** 2 - 1) ** 2 + x[1] ** 2


def stored_after(results, **options):
    """The stored (x, value) after evolutions that end at these, on a line."""
    settings = npga.Settings(**options)
    stored = Optima(np.empty((0, 1)), np.empty(0), settings.radius, settings.tolerance)
    for x, value in results:
        stored = npga.store(stored, np.array([x], float), value, settings)
    return list(zip(stored.points[:, 0], stored.values, strict=True))


def by_the_pseudocode(fun, box, size, radius, evolutions, rng):
    """Every point evaluated, by a plain transcription that draws the same random numbers."""
    evaluated, optima, first = [], [], None

    def fitness(x):
        if any(np.linalg.norm(x - centre) <= radius for centre in optima):
            return 9999
        evaluated.append(x.copy())
        return fun(x)

    for _ in range(evolutions):
        p = box.sample(size, rng)
        f = np.array([fitness(x) for x in p], float)
        for step in range(100 * size):
            if step % size == 0:
                draws = rng.random((2, size))
            for k in range(size):
                if f[k] == 9999:
                    p[k] = box.clip(p[k] + 2 * radius * (2 * rng.random(2) - 1))
                    f[k] = fitness(p[k])
            k, weight = int(draws[0, step % size] * size), -0.5 + 2 * draws[1, step % size]
            child = box.clip(p[k] + weight * (p[f.argmin()] - p[k]))  # exact if k is the best
            if (value := fitness(child)) < f.max():
                p[f.argmax()], f[f.argmax()] = child, value
            if f.max() - f.min() <= 1e-6:
                break
        first = f.min() if first is None else first
        if abs(f.min() - first) < 1e-4:
            optima.append(p[f.argmin()].copy())
    return evaluated, optima


def drive(search, fun):
    evaluated, generations, scores = [], [], None
    try:
        while True:
            step = search.send(scores)
            if isinstance(step, Generation):
                generations.append(step)
            else:
                evaluated.extend(step.copy())
                scores = fun(step.T)
    except StopIteration:
        return evaluated, generations


def test_the_loop_is_the_papers():
    box = read_bounds([(-2, 2)] * 2)
    settings = npga.Settings(size=80, radius=0.7, acceptance="first", spread=1e-6, evolutions=3)
    search = npga.evolve(Task(box, 10**6, None), settings, np.random.default_rng(1))
    evaluated, generations = drive(search, two_wells)
    expected, optima = by_the_pseudocode(two_wells, box, 80, 0.7, 3, np.random.default_rng(1))
    np.testing.assert_allclose(evaluated, expected, atol=1e-9)
    np.testing.assert_allclose(generations[-1].optima.points, optima, atol=1e-9)
    assert len(optima) == 2
    assert generations[-1].details["mutations"] > 0


@pytest.mark.parametrize(
    ("weight", "expected"), [(1, [2, 8]), (0, [6, 0]), (-0.5, [8, -4]), (1.5, [0, 10])]
)
def test_crossover(weight, expected):
    child = np.empty(2)
    npga.cross(np.array([[6.0, 0], [2, 8]]), 1, 0, float(weight), BOX.lower, BOX.upper, child)
    assert child.tolist() == expected  # at 1.5, y = 12 is clipped


def test_mates_and_weights_are_uniform():
    drawn = []

    def steps(evolution, mates, weights):
        drawn.append((mates, weights))
        yield from ()

    settings = npga.Settings(size=20, evolutions=1)
    drive(npga.evolve(Task(BOX, 1, None), settings, np.random.default_rng(0), steps), two_wells)
    mates, weights = np.concatenate(drawn, axis=1)
    assert len(mates) == settings.size * settings.max_generations
    assert stats.chisquare(np.bincount(mates.astype(int), minlength=20)).pvalue > FALSE_ALARM
    assert stats.kstest(weights, stats.uniform(-0.5, 2).cdf).pvalue > FALSE_ALARM


def test_mutation_reaches_twice_the_radius():
    moved = npga.mutate(np.array([[1, 1], [1, 9.9]]), 0.1, np.array([[0, 0.5], [0.75, 1]]), BOX)
    np.testing.assert_allclose(moved, [[0.8, 1], [1.1, 10]])


@pytest.mark.parametrize(
    ("value", "after", "extremes"),
    [(0.0, [3, 0, 1], (1, 0, 3)), (4.0, [3, 4, 1], (2, 1, 3)), (5.0, [3, 5, 1], (2, 1, 4))],
)
def test_only_a_better_child_replaces_the_worst(value, after, extremes):
    points, fitness = np.zeros((3, 1)), np.array([3.0, 5, 1])
    assert npga.replace(points, fitness, 1, np.ones(1), value) == extremes
    assert fitness.tolist() == after
    assert points[:, 0].tolist() == [0, value < 5, 0]


@given(st.integers(0, 999), st.integers(1, 4), st.floats(0.01, 1), st.booleans())
def test_neighbourhoods_agree_with_scipy(seed, dimension, radius, square):
    points, centres = np.split(np.random.default_rng(seed).random((45, dimension)), [40])
    distances = cdist(points, centres, "chebyshev" if square else "euclidean").min(axis=1)
    assert npga.are_near(points, centres, radius, square).tolist() == list(distances <= radius)


def test_the_printed_rule_trusts_the_first_result():
    results = [(0, 5.0), (1, 2.0), (2, 5.00005), (3, 2.00005), (4, 7.0)]
    assert stored_after(results, acceptance="first") == [(0, 5), (2, 5.00005)]
    assert stored_after(results, acceptance="best") == [(1, 2), (3, 2.00005)]


def test_an_optimum_is_stored_once():
    assert stored_after([(0, 1.0), (0.05, 1.0), (0.2, 1.0)], penalty=False) == [(0, 1), (0.2, 1)]


def test_a_plateau_fills_the_store_and_no_more(monkeypatch):
    monkeypatch.setattr(npga, "MAX_STORED", 7)
    result = gacore.find_optima(lambda x: 0.0, [(0, 99)] * 2, "npga", rng=0, max_evals=3000)
    assert (len(result.xl), result.nfev) == (7, 3000)
    assert stored_after([(x, 1.0) for x in range(9)] + [(9, 0.0)]) == [(9, 0)]


def test_a_covered_box_ends_the_run():
    result = gacore.minimize(two_wells, [(0, 0.01)] * 2, "npga", rng=0, options={"size": 10})
    assert result.success
    assert "cover the box" in result.message


@pytest.mark.parametrize(("penalty", "evolutions"), [(True, 20), (False, 50)])
def test_finds_the_three_minima_of_branin(penalty, evolutions):
    # A plain restart finds the rarest with a chance of 0.2, so 50 all miss it with one of 1e-5.
    options = {"size": 60, "evolutions": evolutions, "penalty": penalty}
    result = gacore.find_optima(branin, branin.bounds, "npga", radius=1, rng=0, options=options)
    assert result.message == f"All {evolutions} evolutions are done."
    assert len(result.xl) == 3
    assert cdist(branin.minimisers, result.xl).min(axis=1).max() < 0.02
    assert pdist(result.xl).min() > 1


def test_infeasible_results_are_not_stored():
    impossible = LinearConstraint([[1, 0]], 5, np.inf)
    result = gacore.find_optima(
        two_wells, [(0, 0.01)] * 2, "npga", rng=0, max_evals=500, constraints=impossible,
        options={"size": 5, "max_generations": 2},
    )  # fmt: skip
    assert (result.nfev, len(result.xl)) == (500, 0)
