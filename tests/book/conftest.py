import matplotlib
import pytest

from gabook import parameters
from gabook.build.plans import plan

matplotlib.use("agg")  # on a desktop, a bare call of seaborn would open a window


@pytest.fixture
def planned():
    """The experiments that a notebook lays out under a title."""
    return lambda chapter, title, **given: plan(chapter, **given)["study"].planned[title]


@pytest.fixture
def headline():
    """The ledger after a notebook's own rule has judged these runs."""

    def judge(chapter, **runs):
        names = plan(chapter) | runs
        exec(parameters.cells(chapter, "headline"), names)
        return names["ledger"]

    return judge
