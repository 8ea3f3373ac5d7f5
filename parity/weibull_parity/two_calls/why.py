"""Runs two calls on the user's data and on variants of them, and diagnoses the gap."""

import re
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np

from ..engine.cases.port import Port, PortCase
from ..engine.cases.port_file import port_of
from ..engine.cases.sample import Sample
from ..engine.diagnose.diagnosis import diagnosis
from ..engine.diagnose.trials import Trials
from ..engine.errors import Unavailable, UsageError
from ..engine.gate import Gate
from ..engine.generate.inputs import Example, Inputs
from ..engine.judge.case_verdict import Diagnosis, case_verdict
from ..engine.judge.rules import MISMATCH, PASSING, Outcome, having, samples_of
from ..engine.r.live import LiveR
from ..engine.settings import Settings
from ..engine.suite import Suite
from ..engine.text import figure, relative, some
from ..engine.values.diff import diff, spelled
from ..engine.values.tolerance import gap
from ..engine.values.value import Value
from . import inputs, pairing
from .answer import Field, Fix, Why
from .case_lines import case_lines

_PAIRED_ON = 3  # samples


def why(
    r: str,
    python: str,
    data: Any = None,
    *,
    setup: str = "",
    inputs_in_r: Mapping[str, str] | None = None,
) -> Why:
    """Find why a Python call gives other numbers than an R call. It needs live R.

    Both calls are run many times, on your data and on variants of them, and with small
    changes. The Python call runs in another process, which knows only `setup`.

    Parameters
    ----------
    r, python
        The two calls. If they give whole result objects, their fields are paired by
        name and by value.
    data
        A dict of inputs by name; or a DataFrame or a CSV file, in which each column is
        an input and the whole table is `d`.
    setup
        Python code to run first, such as imports.
    inputs_in_r
        More inputs by name, each as R code, such as `{"d": "mtcars"}`.

    Returns
    -------
    Why
    """
    given = inputs.given(data, inputs_in_r or {}, r, python)
    keys = {"r": r, "python": python, "setup": setup}
    port = _port(keys, given)
    (whole,) = port.cases.values()
    with Gate(port, _live_r(whole), settings=Settings(jobs=1)) as gate:
        varied = replace(whole.case, domain=Inputs(given.examples))
        space = gate.space(varied)
        assert isinstance(space, Inputs)
        samples = given.samples(space)
        outputs, notes = _outputs(gate, whole, samples[:_PAIRED_ON])
        (port_case,) = _port({**keys, **outputs}, given).cases.values()
        result = case_verdict(port_case, gate.outcomes(port_case, *samples))
        found = Diagnosis()
        if having(MISMATCH, result.outcomes):
            found = diagnosis(Trials(result, gate.sides, live=True))
    against = gate.reference.describe()["words"]
    return _answer(port_case, result.outcomes, found, given, against, notes)


def _port(keys: dict[str, Any], given: inputs.Given) -> Port:
    """Through a port file's reader, which checks the code."""
    names = [*(example.name for example in given.examples), *given.columns]
    table = {**keys, "inputs": {name: {"value": 0} for name in names or ["unused"]}}
    functions = re.findall(r"([A-Za-z][\w.]*)\(", keys["r"])
    port = port_of(
        {"cases": {functions[0] if functions else "case": table}}, Suite(), None
    )
    ((id, port_case),) = port.cases.items()
    columns = (Example(name, None) for name in given.columns)
    case = replace(port_case.case, domain=Inputs((*given.examples, *columns)))
    return replace(port, cases={id: replace(port_case, case=case)})


def _live_r(port_case: PortCase) -> LiveR:
    try:
        return LiveR(Suite(), [port_case.case], Settings(jobs=1))
    except Unavailable as error:
        raise Unavailable(f"why needs live R, which is unavailable: {error}.") from None


def _outputs(
    gate: Gate, whole: PortCase, samples: Sequence[Sample]
) -> tuple[dict[str, Any], list[str]]:
    """The keys that say what is compared, and notes on what is not."""
    with closing(gate.sides(whole)) as sides:
        from_r = sides.r.results(samples)
    if problem := from_r[0].error or from_r[0].crash:
        raise UsageError(f"The R call fails on your data: {problem}")
    (from_port,) = gate.runner.results(whole, samples[:1])
    if not from_port.values:
        return {}, []
    if pairing.lines_up(from_port.values[0], from_r[0].values[0]):
        return {}, _on_missing(from_port.values[0], from_r[0].values[0], whole)
    in_r = [
        pairing.r_fields(result.values[0] if result.values else None)
        for result in from_r
    ]
    in_python = [gate.runner.fields(whole, sample) for sample in samples]
    pairs, unpaired = pairing.paired(
        in_r, in_python, whole.case.call.code, whole.python
    )
    if not pairs and len(in_r[0]) > 1:
        raise UsageError(
            f"No field of R's result ({some(list(in_r[0]), 8)}) pairs with one of "
            f"Python's ({some(list(in_python[0]), 8)}). Pick the numbers in each call."
        )
    names = [pick.removeprefix("$") for pick in unpaired if pick]
    notes = (
        [f"Not paired, and so not compared: R's {some(names, 10)}."] if names else []
    )
    return pairing.output_keys(pairs), notes


def _on_missing(port: Value, r: Value, whole: PortCase) -> list[str]:
    """The worst element is a pair of numbers, which would hide these."""
    places = [
        spelled("", leaf.path) + leaf.element(int(place))
        for leaf in diff(port, r)
        if not leaf.port.is_text
        for place in np.flatnonzero(leaf.r.is_missing & ~np.isnan(leaf.port.floats()))
    ]
    if not any(places):
        return []
    note = f"R has NA, and Python a number, at {some(places)}."
    if "~" in whole.case.call.code:
        note += (
            " A model's coefficient is NA in R when its column is collinear with the "
            "others: R drops that term, and fits the rest without it."
        )
    return [note]


def _answer(
    port_case: PortCase,
    outcomes: Sequence[Outcome],
    found: Diagnosis,
    given: inputs.Given,
    against: str,
    notes: list[str],
) -> Why:
    samples = samples_of(outcomes)
    own = [outcome for outcome in outcomes if outcome.comparison.sample is samples[0]]
    agree = all(outcome.verdict in PASSING for outcome in own)
    differing = [
        s for s in samples_of(having(MISMATCH, outcomes)) if s is not samples[0]
    ]
    compared = samples_of(o for o in outcomes if o.verdict in (*PASSING, MISMATCH))
    variants = len([sample for sample in compared if sample is not samples[0]])
    headline = (
        f"{'SAME' if agree else 'DIFFERENT'}: Python and {against} "
        f"{'agree' if agree else 'differ'} on your data. Of {variants} variants of "
        f"the data, they differ on {len(differing)}."
    )
    whole = [fix.port_case for fix in found.fixes if fix.is_whole]
    fixes = tuple(
        Fix(
            fix.port_case.case.call.code,
            fix.python,
            fix.change,
            fix.is_whole,
        )
        for fix in found.fixes
        if fix.agrees_on_first
    )
    warnings = [f"R warns: {said}" for said in own[0].comparison.from_r.warnings]
    return Why(
        agree,
        fixes,
        found.step or None,
        case_lines(whole[0] if whole else port_case, given, dict(found.offer)),
        headline,
        tuple(map(_field, own)),
        found.sentence,
        found.patterns,
        (*given.notes, *notes, *_problems(own), *warnings),
    )


def _problems(own: Sequence[Outcome]) -> list[str]:
    """What kept two numbers from being compared."""
    reasons = (
        outcome.reason
        for outcome in own
        if outcome.verdict not in (*PASSING, MISMATCH)
        or outcome.comparison.port_misbehaves
    )
    return [f"{reason[0].upper()}{reason[1:]}." for reason in dict.fromkeys(reasons)]


def _field(outcome: Outcome) -> Field:
    comparison = outcome.comparison
    numbers = (
        figure(x, 10) if x == x else "none" for x in (comparison.port, comparison.r)
    )
    python, r = comparison.difference.worst.texts or numbers
    agrees = outcome.verdict in PASSING
    distance = gap(comparison.port, comparison.r)
    shown = "" if agrees or distance == float("inf") else relative(distance)
    name = comparison.output.name if agrees else comparison.label
    return Field(name or "result", agrees, python, r, shown)
