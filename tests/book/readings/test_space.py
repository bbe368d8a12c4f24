from collections import Counter

import pandas as pd
import pytest

from gabook import published
from gabook.readings import gaps
from gabook.readings.rows import FATES, POST_HOC, fates
from gabook.readings.space import PRIMARY, Reading, Space


@pytest.mark.parametrize("key", published.papers())
def test_the_matrix_has_every_single_change_and_each_choice_equally_often(key):
    space = Space(published.paper(key)["gaps"])
    matrix, crossed = space.matrix(), space.crossed()
    assert matrix[0] == Reading() and len({each.label for each in matrix}) == len(matrix)
    assert len(matrix) == len(space) <= 64 or len(matrix) >= 48
    assert all(Reading((each,)) in matrix for each in space.alternatives)
    for topic, choices in space.gaps.items():
        counts = Counter(str(each.choice(topic)) for each in crossed)
        assert list(counts.values()) == [len(crossed) / len(choices)] * len(choices)


def test_a_what_if_is_no_reading_and_a_baselines_gap_leaves_the_method_alone():
    space = Space(published.paper("ecm")["gaps"])
    assert not any("0.1 for each" in each.label for each in space.alternatives)
    reading = space.named(["AX: generational, keeping its best", "Children: r = 1"])
    assert reading.options("ecm") == {"children": 1}
    assert reading.options("ax") == {"children": None, "survival": "children"}
    assert reading.apply(dict)(method="ecm", children=5)["children"] == 5
    with pytest.raises(ValueError, match="not alternatives"):
        space.named(["Children: r = 2"])


@pytest.mark.parametrize("key", published.papers())
def test_whichever_gap_decides_is_the_one_named(key):
    space = Space(published.paper(key)["gaps"])
    for topic in space.gaps:
        scores = {each: float(each.choice(topic) is None) for each in space.crossed()}
        first, second, *_ = gaps.splits(space, scores)
        assert first.topic == topic
        assert [first.spread, second.spread] == pytest.approx([1, 0], abs=1e-9)


def test_a_cost_ends_under_the_first_kind_of_reading_that_reproduces_it():
    labels = [PRIMARY, POST_HOC + "A", "B"]
    rows = [
        (f"ecm.table2.mnt.{case}", label, "reproduced" if k >= case else "close")
        for case in range(4)
        for k, label in enumerate(labels)
    ]
    found = fates(pd.DataFrame(rows, columns=["id", "reading", "verdict"]))
    assert found.tolist() == list(FATES)
