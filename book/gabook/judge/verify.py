"""Compare a build's ledger with the reference: exactly where it can, else by statistics."""

import json
import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gabook import published
from gabook.files import read_text
from gabook.judge import verdicts
from gabook.judge.ledger import ADDED, NUMERIC, is_timing, read_ledger
from gabook.judge.stats import Estimate

ROUNDING = 1e-14  # adding the same numbers in another order is no change of result
# Another processor makes the same runs, but rounds the sums and logarithms of a summary otherwise.
OTHER_PROCESSOR = 1e-9
# Two estimates may differ by this many times their combined 95% arms. That is 4.9 standard errors:
# hundreds of rows are compared at once, and the bootstrap understates the tails of skewed ones.
ARMS = 2.5
# A maximum or minimum sits at one end of a range that only its runners-up span, at times narrowly.
EXTREMES = math.log(3)
OTHER_CLOCK = 2  # a ratio of times also depends on the machine and its load
UNCONFIRMED = "-unconfirmed.txt"  # ends the name of a page's list of notices


class Build(NamedTuple):
    ledger: pd.DataFrame
    status: dict[str, Any]
    rules: dict[str, dict[str, float]]  # for each id, its thresholds or tolerance


def read_build(folder: Path) -> Build:
    """A site, a chapter's report or the reference. Version 0.1 wrote no rules and no probe."""
    if not (folder / "ledger.csv").exists():
        raise ValueError(f"there is no {folder / 'ledger.csv'}: run `gacore build` or `gacore run`")
    paths = folder / "status.json", folder / "rules.json"
    facts: list = [json.loads(read_text(path)) if path.exists() else {} for path in paths]
    return Build(read_ledger(folder / "ledger.csv"), *facts)


def unconfirmed(folder: Path) -> list[str]:
    """A site's or a report's sentences that its runs belie, and its archives from other code."""
    return [
        f"{path.name.removesuffix(UNCONFIRMED)}: {notice}"
        for path in sorted((folder / "results").glob(f"*{UNCONFIRMED}"))
        for notice in read_text(path).splitlines()
    ]


class Mode(NamedTuple):
    """How two builds are compared."""

    reason: str
    rounding: float | None = None  # if both made the same runs, the difference that counts as none


def mode_of(reference: Build, built: Build) -> Mode:
    old, new = reference.status, built.status
    for key in ("seed", "profile"):
        if old.get(key) != new.get(key):
            return Mode(f"by statistics, because the {key} differs")
    if "machine" not in old or "machine" not in new:
        return Mode("by statistics, because one build does not record how its machine computes")
    if old["machine"] == new["machine"]:
        reason = "exactly: the seed, the profile and the arithmetic are the reference's"
        return Mode(reason, ROUNDING)
    if "basics" in old and old["basics"] == new.get("basics"):
        reason = "exactly: the processor computes otherwise, but makes the reference's runs"
        return Mode(reason, OTHER_PROCESSOR)
    return Mode("by statistics, because its mathematical functions or numerical libraries differ")


def differences(reference: Build, built: Build) -> list[str]:
    """One line for each row that disagrees."""
    old, new = ({row.id: row for row in each.ledger.itertuples()} for each in (reference, built))
    problems = {i: "missing from the build" for i in old if i not in new}
    problems |= {i: "not in the reference" for i in new if i not in old}
    problems |= dict.fromkeys(built.ledger.id[built.ledger.id.duplicated()], "listed twice")
    mode = mode_of(reference, built)
    headlines = [paper["headline"] for paper in published.papers().values()]
    for i in [i for i in old if i in new]:
        rule = reference.rules.get(i)
        if rule and rule.get("fair") != built.rules.get(i, rule).get("fair"):
            rule = None  # whether the baseline works is itself a result, which a seed can change
        is_headline = i in headlines or (".headline." in i and not is_timing(i))
        if fault := _fault(old[i], new[i], rule, mode, is_headline):
            problems[i] = f"{fault}: was {_text(old[i])}, is {_text(new[i])}"
    return [f"{i}: {text}" for i, text in problems.items()]


def _fault(old: Any, new: Any, rule: dict | None, mode: Mode, is_headline: bool) -> str | None:
    if (old.kind, old.published) != (new.kind, new.published):
        return f"{old.kind} {old.published!r} became {new.kind} {new.published!r}"
    if old.kind == "time":
        return None if new.verdict == old.verdict else "the verdict changed"
    before, after = _estimate(old), _estimate(new)
    same_runs = mode.rounding is not None
    # An exact row may rest on a local search or a rounding error, which no processor repeats.
    held = same_runs and (old.kind != "exact" or mode.rounding == ROUNDING)
    if held and not is_timing(old.id):
        unequal = [
            name
            for name in (*NUMERIC, *ADDED)
            if not _equal(getattr(old, name), getattr(new, name), mode.rounding or 0)
        ]
        unequal += ["verdict"] if old.verdict != new.verdict else []
        return f"not equal in {', '.join(unequal)}" if unequal else None
    if old.kind == "exact":
        same = np.allclose(before.value, after.value, 1e-7, 1e-9, equal_nan=True)
        return None if same and old.verdict == new.verdict else "an exact result changed"
    if rule is not None:
        if any(_judge(row, _estimate(row), rule) != row.verdict for row in (old, new)):
            return "the verdict does not follow from the numbers"
        can_flip = is_headline and old.kind == "comparison" and after.runs >= before.runs
        if can_flip and _flipped(before, after, rule | {"fair": True}):
            return "a stable headline flipped"
    if same_runs:  # so a ratio of times has no sampling error, and only the clock differs
        within = before.value / OTHER_CLOCK <= after.value <= before.value * OTHER_CLOCK
        if not (within or _equal(before.value, after.value, 0)):
            return f"a ratio of times moved by over a factor of {OTHER_CLOCK}"
    moved = _moved(before, after, old.kind, math.log(OTHER_CLOCK) if is_timing(old.id) else 0)
    return "moved beyond sampling error" if moved else None


def _equal(old: float, new: float, rounding: float) -> bool:
    return bool(np.isclose(old, new, rounding, 0, equal_nan=True))


def _estimate(row: Any) -> Estimate:
    return Estimate(row.measured, row.low, row.high, row.runs)


def _judge(row: Any, estimate: Estimate, rule: dict) -> str:
    if row.kind == "statistic":
        return verdicts.statistic(row.published, estimate, **rule)
    return verdicts.comparison(estimate, **rule)


def _flipped(old: Estimate, new: Estimate, rule: dict) -> bool:
    """A verdict that holds at twice its interval must not be reversed; at three times, not lost."""

    def judged(estimate: Estimate, stretch: float) -> str:
        value, low, high, runs, _ = estimate
        if low > 0:
            low, high = value * (low / value) ** stretch, value * (high / value) ** stretch
        else:
            low, high = value + (low - value) * stretch, value + (high - value) * stretch
        return verdicts.comparison(Estimate(value, low, high, runs), **rule)

    verdict = verdicts.comparison(old, **rule)
    lost = judged(old, 3) == verdict != verdicts.comparison(new, **rule)
    reversed_ = judged(old, 2) == verdict != judged(new, 0)
    return verdict != verdicts.INCONCLUSIVE and (lost or reversed_)


def _moved(old: Estimate, new: Estimate, kind: str, slack: float) -> bool:
    fewer = math.sqrt(max(old.runs / max(new.runs, 1), 1))
    if math.isnan(old.value) and math.isnan(new.value):
        return False
    at_an_end = kind == "statistic" and any(each.value in each[1:3] for each in (old, new))
    if old.low >= 0 and new.low >= 0:  # costs and ratios vary by factors; a count can be 0
        old, new = _log(old, at_an_end), _log(new, at_an_end)
    if at_an_end and math.isfinite(old.value + new.value):
        widths = (old.high - old.low) * fewer + new.high - new.low
        return abs(new.value - old.value) > widths + EXTREMES
    if not math.isfinite(old.value + new.value):  # a side never succeeded: only its bound is known
        return not (new.low <= old.high + math.log(2) and old.low <= new.high + math.log(2))
    if new.value > old.value:
        old_arm, new_arm = old.high - old.value, new.value - new.low
    else:
        old_arm, new_arm = old.value - old.low, new.high - new.value
    allowed = ARMS * math.hypot(old_arm, max(new_arm, old_arm * fewer))
    return not abs(new.value - old.value) <= allowed + slack


def _log(estimate: Estimate, plus_one: bool) -> Estimate:
    with np.errstate(divide="ignore"):
        value, low, high = (np.log1p if plus_one else np.log)(estimate[:3]).tolist()
    return Estimate(value, low, high, estimate.runs)


def _text(row: Any) -> str:
    interval = "" if math.isnan(row.low) else f" [{row.low:.6g}, {row.high:.6g}]"
    return f"{row.measured:.10g}{interval}, {row.verdict}"
