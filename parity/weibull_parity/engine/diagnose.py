"""Why a port differs from R: a reproduced cause, or else how the error behaves."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from . import limits
from .behaviour import Pair, behaviour
from .conclude import CaseResult, Diagnosis, by_output, conclude, having
from .judge import MISMATCH, PASSING, Outcome, judge
from .model import Ask, Model, Words, sentence
from .ports import Entry
from .samples import EXTREME


def _rejudged(entry: Entry, outcomes: Sequence[Outcome]) -> list[Outcome]:
    return [judge(replace(outcome.facts, entry=entry)) for outcome in outcomes]


def _observed(outcomes: Sequence[Outcome]) -> tuple[str, ...]:
    """Of the first output that fails."""
    kept = [o for o in outcomes if o.facts.in_domain and not o.facts.left_out]
    outputs = by_output([o for o in kept if not o.facts.reply.fatal]).values()
    first: list[Outcome] = next(
        (some for some in outputs if having(MISMATCH, some)), []
    )
    pairs = [Pair(f.sample, f.port, f.right, v == MISMATCH) for f, v, _ in first]
    return tuple(behaviour(pairs))


def _accepting(
    entry: Entry, outcomes: Sequence[Outcome]
) -> tuple[Entry | None, dict[str, float]]:
    """The entry, with any more limits that it needs to pass; and those limits."""
    failing = {o.facts.sample: None for o in having(MISMATCH, outcomes)}
    if any(o.facts.reply.fatal for o in having(MISMATCH, outcomes)):
        return None, {}
    if any(sample.is_reference for sample in failing):
        return None, {}
    # Where the port is only excused for giving no number, it is not seen to work.
    kept = [o for o in outcomes if o.facts.in_domain and not o.facts.left_out]
    silent = (o.facts for o in kept if math.isnan(o.facts.port) and failing)
    broken = failing | {f.sample: None for f in silent if math.isfinite(f.right)}
    passing = {o.facts.sample: None for o in kept if o.facts.sample not in broken}
    more = limits.offered(entry.case, list(passing), list(broken))
    if more is not None:
        limited = replace(entry, limits={**entry.limits, **more})
    elif all(sample.kind == EXTREME for sample in failing):
        limited = replace(entry, extremes=False)
    else:
        return None, {}
    result = conclude(limited, _rejudged(limited, outcomes))
    # A convention that shows only beyond the limits is no longer needed.
    if stale := {c.word for c in result.causes if not c.witness} & {*entry.expected}:
        needed = tuple(word for word in entry.expected if word not in stale)
        limited = replace(limited, expected=needed)
        result = conclude(limited, _rejudged(limited, outcomes))
    return (limited, more or {}) if result.verdict in PASSING else (None, {})


def _where(entry: Entry, more: dict[str, float]) -> str:
    if more:
        return f"where {limits.in_words(entry.case, more)}"
    return "at the extremes of shape and unit"


def _against_r(lead: str, model: Model, words: Words) -> str:
    """What the port shares with R is not why the two differ."""
    own = [word for word in words if word not in model.of_r]
    shared = [word for word in words if word in model.of_r]
    if own or not shared:
        also = f" Like R, it also {sentence(model, shared)}." * bool(shared)
        return f"{lead} {sentence(model, own)}.{also}"
    rest = [word for word in model.of_r if word not in words]
    only = f" But only R {sentence(model, rest)}." * bool(rest)
    return f"{lead} {sentence(model, shared)}, as R does.{only}"


def with_model(result: CaseResult, model: Model, ask: Ask) -> Diagnosis:
    given = replace(result.entry, known_failure="")
    kept = (o.facts for o in result.outcomes if o.facts.in_domain)
    numbers = {f.sample: f.port for f in kept if not (math.isnan(f.port) or f.left_out)}
    if not numbers:
        return Diagnosis()
    words = model.diagnose(numbers, ask)
    entry = given if words is None else replace(given, expected=words)
    outcomes = _rejudged(entry, result.outcomes)
    failures = having(MISMATCH, outcomes)
    # To agree with R here and there is not to follow these conventions.
    missed = [
        facts
        for facts, verdict, _ in outcomes
        if facts.sample in numbers and facts.port_departs_from_model
        if verdict == MISMATCH or not (facts.left_out or facts.nothing_to_compare)
    ]
    strict = result.outcomes[0].facts.strict
    offer = not strict and (failures or not missed)
    accepting, more = _accepting(entry, outcomes) if offer else (None, {})
    if accepting and failures:
        does = f"On ordinary data the port {sentence(model, accepting.expected)}"
        lead = does if accepting.expected else "Right on ordinary data"
        text = f"{lead}; it fails only {_where(entry, more)}."
        text += " No set of conventions reproduces it there." * bool(missed)
    elif words is not None and not missed:
        lead = "Where it gives a number, the port" if failures else "The port"
        text = _against_r(lead, model, words)
    else:
        text = "No set of conventions reproduces the port on all samples."
        if words and 2 * len(missed) < len(numbers):
            text += (
                f" On {len(numbers) - len(missed)} of {len(numbers)}, its numbers are "
                f"those of code that {sentence(model, words)}."
            )
        else:
            outcomes = list(result.outcomes)
    reproduced = () if missed or words is None else words
    return Diagnosis(text, reproduced, (), _observed(outcomes), accepting)


def without_model(
    result: CaseResult, switches: Callable[[], Sequence[str]]
) -> Diagnosis:
    entry = replace(result.entry, known_failure="")
    if all(
        o.facts.reply.fatal or o.facts.band for o in having(MISMATCH, result.outcomes)
    ):
        return Diagnosis()
    if found := tuple(switches()):
        return Diagnosis(f"It matches {', or '.join(found)}.", switches=found)
    accepting, more = _accepting(entry, result.outcomes)
    text = "This case has no model, and no switch that was tried makes the two agree."
    if accepting:
        text = f"Right on ordinary data; it fails only {_where(entry, more)}."
    return Diagnosis(text, behaviour=_observed(result.outcomes), accepting=accepting)
