"""Finds the limits within which a port that fails on unusual data would pass."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..cases.case import Case
from ..cases.limits import in_words, is_beyond, keys, measure
from ..cases.port import PortCase
from ..cases.sample import EXTREME, Sample
from ..judge.case_verdict import case_verdict
from ..judge.rules import MISMATCH, PASSING, Outcome, having, judge, samples_of

_ROUND = (1, 2, 3, 4, 5)  # leading digits of an offered limit
_FAR_POWERS = (4, 5, 6, 9, 15, 30, 100)
_SPARE = 6  # passing samples that a limit may lose to its margin
_MOST_LIMITS = 6
_LEAST_KEPT = 0.25  # of the samples; with fewer, the port is not right on ordinary data

# Ordinary kinds of sample. A port that fails only on one of them is simply wrong.
_NO_LIMIT: tuple[Callable[[Sample], bool], ...] = (
    lambda sample: sample.has_integers,
    lambda sample: sample.has_ties,
    lambda sample: sample.has_missing,
)


class Limited(NamedTuple):
    """A port's case with the limits that it needs to pass."""

    port_case: PortCase
    where: str  # it fails without them, such as "where the shape is above 40"

    def keys(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        if self.port_case.expected:
            found["expected"] = list(self.port_case.expected)
        if self.port_case.limits:
            found["limits"] = dict(self.port_case.limits)
        if not self.port_case.extremes:
            found["extremes"] = False
        return found


def judged_again(port_case: PortCase, outcomes: Sequence[Outcome]) -> list[Outcome]:
    """The same results, under other declarations."""
    return [judge(replace(o.comparison, port_case=port_case)) for o in outcomes]


def limited(port_case: PortCase, outcomes: Sequence[Outcome]) -> Limited | None:
    """None if no limits that could be offered make the case pass."""
    failures = having(MISMATCH, outcomes)
    failing = samples_of(failures)
    if any(failure.comparison.from_port.crash for failure in failures):
        return None
    if any(sample.is_reference for sample in failing):
        return None
    kept = [o.comparison for o in outcomes if not o.comparison.left_out]
    kept = [comparison for comparison in kept if comparison.in_domain]
    # Where the port is only excused for giving no number, it is not seen to work.
    silent = [c for c in kept if math.isnan(c.port) and math.isfinite(c.right)]
    silent = [c for c in silent if failing and not c.sample.is_degenerate]
    broken = dict.fromkeys([*failing, *(comparison.sample for comparison in silent)])
    passing = dict.fromkeys(c.sample for c in kept if c.sample not in broken)
    more = _limits(port_case.case, list(passing), list(broken))
    if more is not None:
        found = replace(port_case, limits={**port_case.limits, **more})
        where = f"where {in_words(port_case.case, more)}"
    elif all(sample.kind == EXTREME for sample in failing):
        found, where = (
            replace(port_case, extremes=False),
            "at the extremes of shape and unit",
        )
    else:
        return None
    result = case_verdict(found, judged_again(found, outcomes))
    # A convention that shows only beyond the limits is no longer needed.
    if stale := {c.word for c in result.causes if not c.witness} & {*found.expected}:
        needed = tuple(word for word in found.expected if word not in stale)
        found = replace(found, expected=needed)
        result = case_verdict(found, judged_again(found, outcomes))
    return Limited(found, where) if result.verdict in PASSING else None


def _rounded(signed: float) -> float:
    """The nearest round number that is not above `signed`. Far from 1, few samples
    stand behind a limit, so the round numbers are far apart and leave a margin."""
    sizes = [float(f"{digit}e{power}") for digit in _ROUND for power in range(-3, 4)]
    sizes += [float(f"1e{sign}{power}") for sign in "+-" for power in _FAR_POWERS]
    steps = (math.copysign(size, signed) for size in sizes)
    return max((step for step in steps if step <= signed), default=math.nan)


def _cuts(
    case: Case, passing: Sequence[Sample], failing: Sequence[Sample]
) -> Iterator[tuple[float, str, float]]:
    """Each limit with its worth: failing samples that it leaves out, for each passing
    one. It lies on the side that was seen to work, and keeps the reference sample."""
    for key in keys(case):
        good = np.array([measure(case, sample, key) for sample in passing], float)
        bad = np.array([measure(case, sample, key) for sample in failing])
        kept = max(good[[s.is_reference for s in passing]], default=-math.inf)
        seen = (good[good < x].max(initial=-math.inf) for x in bad)
        for cut in sorted({cut for cut in map(_rounded, set(seen)) if cut >= kept}):
            caught, lost = (bad > cut).sum(), (good > cut).sum()
            # A limit must mark off where the port fails, not fence in stray failures.
            allowed = caught // 10 if key.endswith("_n") else _SPARE + 3 * caught
            if caught and lost <= allowed:
                yield caught / (3 + lost), key, abs(cut)


def _limits(
    case: Case, passing: Sequence[Sample], failing: Sequence[Sample]
) -> dict[str, float] | None:
    """A few limits that leave out every failing sample, if there are such."""
    for kind in _NO_LIMIT if failing else ():
        if all(map(kind, failing)) and 2 * sum(map(kind, passing)) < len(passing):
            return None
    found: dict[str, float] = {}
    total = len(passing) + len(failing)
    while failing:
        cuts = list(_cuts(case, passing, failing))
        if not cuts or len(found) > _MOST_LIMITS:
            return None
        _, key, found[key] = max(cuts, key=lambda cut: cut[0])
        passing, failing = (
            [s for s in samples if not is_beyond(case, s, key, found[key])]
            for samples in (passing, failing)
        )
    enough = len(passing) >= _LEAST_KEPT * total and len(found) <= _MOST_LIMITS
    return found if enough else None
