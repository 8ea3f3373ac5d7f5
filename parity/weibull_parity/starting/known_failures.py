"""Writes down what differs in a new case, so that its gate starts green."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..engine.cases.port import Port
from ..engine.judge.case_verdict import CaseVerdict
from ..engine.judge.rules import MISMATCH, Outcome, by_output, having
from ..engine.report import words
from ..engine.report.document import strict
from ..engine.report.examples import example
from ..engine.report.offers import pins

_LONGEST_REASON = 400


def with_known_failures(
    keys: dict[str, Any], results: Sequence[CaseVerdict], port: Port
) -> tuple[dict[str, Any], str]:
    """The keys, and the reason. `results` are those of the table's choices, and the
    first that fails has its diagnosis. Only the outputs that fail are excused."""
    failed = [result for result in results if not result.passed]
    if not failed:
        return keys, ""
    first, reason = failed[0], _reason(failed[0], port)
    outcomes = [outcome for result in failed for outcome in result.outcomes]
    failures = having(MISMATCH, outcomes)
    has_crashed = any(failure.comparison.from_port.crash for failure in failures)
    if has_crashed or any(result.verdict != MISMATCH for result in failed):
        return {**keys, "known_failure": reason}, reason

    def known(some: Sequence[Outcome], reason: str) -> Any:
        pinned = pins(replace(first, outcomes=some))
        return {"reason": reason, **pinned} if pinned else reason

    failing = list(by_output(failures))
    if "outputs" not in keys or len(failing) == len(keys["outputs"]):
        return {**keys, "known_failure": known(outcomes, reason)}, reason
    outputs = dict(keys["outputs"])
    for name in failing:
        outputs[name] = {
            **outputs[name],
            "known_failure": known(by_output(outcomes)[name], reason),
        }
    return {**keys, "outputs": outputs}, reason


def _reason(result: CaseVerdict, port: Port) -> str:
    diagnosis = result.diagnosis
    found = [f"{result.message}."]
    if diagnosis.fixes or diagnosis.step or diagnosis.offer:
        found.append(diagnosis.sentence)
    found += (line for line in diagnosis.patterns if line.startswith("It fails only"))
    if len(found) == 1 and (failure := result.counterexample):
        shown = strict(example(failure, port))
        found.append(f"On {shown['name']}: {words.numbers(shown)}.")
    reason = " ".join(" ".join(found[:3]).split())
    return reason if len(reason) <= _LONGEST_REASON else f"{reason[:_LONGEST_REASON]}…"
