"""The options behind the reconstructions."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

from gacore._core.box import read_bounds
from gacore._core.protocol import Task
from gacore._operators.binary import unpack
from gacore._operators.selection import tournament_weights
from gacore.algorithms import mcga, morga

TASK = Task(read_bounds([(-10, 10)] * 2), 10**6, None)
ALARM = 1e-6


def test_each_variable_is_cut_at_its_own_place():
    genes, bits = np.array([[0, 0], [15, 15]], np.uint64), np.array([4, 4])
    pairs, crossing = np.array([[0, 1], [0, 1]]), np.array([True, False])
    draws = np.array([[[0.0], [0.0]], [[0.99], [0.99]]])  # after the first bit, and the third
    children = unpack(mcga.cross_each_variable(genes, bits, pairs, crossing, draws), bits)
    strings = ["".join(map(str, child)) for child in children]
    assert strings == ["01110001", "10001110", "00000000", "11111111"]


def test_the_wheel_of_a_tournament_counts_every_pair_of_entrants():
    values, wins = np.array([3.0, 1, 3, 2, 5]), np.zeros(5)
    for first, second in product(range(5), repeat=2):
        wins[second if values[second] < values[first] else first] += 1
    assert tournament_weights(values).tolist() == wins.tolist()


def test_with_two_draws_a_jump_from_the_middle_can_land_anywhere():
    settings, rng = morga.Settings(jump_draws="two"), np.random.default_rng(0)
    landed = morga.mutate(np.zeros((2000, 2)), 1, TASK, settings, rng)
    assert stats.kstest(landed.ravel(), stats.uniform(-10, 20).cdf).pvalue > ALARM


@pytest.mark.parametrize(("sign", "low"), [("positive", 0), ("random", -0.25)])
def test_a_random_step_is_uniform_up_to_one_over_t(sign, low):
    settings, rng = morga.Settings(step_size="random", step_sign=sign), np.random.default_rng(0)
    steps = morga.mutate(np.zeros((2000, 2)), 4, TASK, settings, rng)
    assert stats.kstest(steps.ravel(), stats.uniform(low, 0.25 - low).cdf).pvalue > ALARM


def test_only_points_outside_the_box_are_redrawn():
    points, ranked = np.array([[10.0, 4], *[[30.0, 4]] * 2000]), (np.zeros((1, 2)), np.zeros(1))
    settings, rng = morga.Settings(boundary="redraw"), np.random.default_rng(0)
    inside, *redrawn = morga.admit(points, ranked, TASK, settings, rng)
    assert inside.tolist() == [10, 4]
    assert stats.kstest(np.ravel(redrawn), stats.uniform(-10, 20).cdf).pvalue > ALARM
