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
    """`conventions` reproduce every number of the port; empty when none do.

    `away_from_extremes` would pass the gate, but for the extreme samples.
    """

    conventions: Words
    sentence: str
    behaviour: tuple[str, ...] = ()
    away_from_extremes: Words | None = None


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
    everywhere = Observations(case, numbers, ask)
    found = search(everywhere)
    blank = [p._replace(fails=p.fails and math.isnan(p.value)) for p in pairs]
    gaps = {pair.sample.kind for pair in blank if pair.fails}
    if found is not None:
        if not gaps:
            return Diagnosis(found, f"The port {sentence(found, case)}.")
        text = f"Where it gives a number at all, the port {sentence(found, case)}."
        tame = found if gaps == {"extreme"} else None
        return Diagnosis(found, text, tuple(behaviour(blank)), tame)
    ordinary = {s: value for s, value in numbers.items() if s.kind != "extreme"}
    seen = Observations(case, ordinary, ask)
    tame = search(seen) if len(ordinary) < len(numbers) else None
    if tame is not None and everywhere.counterexample(tame) is None:
        return Diagnosis(tame, f"The port {sentence(tame, case)}.")
    if tame is None:
        text = "No set of conventions reproduces the port on all samples."
        return Diagnosis((), text, tuple(behaviour(pairs)))
    far = [
        p._replace(fails=p.sample in numbers and not everywhere.holds(tame, p.sample))
        for p in pairs
    ]
    missed = [pair for pair in far if pair.fails]
    text = (
        f"Away from the extremes of shape and unit, the port {sentence(tame, case)}. "
        f"No set of conventions reproduces it on all samples: {len(missed)} extreme "
        f"ones differ, such as {missed[0].sample.name}."
    )
    return Diagnosis(
        (), text, tuple(behaviour(far)), None if gaps - {"extreme"} else tame
    )


def _pair(outcome: Outcome) -> Pair:
    expected = outcome.ours.predicted if outcome.ours else outcome.answer.value
    fails = outcome.verdict == MISMATCH
    return Pair(outcome.sample, outcome.reply.value, expected, fails)
