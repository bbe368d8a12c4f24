"""What a sentence that the run does not bear out costs, and whom."""

import pytest

from gabook import prose
from gabook.judge import verify


@pytest.fixture
def notices(tmp_path, monkeypatch):
    (tmp_path / "results").mkdir()
    monkeypatch.setenv("GACORE_RESULTS", str(tmp_path / "results"))
    shown = []
    monkeypatch.setattr(prose, "display", shown.append)
    return shown


def test_it_is_a_notice_that_verify_reports_for_the_books_own_run(notices, tmp_path):
    prose.Prose("page", True).confirm(True, "it holds")
    prose.Prose("page", True).confirm(False, "pigs fly")
    prose.Prose("rerun", False).confirm(False, "cows fly")
    assert "pigs fly" in notices[0] and "cows fly" in notices[1]
    assert verify.unconfirmed(tmp_path) == ["page: This run does not show that pigs fly."]
