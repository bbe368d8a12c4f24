"""What a browser runs, in a Python that has NumPy alone."""

import builtins
import json
import re
import subprocess
import sys
import zipfile
from functools import partial
from io import BytesIO, StringIO
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest

import gabook
from gabook import repeat
from gabook.build import editions, plans, runtime
from gabook.contents import LESSONS
from gabook.lessons import browser, racing, table_row
from gabook.sources import BOOK
from gacore.problems import PROBLEMS

# A reader's edits are stored under these ids, so a cell keeps its own for as long as it exists.
IDS = {
    "first-ga": "unserved select cross mutate evolve best_plans",
    "lessons/mcga": "decode chances cross mutate evolve elitism replicate",
    "lessons/morga": "fitness cross jump evolve elites replicate",
    "lessons/impga": "good_points family adapted shrinkage generation Island evolve basic units",
    "lessons/npga": "penalised cross evolution evolve radii",
    "lessons/ecm": "impact form mutate evolve placements",
    "lessons/what-to-use": "de cmaes",
    "lessons/benchmarks": "shrink",
    "schema": "carries grown promised broods",
    "good-points": "good_points discrepancy evenness collapse",
}
ALONE = """
import json, sys
for name in "IPython PIL joblib markupsafe matplotlib numba packaging pandas scipy yaml".split():
    sys.modules[name] = None
import gabook.sources
from gabook.lessons import browser
assert "_sources" in str(gabook.sources.SOURCES)
repeat, replicate = gabook.repeat, gabook.replicate
gabook.repeat = lambda method, fun, _, *more, **rules: repeat(method, fun, 1, *more, **rules)
gabook.replicate = lambda *given, count: replicate(*given, count=2)
replies = [browser.respond(json.dumps(each), len) for each in json.load(sys.stdin)]
print("\\n", json.dumps(list(map(json.loads, replies))))
"""
# Chosen in other menus than any race has, so it stands for the first heat.
FIRST_HEAT = {"function": "", "moved": False, "value": "", "count": 1}
FIRST_HEAT["menus"] = {"functions": [], "values": []}


def cells_of(name, tags=editions.LIVE):
    cells = nbformat.read(BOOK / f"{name}.ipynb", 4).cells
    return [cell for cell in cells if tags & set(cell.metadata.get("tags", ()))]


@pytest.fixture(scope="module")
def ask_alone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    zipfile.ZipFile(BytesIO(runtime.our_python())).extractall(folder)

    def ask(*requests):
        command = [sys.executable, "-X", "utf8", "-c", ALONE]
        said = subprocess.check_output(command, input=json.dumps(requests).encode(), cwd=folder)
        return json.loads(said.splitlines()[-1])

    return ask


@pytest.fixture
def printed(monkeypatch):
    """After it, `ask` adds each piece of text to the list, with its cell."""
    pieces = []
    streams = SimpleNamespace(stdout=StringIO(), stderr=StringIO(), _getframe=sys._getframe)
    monkeypatch.setattr(browser, "sys", streams)
    browser.print_to(lambda *piece: pieces.append(piece))
    monkeypatch.setattr(builtins, "print", partial(print, file=streams.stdout))
    return pieces


def ask(*sources, **more):
    cells = [[f"cell{n}", source] for n, source in enumerate(sources)]
    return json.loads(browser.respond(json.dumps({"cells": cells} | more), len))


@pytest.mark.parametrize("name", IDS)
def test_live_cells_keep_their_ids_and_every_exercise_has_a_solution(name):
    usual = {"imports", "exercise-1", "exercise-2"} | (
        {"race"} if "/" in name or name == "first-ga" else set()
    )
    assert {cell.id for cell in cells_of(name)} == usual | set(IDS[name].split())
    assert set(LESSONS) < set(IDS)
    cells = cells_of(name, {"exercise", "solution", "answer"})
    assert [cell.metadata.tags for cell in cells] == [["exercise"], ["solution"], ["answer"]] * 2
    assert not any(".answer(" in cell.source for cell in cells_of(name, {"solution"}))


@pytest.mark.parametrize("name", IDS)
def test_a_starter_runs_without_its_hash_and_a_pasted_solution_prints(name, printed, monkeypatch):
    briefly = lambda method, fun, _, *more, **rules: repeat(method, fun, 1, *more, **rules)  # noqa: E731
    monkeypatch.setattr(gabook, "repeat", briefly, raising=False)
    earlier = [cell.source for cell in cells_of(name, {"method", "live"}) if cell.id != "race"]
    cells = cells_of(name, {"exercise", "solution"})
    pairs = zip(cells[::2], cells[1::2], strict=True)
    ((starter, solution),) = [pair for pair in pairs if pair[0].source.startswith("#")]
    assert ask(*earlier, starter.source.removeprefix("#")).get("text")
    assert "error" not in ask(*earlier, solution.source)
    assert re.search(r"\d", "".join(text for text, _ in printed))


@pytest.mark.parametrize("name", IDS)
def test_the_live_cells_and_a_heat_and_the_solutions_need_numpy_alone(ask_alone, name):
    cells = [[cell.id, cell.source] for cell in cells_of(name, editions.LIVE | {"solution"})]
    requests = [{"cells": cells}]
    if "race" in dict(cells):
        requests.append({"cells": cells[: list(dict(cells)).index("race") + 1], "heat": FIRST_HEAT})
    replies = ask_alone(*requests)
    assert [reply.get("error") for reply in replies] == [None] * len(requests)


def test_without_numba_the_problems_have_the_same_values(ask_alone):
    values = (
        "import numpy as np\nfrom gacore.problems import PROBLEMS\nrng = np.random.default_rng(0)\n"
        "[p(rng.uniform(*np.transpose(p.bounds), (9, len(p.bounds))).T).tolist() "
        "for p in PROBLEMS.values()]"
    )
    (alone,) = ask_alone({"cells": [["values", values]]})
    compiled = json.loads(ask(values)["text"])
    assert len(compiled) == len(PROBLEMS)
    assert np.allclose(json.loads(alone["text"]), compiled, rtol=1e-9, atol=1e-9)


def test_only_functions_and_the_last_cell_print_and_nothing_is_left_from_an_earlier_run(printed):
    cells = ["def f(): print('f')", "a = 2; print('first'); f()", "print('last'); a + 1"]
    assert ask(*cells)["text"] == "3"
    assert printed[::2] == [("f", "cell0"), ("last", "cell2")]
    assert "NameError" in ask("a")["error"]


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("import numpy\n\nnumpy.linalg.inv(1)", "Line 3 of the cell “cell0”:\n    numpy.linalg"),
        ("x = 1\nif x\n  pass", "Line 2 of the cell “cell0”:\n    if x\nSyntaxError"),
        ("return 1", "Line 1 of the cell “cell0”:\n    return 1\nSyntaxError"),
        ("raise SystemExit", "Line 1 of the cell “cell0”:\n    raise SystemExit\nSystemExit"),
    ],
)
def test_an_error_shows_the_readers_line_alone(source, said):
    error = ask(source, "pass")["error"]
    assert error.startswith(said) and ".py" not in error


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("return bounds", "must `yield`"),
        ("yield bounds[0]", "a row of 2 numbers"),
        ("yield from ()", "before it had yielded"),
    ],
)
def test_a_method_of_the_wrong_shape_is_told_so(body, said):
    method = f"from gabook import *\ndef mine(fun, bounds, rng):\n    {body}".replace(
        "*", "landscapes, repeat"
    )
    assert said in ask(method, "repeat(mine, landscapes.bowl, 1, 10)")["error"]


@pytest.fixture
def race_with(monkeypatch):
    """The reply to a lesson's first heat, after a replacement in one cell."""
    monkeypatch.setattr(racing, "NUMPY_ALONE", True)

    def reply(name, edited, old, new):
        cells = []
        for cell in cells_of(name, {"method", "live"}):
            assert cell.id != edited or old in cell.source
            mine = [cell.source.replace(old, new), cell.source]
            cells.append([cell.id, *(mine if cell.id == edited else [cell.source])])
        return json.loads(browser.respond(json.dumps({"cells": cells, "heat": FIRST_HEAT}), len))

    return reply


@pytest.mark.parametrize(
    ("name", "cell", "old", "new", "said"),
    [
        ("first-ga", "cross", "return ", "", "nothing, where the book's returns the shape (40, 8)"),
        ("lessons/mcga", "mutate", "return strings ^", "return strings[0]  #", "(200, 48)"),
        ("lessons/morga", "fitness", "arange(n)", "arange(n + 1)", "(101,), where"),
        ("lessons/impga", "family", "return children", "return children[0]", "(42,), where"),
        ("lessons/npga", "penalised", "return ", "", "nothing, where"),  # and no error
        ("lessons/ecm", "form", "keepdims=True)", "keepdims=True) @ [1, 1]", "the shape (20, 2)"),
    ],
)
def test_a_wrong_shape_is_blamed_on_the_readers_function(race_with, name, cell, old, new, said):
    reply = race_with(name, cell, old, new)
    (remark,) = reply["remarks"]
    assert remark.startswith(f"Your `{cell}` ") and said in remark
    assert set(re.findall("of the cell “(.*?)”", reply.get("error", ""))) <= {cell}


def test_a_race_says_when_it_overrides_an_edited_default(race_with):
    assert race_with("lessons/ecm", "evolve", "< 0.8", "< 0.9")["remarks"] == []
    said = race_with("lessons/ecm", "evolve", "size=20", "size=50")["remarks"]
    assert said[0] == "The race gives “ECM” size=20, in place of your default of 50."


def test_a_heat_says_when_it_never_calls_an_edited_function(race_with):
    said = race_with("lessons/what-to-use", "cmaes", "n = 4 +", "n = 8 +")["remarks"]
    assert said == ["This heat never calls your `cmaes`. Another choice in the race's menus may."]
    assert race_with("lessons/what-to-use", "de", "< 0.7", "< 0.9")["remarks"] == []
    assert race_with("lessons/what-to-use", "cmaes", "# children", "# a note")["remarks"] == []


def test_an_edited_budget_is_raced(race_with):
    films = race_with("lessons/ecm", "race", "budget=1200", "budget=2000, tolerance=0")["race"]
    assert [film["frames"][-1]["nfev"] for film in films["films"]] == [2000, 2000]


@pytest.mark.parametrize("paper", table_row.LIMITS)
def test_a_row_is_run_by_the_rules_of_its_replication(paper, capsys):
    names = plans.plan(paper)
    assert table_row.TOLERANCES[paper] == names["p"].tolerance
    functions = names["FUNCTIONS"].values()
    limits = {each["problem"]: each.get("limit", names["p"].max_generations) for each in functions}
    assert table_row.LIMITS[paper] == limits

    def third_time_lucky(fun, bounds, rng):
        yield from [bounds.T] * 3
        fun(problem.minimisers[0])
        yield bounds.T

    for problem in map(PROBLEMS.get, limits):
        table_row.replicate(paper, problem, {paper.upper(): third_time_lucky}, 2)
    said = capsys.readouterr().out
    assert said.count("this code's 3.0 [3.0, 3.0]; 2 of 2 succeed") == len(limits)
    assert {"mcga": "printed 150.93,", "morga": "printed 167.6,"}[paper] in said
