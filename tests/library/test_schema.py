from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gacore import schema


def test_the_definitions_of_section_3():
    parsed = schema.parse("01* *1* *")
    assert (str(parsed), parsed.order, parsed.defining_length) == ("01**1**", 3, 4)
    assert schema.parse("***").defining_length == 0
    assert schema.parse("*1*").matches(["010", "001", "111"]).tolist() == [True, False, True]
    assert schema.parse("*1*").matches([0, 1, 1])
    assert schema.parse("*1*").count([]) == 0


def test_five_sixths_and_one_sixth():
    for survival in (schema.survival_bound, schema.survival_probability):
        assert 1 - survival("*0****1") == pytest.approx(5 / 6)
        assert 1 - survival("***01**") == pytest.approx(1 / 6)


def test_distinct_cuts_destroy_less_than_eq_10():
    assert 1 - schema.survival_bound("*0****1", 2) == pytest.approx(25 / 36)
    assert 1 - schema.survival_probability("*0****1", 2) == pytest.approx(2 / 3)
    assert 1 - schema.survival_probability("*0****1", 2, 0.3) == pytest.approx(0.2)


@given(
    st.text("01*", min_size=7, max_size=7), st.text("01", min_size=7, max_size=7), st.integers(1, 6)
)
def test_exact_survival_equals_enumeration(pattern, mate, multiple):
    parent, parsed = pattern.replace("*", "0"), schema.parse(pattern)
    kept = [
        any(parsed.count([parent[:k] + mate[k:], mate[:k] + parent[k:]]) for k in cuts)
        for cuts in combinations(range(1, 7), multiple)
    ]
    exact = schema.survival_probability(pattern, multiple, mate=mate)
    assert exact == pytest.approx(sum(kept) / len(kept))
    assert exact >= schema.survival_bound(pattern, multiple) - 1e-12


def test_eqs_6_and_14():
    assert schema.growth(4, 0.5, [0, 2]).tolist() == [4, 9]
    assert schema.count_bound("*0****1", 12, 1.5, multiple=2) == pytest.approx(18 * 11 / 36)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: schema.parse("0x1"), "0x1"),
        (lambda: schema.parse(""), "string of 0, 1"),
        (lambda: schema.parse("0*1").matches("01"), "3 bits"),
        (lambda: schema.parse("0*1").count(["011", "01"]), "3 bits"),
        (lambda: schema.parse("0*1").matches([0, 2, 1]), "0 or 1"),
        (lambda: schema.survival_probability("0*1", 3), "at most 2"),
        (lambda: schema.survival_bound("0*1", 1, 1.5), "crossover_rate"),
    ],
)
def test_bad_input_names_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
