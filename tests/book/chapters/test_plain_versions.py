"""The build's check of a page's plain method must fail when that method is wrong."""

import re

import nbformat
import pytest

from gabook import parameters
from gabook.prose import Prose

# For each chapter: a slip in an operator, which the worked cases must catch, and one in the loop,
# which only the distribution of the results can show.
SLIPS = {
    "mcga": [(">= cut[:, None]", "> cut[:, None]"), ("if new_elitism:", "if False:")],
    "morga": [("(better - third)", "(better - worse)"), ("[:brood]", "[:2]")],
    "impga": [
        (">= 0.5", ">= 0.4"),
        ("crossed[k], crossed_values[k] = brood[scores.argmin()], scores.min()", "pass"),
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


def complaints(page, old, new, monkeypatch, checks=1):
    """Of the page's first checks, which follow its plain method."""
    cells = nbformat.read(parameters.BOOK / f"{page}.ipynb", 4).cells
    tags = [set(cell.metadata.get("tags", ())) for cell in cells]
    end = [i for i, own in enumerate(tags) if "check" in own][checks - 1]
    wanted = {"parameters", "hide-input", "method", "check"}
    code = "\n".join(cells[i].source for i in range(end + 1) if tags[i] & wanted)
    assert code.count(old) == 1
    found = []
    monkeypatch.setattr(Prose, "confirm", lambda _, holds, *said: holds or found.extend(said))
    exec(code.replace(old, new), {})
    return " ".join(found)


@pytest.mark.parametrize(("paper", "slips"), SLIPS.items(), ids=SLIPS)
def test_a_wrong_operator_and_a_wrong_loop_are_caught(paper, slips, monkeypatch):
    said = complaints(f"lessons/{paper}", *slips[0], monkeypatch)
    assert "gives what the library does" in said and "now differs from the library's" in said
    said = complaints(f"lessons/{paper}", *slips[1], monkeypatch)
    assert "the same spread of results" in said and "gives what the library does" not in said


@pytest.mark.parametrize(
    ("old", "new", "whose"),
    [("members[values.argmin()] +", "members +", "SciPy's"), ("c_1 = 2 /", "c_1 = 0 /", "pycma's")],
)
def test_a_wrong_standard_method_is_caught(old, new, whose, monkeypatch):
    said = complaints("lessons/what-to-use", old, new, monkeypatch, checks=2)
    assert re.findall(r"differ from (\S+)\.", said) == [whose]


@pytest.mark.parametrize(("chapter", "slip"), FORMULAS.items(), ids=FORMULAS)
def test_a_wrong_formula_is_caught(chapter, slip, monkeypatch):
    assert "gives what the library does" in complaints(chapter, *slip, monkeypatch)
