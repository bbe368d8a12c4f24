"""The first page's sentences follow the ledger and the fair test."""

import pytest

from gabook.display import front
from gabook.judge.effects import Effect
from gabook.judge.ledger import REFERENCE, read_ledger
from gabook.judge.stats import Estimate

WIN, LOSS = Effect(Estimate(0.8, 0.7, 0.9, 30), 0), Effect(Estimate(0.2, 0.1, 0.3, 30), 0)


class Duels(dict):
    def __missing__(self, key):
        return LOSS


@pytest.fixture
def ledger():
    return read_ledger(REFERENCE)


def said(ledger, duels):
    readings = ledger.assign(reading="Our reading")
    return " ".join(front.conclusion(readings, front.papers(ledger, duels), duels))


def test_the_conclusion_names_who_wins(ledger):
    ledger = ledger.assign(verdict="not reproduced")
    assert said(ledger, Duels()).count("none of them clearly beats") == 2
    text = said(
        ledger, Duels({("Original", "ecm", "ax"): WIN, ("Original", "npga", "de_plain"): WIN})
    )
    assert (
        "only ECM clearly beats the same algorithm" in text
        and "only NPGA clearly beats SciPy" in text
    )
    assert "claim fails for MCGA, MORGA, IMPGA-GPS, NPGA and ECM." in text
    assert "39 mean costs that the papers print, 0 come out" in text


def test_a_borderline_headline_says_so(ledger):
    papers = front.papers(ledger.assign(stability=0.5), Duels())
    assert all(each.answers[0].short.endswith("borderline") for each in papers)


def test_our_own_tests_are_tallied_apart(ledger):
    own = ledger[ledger.id.str.startswith(("npga.restarts", "morga.extinction"))]
    assert "Our own tests" in front.tallies(own) and "Claims in the text" not in front.tallies(own)
