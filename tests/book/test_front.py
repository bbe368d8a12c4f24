"""The first page is plain, and its checks tie its sentences to the run."""

import re

import nbformat
import pytest

from gabook import prose
from gabook.chapters.fair_test import budgets
from gabook.display import summary
from gabook.judge.ledger import REFERENCE, read_ledger
from gabook.parameters import BOOK

CELLS = nbformat.read(BOOK / "index.ipynb", 4).cells


@pytest.fixture
def results(monkeypatch):
    found = summary.load()
    monkeypatch.setattr(summary, "load", lambda: found)
    return found


@pytest.fixture
def unconfirmed(monkeypatch):
    def run(curves=None):
        failed = []

        def confirm(self, holds, sentence):
            if not holds:
                failed.append(sentence)

        monkeypatch.setattr(prose.Prose, "confirm", confirm)
        checks = [cell.source for cell in CELLS if "confirm" in cell.source]
        exec("\n".join(checks), {"curves": curves or budgets.stored(), "results": summary.load()})
        return failed

    return run


def test_the_reference_bears_out_the_first_page(unconfirmed):
    assert unconfirmed() == []


def test_another_verdict_is_noticed(results, unconfirmed):
    results.ledger.loc[results.ledger.id == "ecm.headline.overall", "verdict"] = "reproduced"
    assert unconfirmed() == ["three claims hold", "ECM's claim fails"]


def test_a_reconstruction_that_misses_is_noticed(results, unconfirmed):
    rebuilt = results.readings.reading == "Reconstruction: four children alone"
    results.readings.loc[rebuilt, "measured"] *= 2
    assert unconfirmed() == ["MCGA's table is explained"]


def test_a_method_that_passes_scipy_is_noticed(unconfirmed):
    curves = budgets.stored()
    curves.success.loc[500, "ecm"] = 1
    assert unconfirmed(curves) == ["SciPy succeeds more often"]


def test_the_first_page_has_few_numbers_and_no_intervals():
    text = " ".join(cell.source for cell in CELLS if cell.cell_type == "markdown")
    assert len(re.findall(r"\d+", text)) <= 30  # the figure's axes have the rest of 50
    assert not re.search(r"\[\d|\breadings?\b", text)


def test_our_own_tests_are_tallied_apart():
    ledger = read_ledger(REFERENCE)
    own = ledger[ledger.id.str.startswith("npga.restarts")]
    assert "Our own tests</td>" in summary.tallies(own)
    assert "In the text" not in summary.tallies(own)


def test_a_chapter_without_its_readings_is_noticed_and_raises_nothing(results, unconfirmed):
    results.readings["reading"] = "Our reading"
    assert "little is left" in unconfirmed()
