"""The build's check of a chapter's plain method must fail when that method is wrong."""

import pytest

from gabook import parameters
from gabook.build.plans import plan
from gabook.display import style

# For each chapter: a slip in an operator, which the worked cases must catch, and one in the loop,
# which only the distribution of the results can show.
SLIPS = {
    "mcga": [(">= cut[:, None]", "> cut[:, None]"), ("if new_elitism:", "if False:")],
    "morga": [("(better - third)", "(better - worse)"), ("[:brood]", "[:2]")],
    "impga": [
        (">= 0.5", ">= 0.4"),
        ("brood[scores.argmin()], scores.min()", "brood[0], scores[0]"),
    ],
    "npga": [("2 * radius * (2", "radius * (2"), ("if penalty and", "if False and")],
    "ecm": [
        ("factors / 2,", "factors / 3,"),
        ("kept = survive(pool_values, size, rng)", "kept = pool_values.argsort()[:size]"),
    ],
}
FORMULAS = {
    "schema": ("- 1)) ** cuts", ")) ** cuts"),
    "good-points": ("(x < right)", "(x <= right)"),
}


def cells(chapter):
    """The cells of the plain method, and the check that follows them."""
    checks = parameters.cells(chapter, "check").splitlines()
    end = next(
        i for i, line in enumerate(checks) if line.startswith(("study.agree", "study.check"))
    )
    while checks[end].count("(") > checks[end].count(")") or checks[end].startswith(" "):
        end += 1
    return parameters.cells(chapter, "method"), "\n".join(checks[: end + 1])


def complaints(chapter, old, new, monkeypatch):
    method, check = cells(chapter)
    assert method.count(old) == 1
    names, found = plan(chapter), []
    monkeypatch.setattr(style, "show", lambda *_: None)
    monkeypatch.setattr(names["study"], "confirm", lambda holds, said: holds or found.append(said))
    exec(method.replace(old, new), names)
    exec(check, names)
    return " ".join(found)


@pytest.mark.parametrize(("chapter", "slips"), SLIPS.items(), ids=SLIPS)
def test_a_wrong_operator_and_a_wrong_loop_are_caught(chapter, slips, monkeypatch):
    assert "gives what the library does" in complaints(chapter, *slips[0], monkeypatch)
    said = complaints(chapter, *slips[1], monkeypatch)
    assert "the same spread of results" in said and "gives what the library does" not in said


@pytest.mark.parametrize(("chapter", "slip"), FORMULAS.items(), ids=FORMULAS)
def test_a_wrong_formula_is_caught(chapter, slip, monkeypatch):
    assert "gives what the library does" in complaints(chapter, *slip, monkeypatch)
