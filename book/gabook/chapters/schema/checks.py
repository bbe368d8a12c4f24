"""The notebook's plain formulas against the library's."""

from collections.abc import Callable
from itertools import product

from gabook.chapters.schema.trials import spanning
from gabook.prose import same
from gacore import schema


def formulas(
    carries: Callable, grown: Callable, promised: Callable, kept: Callable
) -> dict[str, bool]:
    strings = ["".join(bits) for bits in product("01", repeat=7)]
    cases = [(spanning(span, 7), cuts) for span in range(7) for cuts in (1, 2, 3)]
    return {
        "carries": all(
            same([carries(each, str(h)) for each in strings], h.matches(strings)) for h, _ in cases
        ),
        "grown": same(grown(5, 0.2, 7), schema.growth(5, 0.2, 7)),
        "promised": all(same(promised(str(h), n), schema.survival_bound(h, n)) for h, n in cases),
        "kept": all(same(kept(str(h), n), schema.survival_probability(h, n)) for h, n in cases),
    }
