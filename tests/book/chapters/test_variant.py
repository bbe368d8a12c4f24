"""A reader's variant beside each paper."""

from functools import partial

import nbformat
import numpy as np
import pandas as pd
import pytest

from gabook import PAPERS, Study, limited, parameters
from gabook.chapters.npga import trials as npga
from gabook.display import plots
from gabook.display.variant import GENERATIONS, Beside
from gabook.judge import variant
from gacore.problems import shubert

SMALL = {
    "mcga": {"max_generations": 5},
    "morga": {"max_generations": 5},
    "impga": {"max_generations": 2, "round_length": 2, "budget": 500, "size": 10},
    "ecm": {"budgets": [300]},
    "npga": {"max_evolutions": 1, "size": 10},
}


def blind(fun, bounds, rng, size=7):
    while True:
        points = rng.uniform(*bounds.T, (size, len(bounds)))
        fun(points.T)
        yield points


def pointwise(fun, bounds, rng):
    while True:
        fun(rng.uniform(*bounds.T))


def through_the_figure(chapter, method):
    """The notebook's names once it has drawn its first figure, and the variant's section."""
    names = parameters.defaults(chapter) | SMALL[chapter] | {"runs": 2, "variant": method}
    for cell in nbformat.read(parameters.notebook_path(chapter), 4).cells:
        if cell.cell_type != "code" or "parameters" in cell.metadata.get("tags", ()):
            continue
        source = cell.source.replace("\nstudy.beside(", "\nsection = study.beside(")
        exec(source, names)
        if source.startswith("show(") or "\nshow(" in source:
            return names
        names["show"] = lambda figure, *_, **__: names.update(figure=figure)


@pytest.mark.parametrize("chapter", PAPERS)
def test_it_joins_the_table_and_the_figure_and_changes_no_row(chapter, tmp_path, monkeypatch):
    monkeypatch.setenv("GACORE_CACHE", str(tmp_path))
    monkeypatch.setenv("GACORE_WORKERS", "1")
    method = pointwise if chapter in ("morga", "npga") else blind
    alone = through_the_figure(chapter, None)
    joined = through_the_figure(chapter, method)
    assert alone["section"] is None
    pd.testing.assert_frame_equal(joined["ledger"].rows(), alone["ledger"].rows())
    assert joined["study"].rerun.notice == alone["study"].rerun.notice

    text = joined["section"].striptags()
    assert f"{method.__name__} against" in text and ", printed" in text
    assert ("has no generations" in text) == (method is pointwise)
    assert "seconds" not in joined["yours"]
    legend = [each.get_text() for each in joined["figure"].legends[0].get_texts()]
    assert method.__name__ in legend


def test_a_generator_has_the_papers_generations_and_a_function_its_evaluations():
    rule = {"tolerance": 1e-30, "generations": 4, "max_evals": 20}
    bred = limited(0, "branin", blind, **rule)
    assert (bred["nit"], bred["nfev"], bred["success"]) == (4, 35, False)
    assert limited(0, "branin", pointwise, **rule)["nfev"] == 20
    assert limited(0, "branin", partial(blind, size=150), **rule)["nfev"] == 200


def test_a_generator_is_told_the_papers_budget():
    told = set()

    def asks(fun, bounds, rng, budget):
        told.add(budget)
        yield from blind(fun, bounds, rng)

    limited(0, "branin", asks, tolerance=1e-30, generations=4, max_evals=20)
    assert told == {20}


@pytest.mark.parametrize("count", [17, 18])
def test_npgas_rule_needs_every_minimum(count):
    def knows(fun, bounds, rng):
        for point in shubert.minimisers[:count]:
            fun(np.array(point))
            yield

    run = npga.variant(0, knows, max_evals=50)
    assert (run["found"], run["success"]) == (count, count == 18)
    assert run["nfev"] == (18 if run["success"] else 50)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("ga", "file.py:name"),
        ("absent.py:evolve", "does not exist"),
        (lambda: 0, "cannot be called"),
    ],
)
def test_a_wrong_variant_is_refused_before_any_run(given, message):
    with pytest.raises(parameters.ParameterError, match=message):
        Study("mcga", parameters.defaults("mcga") | {"variant": given}, written_for="0.4")


def runs(cost, success=True, error=1.0, **labels):
    return pd.DataFrame({"nit": cost, "nfev": cost, "success": success, "error": error} | labels)


def test_one_algorithm_is_seldom_said_to_differ_from_itself(monkeypatch):
    """Few runs with long tails, where a bootstrap's interval is too narrow."""
    monkeypatch.setattr(variant, "PERMUTATIONS", 499)
    rng = np.random.default_rng(0)

    def draw(count):
        return runs(rng.lognormal(5, 1.5, count), rng.random(count) < 0.8)

    sides = [variant.cost_side(draw(4), draw(12), "nfev", 1) for _ in range(200)]
    assert sides.count(variant.UNCLEAR) >= 175


def test_failures_are_charged_to_the_successes():
    steady = runs(np.full(60, 100))
    hasty = runs(np.full(60, 50), np.arange(60) < 6)
    assert variant.success_side(hasty, steady, 4) == variant.LOWER
    assert variant.cost_side(hasty, steady, "nfev", 4) == variant.HIGHER
    assert variant.cost_side(steady, hasty, "nfev", 4) == variant.LOWER
    assert variant.cost_side(hasty.assign(success=False), steady, "nfev", 4) == variant.HIGHER


def test_where_neither_succeeds_the_errors_decide():
    cost = np.full(20, 100)
    errors = np.linspace(1, 2, 20)
    ours = runs(cost, False, errors, function="Easom", method="ecm")
    yours = runs(cost, False, errors / 10, function="Easom", method="mine")
    assert Beside(ours, yours).sentences() == [
        "mine against ECM: Where neither ever succeeds, its final errors are clearly lower."
    ]


def test_too_few_runs_are_not_called_alike():
    ours = runs([1, 2, 3], function="Easom", method="ecm")
    yours = runs([100, 200, 300], function="Easom", method="mine")
    assert "so few runs" in Beside(ours, yours).sentences()[0]


@pytest.mark.parametrize("name", ["<b>$x$.py:f", "_old.py:f"])
def test_its_name_stays_text(name):
    history = np.array([(0, 1, 1.0)], [("nit", int), ("nfev", int), ("fun", float)])
    ours = runs([5, 6], function="Easom", method="ecm", history=[history] * 2)
    yours = ours.assign(method=name)
    section = Beside(ours, yours).section("ecm", [GENERATIONS], "", "")
    assert "<b>$" not in section and name in section.striptags()
    legend = plots.convergence(yours, floor=1e-4).legends[0]
    assert legend.get_texts()[0].get_text().strip() == name.replace("$", r"\$")
