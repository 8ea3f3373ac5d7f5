"""Whether a result is right but for its signs, its labels or its order."""

from collections.abc import Collection, Mapping
from contextlib import closing
from dataclasses import replace
from typing import Any

from ..cases.port import PortCase
from ..judge.case_verdict import Diagnosis
from ..judge.rules import MISMATCH, by_output, having
from ..values.value import Value, vectors_in
from .trials import Trials

_WORDS = {
    "sign": "the sign of each column",
    "order": "the order of its rows",
    "labels": "the labels of its groups",
}


def by_a_freedom(trials: Trials) -> Diagnosis | None:
    failures = having(MISMATCH, trials.result.outcomes)
    # Any lone number equals another up to its label, and a wrong sign is then a fault.
    if not any(failure.comparison.difference.size > 1 for failure in failures):
        return None
    failing = by_output(failures).keys()
    for freedom, words in _WORDS.items():
        if freedom == "labels" and not _are_partitions(failing, trials):
            continue
        changes = dict.fromkeys(failing, {"up_to": freedom})
        if trials.passes(with_outputs(trials.port_case, changes)):
            sentence = f"The result is R's but for {words}: it passes with "
            sentence += f'up_to = "{freedom}".'
            return Diagnosis(sentence, offer=output_keys(trials.port_case, changes))
    return None


def _are_partitions(outputs: Collection[str], trials: Trials) -> bool:
    """Whether R gives labels that repeat. Any two results whose elements are all
    distinct are equal up to labels, which would explain nothing."""
    with closing(trials.sides(trials.port_case)) as sides:
        results = [r for r in sides.r.results(trials.probes) if r.values]
    return all(
        any(_is_a_partition(result.values[place]) for result in results)
        for place, output in enumerate(trials.port_case.case.compared)
        if output.name in outputs
    )


def _is_a_partition(value: Value) -> bool:
    """Labels are strings, or whole numbers that count the groups."""
    for vector in (vector for vector in vectors_in(value) if not vector.is_text):
        x = vector.floats()
        if (abs(x) > len(x)).any() or (x % 1 > 0).any():
            return False
    return any(len(set(v.data.tolist())) < len(v) for v in vectors_in(value))


def with_outputs(
    port_case: PortCase, changes: Mapping[str, Mapping[str, Any]]
) -> PortCase:
    """With other fields in the outputs of these names."""
    case = port_case.case
    outputs = tuple(replace(o, **changes.get(o.name, {})) for o in case.compared)
    return replace(port_case, case=replace(case, outputs=outputs))


def output_keys(
    port_case: PortCase, added: Mapping[str, Mapping[str, Any]]
) -> dict[str, Any]:
    """The port file's keys that give these outputs more keys of their own."""
    if "outputs" not in port_case.keys:
        return dict(added[""])
    outputs = dict(port_case.keys["outputs"])
    for name, more in added.items():
        given = outputs[name]
        outputs[name] = {
            **(given if isinstance(given, Mapping) else {"result": given}),
            **more,
        }
    return {"outputs": outputs}
