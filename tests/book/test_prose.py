"""What a sentence that the run does not bear out costs, and whom."""

import pytest

from gabook import prose
from gabook.judge import verify
from gabook.judge.ledger import REFERENCE


@pytest.fixture
def notices(tmp_path, monkeypatch):
    (tmp_path / "results").mkdir()
    monkeypatch.setenv("GACORE_RESULTS", str(tmp_path / "results"))
    shown = []
    monkeypatch.setattr(prose, "display", shown.append)
    return shown


def test_on_the_references_machine_it_fails_the_build(notices, monkeypatch):
    machine = verify.read_build(REFERENCE.parent).status["machine"]
    monkeypatch.setattr(prose, "machine_of", lambda scheduler: machine)
    prose.Prose("page", True).confirm(True, "it holds")
    with pytest.raises(AssertionError, match="pigs fly"):
        prose.Prose("page", True).confirm(False, "pigs fly")


def test_on_another_it_is_a_notice_that_verify_reports(notices, monkeypatch, tmp_path):
    monkeypatch.setattr(prose, "machine_of", lambda scheduler: "another")
    prose.Prose("page", True).confirm(False, "pigs fly")
    prose.Prose("rerun", False).confirm(False, "cows fly")
    assert "pigs fly" in notices[0] and "cows fly" in notices[1]
    assert verify.unconfirmed(tmp_path) == ["page: the run does not show that pigs fly"]
