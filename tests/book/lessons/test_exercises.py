"""The build runs each solution through its check. These are the usual slips."""

import numpy as np
import pytest

from gabook import exercises


def tournament(population, values, rng, size=2, pick=np.argmin):
    drawn = rng.integers(len(values), size=(len(values), size))
    return population[drawn[np.arange(len(values)), pick(values[drawn], axis=1)]]


def one_draw(x, a, b, rng):
    r = rng.random(x.shape)
    return np.where(r > 0.5, x + r * (b - x), x - r * (x - a))


def one_point(a, b, start, end):
    return np.append(a[:start], b[start:]), np.append(b[:start], a[start:])


def with_replacement(members, scale, rng):
    a, b, c = rng.choice(members, (3, 50 * len(members)))
    mutants = a + scale * (b - c)
    return mutants[(mutants != 0).sum(axis=1).argsort()[: len(members)]]


SLIPS = [
    ("tournament", lambda *given: tournament(*given, pick=np.argmax), "lower value is better"),
    ("tournament", lambda *given: tournament(*given, size=1), "Compare their values"),
    ("tournament", lambda *given: tournament(*given, size=3), "exactly two"),
    ("tournament", lambda population, *_: population[0], "Yours has (2,)"),
    ("tournament", lambda *_: None, "returns nothing yet"),
    ("tournament", lambda *_: 1 / 0, "ZeroDivisionError"),
    ("two_point", one_point, "Yours exchanges [2, 3, 4, 5, 6, 7]"),
    ("fair_jump", one_draw, "apart from the direction"),
    ("fair_jump", lambda x, a, b, rng: rng.uniform(a, b, x.shape), "Half of the jumps"),
    ("uniform_family", lambda a, b, n, rng: np.where(rng.random((n, 1)) < 0.5, a, b), "on its own"),
    ("sharing", lambda points, fitness, radius: fitness, "divide by 1.5"),
    (
        "scatter",
        lambda children, members, rng: rng.normal(children, members.std()),
        "each variable",
    ),
    ("rand_one", with_replacement, "different ones"),
    ("moved", lambda fun, place: lambda x: fun(x + place), "Mind the sign"),
]


@pytest.mark.parametrize(("name", "operator", "hint"), SLIPS)
def test_a_slip_is_named(name, operator, hint):
    feedback = getattr(exercises, name)(operator)
    assert not feedback and hint in feedback.striptags()


def test_a_right_answer_passes():
    assert exercises.tournament(tournament)
