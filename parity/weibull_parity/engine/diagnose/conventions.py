"""For a case with a model: the conventions that reproduce the port's numbers."""

import math
from dataclasses import replace
from typing import Any

from ..cases.keys import PLACEHOLDER
from ..cases.model import Ask, Conventions, Model, sentence
from ..judge.case_verdict import CaseVerdict, Diagnosis
from ..judge.rules import MISMATCH, having
from .error_patterns import observed
from .offered_limits import Limited, judged_again, limited


def by_conventions(result: CaseVerdict, model: Model, ask: Ask) -> Diagnosis:
    """`ask` runs the port on more samples."""
    given = replace(result.port_case, known_failures={})
    kept = (o.comparison for o in result.outcomes if o.comparison.in_domain)
    numbers = {c.sample: c.port for c in kept if not (math.isnan(c.port) or c.left_out)}
    if not numbers:
        return Diagnosis()
    words = model.diagnose(numbers, ask)
    port_case = given if words is None else replace(given, expected=words)
    outcomes = judged_again(port_case, result.outcomes)
    failures = having(MISMATCH, outcomes)
    # To agree with R here and there is not to follow these conventions.
    missed = [
        c
        for c, verdict, _ in outcomes
        if c.sample in numbers and c.port_departs_from_model
        if verdict == MISMATCH or not (c.left_out or c.nothing_to_compare)
    ]
    may_offer = not outcomes[0].comparison.strict and (failures or not missed)
    passing = limited(port_case, outcomes) if may_offer else None
    if passing and failures:
        text = f"{_on_ordinary_data(model, passing)}; it fails only {passing.where}."
        if missed:
            text += " No set of conventions reproduces it there."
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
    offer = _offer(passing, model, text) if passing else {}
    return Diagnosis(text, reproduced, patterns=observed(outcomes), offer=offer)


def _on_ordinary_data(model: Model, passing: Limited) -> str:
    if declared := passing.port_case.expected:
        return f"On ordinary data the port {sentence(model, declared)}"
    return "Right on ordinary data"


def _against_r(lead: str, model: Model, words: Conventions) -> str:
    """What the port shares with R is not why the two differ."""
    own = [word for word in words if word not in model.of_r]
    shared = [word for word in words if word in model.of_r]
    if not shared:
        return f"{lead} {sentence(model, own)}."
    if own:
        return (
            f"{lead} {sentence(model, own)}. Like R, it also {sentence(model, shared)}."
        )
    text = f"{lead} {sentence(model, shared)}, as R does."
    if rest := [word for word in model.of_r if word not in words]:
        text += f" But only R {sentence(model, rest)}."
    return text


def _offer(passing: Limited, model: Model, diagnosis: str) -> dict[str, Any]:
    """A matter of arithmetic comes with its reason. For a difference of definition,
    only the port's author can give one."""
    words, reason = passing.port_case.expected, diagnosis
    if not all(model.meaning(word).numerical for word in words):
        reason = PLACEHOLDER
    elif words and not passing.port_case.limits:
        reason = f"The port {sentence(model, words)}."
    return {**passing.keys(), "reason": reason} if passing.keys() else {}
