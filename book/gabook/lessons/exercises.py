"""Checks of the operators that a student writes. Each names the first thing that is wrong."""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any

import numpy as np

from gabook.display import page

Steps = Iterator[tuple[Any, str]]  # what must hold, and what to say if it does not
MANY = 4000  # draws; a share is then known to within 0.04, five standard errors


class Feedback(page.Html):
    """It is true if the operator is right."""

    is_right = False

    def __bool__(self) -> bool:
        return self.is_right


class _Unwritten(Exception):
    pass


def _checked(steps: Callable[[Callable, np.random.Generator], Steps]) -> Callable:
    @wraps(steps)
    def check(operator: Callable) -> Feedback:
        def called(*arguments: Any) -> Any:
            """On copies, so that an operator may change its arguments."""
            answer = operator(*(x.copy() if isinstance(x, np.ndarray) else x for x in arguments))
            if answer is None:
                raise _Unwritten
            return answer if callable(answer) else np.asarray(answer)

        try:
            faults = (said for holds, said in steps(called, np.random.default_rng(0)) if not holds)
            fault = next(faults, "")
            said = f"Not yet. {fault}" if fault else "That is right. Well done."
        except _Unwritten:
            fault = said = "It returns nothing yet. Write it, and run this cell for a check."
        except Exception as error:
            fault = said = f"Not yet. It stopped with {type(error).__name__}: {error}"
        feedback = Feedback(page.Html('<p class="outcome">{}</p>').format(said))
        feedback.is_right = not fault
        return feedback

    return check


def _has_shape(answer: np.ndarray, shape: tuple, meaning: str) -> tuple[bool, str]:
    return answer.shape == shape, f"We need {meaning}: shape {shape}. Yours has {answer.shape}."


def _near(measured: Any, expected: Any) -> bool:
    return bool(np.all(abs(measured - expected) < 0.04))


@_checked
def tournament(select: Callable, rng: np.random.Generator) -> Steps:
    values = rng.permutation(MANY).astype(float)
    population = np.column_stack([values, -values])
    parents = select(population, values, rng)
    yield _has_shape(parents, population.shape, "as many parents as members, one in each row")
    yield np.all(parents[:, 0] == -parents[:, 1]), "A parent must be a whole member, unchanged."
    better = np.mean(parents[:, 0] < MANY / 2)
    yield better > 0.45, "The worse member seems to win. Here a lower value is better."
    yield better > 0.55, "Good members are drawn no more often than bad ones. Compare their values."
    yield (
        _near(better, 0.75),
        f"The better half should give 75% of the parents, and gives {better:.0%}. "
        "Draw exactly two members for each parent.",
    )


@_checked
def two_point(cross: Callable, rng: np.random.Generator) -> Steps:
    for start, end in [(2, 5), (1, 2), (3, 7)]:
        a = rng.integers(2, size=8)
        children = cross(a, 1 - a, start, end)
        yield _has_shape(children, (2, 8), "two children, each as long as a parent")
        yield np.all(children.sum(axis=0) == 1), "Each bit of each parent must go to one child."
        exchanged = np.flatnonzero((children[0] != a) ^ (children[0, 0] != a[0])).tolist()
        yield (
            exchanged == list(range(start, end)),
            f"With start={start} and end={end}, the places {list(range(start, end))} should be "
            f"exchanged. Yours exchanges {exchanged}.",
        )


@_checked
def fair_jump(jump: Callable, rng: np.random.Generator) -> Steps:
    landed = jump(np.full(MANY, 2.0), 0.0, 10.0, rng)
    yield _has_shape(landed, (MANY,), "a new value for each one in x")
    yield np.all((landed >= 0) & (landed <= 10)), "Some jumps leave the range from a to b."
    yield len(set(landed)) > MANY / 2, "Many values jump alike. Draw new numbers for each."
    up = landed > 2
    yield _near(up.mean(), 0.5), f"Half of the jumps should go up, and {up.mean():.0%} do."
    shares = np.where(up, (landed - 2) / 8, (2 - landed) / 2)
    quarters = [np.histogram(shares[side], 4, (0, 1))[0] / side.sum() for side in (up, ~up)]
    yield (
        np.all(abs(np.array(quarters) - 0.25) < 0.06),
        "Some distances come up too seldom. Draw the distance apart from the direction, as a "
        "share of the way to the bound.",
    )


@_checked
def uniform_family(family: Callable, rng: np.random.Generator) -> Steps:
    a, b = np.array([[0, 0, 1, 1, 0, 1], [0, 1, 0, 1, 1, 1]], bool)
    children = family(a, b, MANY, rng)
    yield _has_shape(children, (MANY, 6), "one child in each row")
    yield np.all(children[:, a == b] == a[a == b]), "Keep the bits on which the parents agree."
    free = children[:, a != b]
    yield _near(free.mean(axis=0), 0.5), "Each other bit should be 1 in half of the children."
    yield len(np.unique(free, axis=0)) == 8, "Some mixtures never occur. Draw each bit on its own."


@_checked
def sharing(shared: Callable, rng: np.random.Generator) -> Steps:
    points = np.array([[0, 0], [0.6, 0.8], [9, 9]])
    fitness = shared(points, np.array([6.0, 3, 5]), 2.0)
    yield _has_shape(fitness, (3,), "one fitness for each member")
    yield (
        np.isclose(fitness[2], 5),
        "A member with no neighbour keeps its fitness: it counts itself once, and no other.",
    )
    yield (
        np.allclose(fitness[:2], [4, 2]),
        "Two members half a radius apart should each divide by 1.5, so 6 and 3 become 4 and 2. "
        f"Yours become {fitness[0]:.3g} and {fitness[1]:.3g}.",
    )


@_checked
def scatter(scattered: Callable, rng: np.random.Generator) -> Steps:
    centres = np.full((MANY, 2), 7.0)
    spread = np.array([0.1, 30])
    children = scattered(centres, rng.normal(50, spread, (MANY, 2)), rng)
    yield _has_shape(children, centres.shape, "one row for each child")
    moves = (children - centres) / spread
    yield moves.std() > 1e-9, "All children are still alike. Draw a move for each."
    yield (
        np.all(abs(moves.std(axis=0) - 1) < 0.1),
        "In each variable, the moves should have the members' standard deviation in that variable.",
    )
    yield np.all(abs(moves.mean(axis=0)) < 0.1), "The moves should average 0."


@_checked
def rand_one(mutants_of: Callable, rng: np.random.Generator) -> Steps:
    members = np.eye(60)  # so a mutant's row shows what it took from each member
    mutants = mutants_of(members, 0.7, rng)
    yield _has_shape(mutants, members.shape, "one mutant for each member")
    yield np.allclose(mutants.sum(axis=1), 1), "Add a difference of two members to a third."
    yield np.all((mutants != 0).sum(axis=1) == 3), "The three members must all be different ones."
    taken = np.sort(mutants, axis=1)[:, [0, -2, -1]]
    yield np.allclose(taken, [-0.7, 0.7, 1]), "Only the difference is multiplied by the scale."
    yield len(set(mutants.argmax(axis=1))) > 10, "Draw the base at random too, for each mutant."


@_checked
def moved(move: Callable, rng: np.random.Generator) -> Steps:
    place = np.array([3.0, -1.0])
    fun = move(lambda x: float(x @ x), place)
    yield callable(fun), "Return a new function, and not a value."
    yield fun(-place) != 0, "The minimum has gone to minus the place. Mind the sign."
    yield fun(place.copy()) == 0, "The minimum, which was at 0, should now lie at the place."
    yield fun(place + 2) == 8, "The function should keep its shape, and only slide."
