"""Names the cause of a mismatch, or says how the error behaves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..conventions import sentence
from ..judge import MISMATCH, Outcome
from ..ports import Entry
from .behaviour import Pair, behaviour
from .candidates import Words
from .observations import Ask, Observations
from .search import search


@dataclass(frozen=True)
class Diagnosis:
    """`conventions` reproduce every number of the port; empty when none do."""

    conventions: Words
    sentence: str
    behaviour: tuple[str, ...] = ()


def diagnose(entry: Entry, outcomes: Sequence[Outcome], ask: Ask) -> Diagnosis:
    case = entry.case
    valid = [o for o in outcomes if case.domain.holds(o.sample) and not o.reply.fatal]
    numbers = {o.sample: o.reply.value for o in valid if not math.isnan(o.reply.value)}
    if not numbers:
        return Diagnosis((), "")
    pairs = list(map(_pair, valid))
    if not case.has_model:
        text = "This case has no model, so no cause can be reproduced."
        return Diagnosis((), text, tuple(behaviour(pairs)))
    found = search(Observations(case, numbers, ask))
    if found is None:
        text = "No set of conventions reproduces the port on all samples."
        ordinary = {s: value for s, value in numbers.items() if s.kind != "extreme"}
        in_part = _in_part(Observations(case, ordinary, ask), len(numbers))
        return Diagnosis((), text, (*behaviour(pairs), *in_part))
    blank = [
        pair._replace(fails=pair.fails and math.isnan(pair.value)) for pair in pairs
    ]
    if not any(pair.fails for pair in blank):
        return Diagnosis(found, f"The port {sentence(found, case)}.")
    text = f"Where it gives a number at all, the port {sentence(found, case)}."
    return Diagnosis(found, text, tuple(behaviour(blank)))


def _pair(outcome: Outcome) -> Pair:
    expected = outcome.ours.predicted if outcome.ours else outcome.answer.value
    fails = outcome.verdict == MISMATCH
    return Pair(outcome.sample, outcome.reply.value, expected, fails)


def _in_part(ordinary: Observations, total: int) -> list[str]:
    """What holds on the ordinary samples, if only the extreme ones differ."""
    if len(ordinary.numbers) == total or not (found := search(ordinary)):
        return []
    return [
        f"On all {len(ordinary.numbers)} samples away from the extremes of shape and "
        f"unit, the port {sentence(found, ordinary.case)} ({', '.join(found)}). At the "
        "extremes something else differs too."
    ]
