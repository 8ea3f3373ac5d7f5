"""Where a port parts from R: the first R statement whose value the port never has."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ..cases.sample import EXTREME, LONG, Sample
from ..errors import UsageError
from ..judge.comparison import Comparison
from ..judge.difference import difference
from ..judge.rules import MISMATCH, having
from ..ports.watching import watched
from ..r.session import LiveSession, RError
from ..r.stepping import Event, OutOfTime, Stepper
from ..sides import Sides
from ..text import listed
from ..values.tolerance import gap
from ..values.value import Array, Value, numbers_in
from .counterparts import TIGHT, Pairing, are_close, is_telling, settle
from .replacing import Parting, Replacer
from .trials import Trials

_MOST_FAILING, _FEWEST_WATCHED, _CONFIRMATIONS = 5, 4, 2  # samples
_SHARE_FOR_WATCHING = 0.4  # of the time, after which no sample is added to the first 3
# Values agree when they are this much closer than the outputs, so that a solver's
# error is not taken for the cause of a far larger gap.
_CLOSER, _LOOSEST = 1e-4, 1e-5
_LONGEST_STATEMENT = 300  # characters
_THE_CALL = "the call"


@dataclass(frozen=True)
class Step:
    statement: str  # the first R statement whose value the port never has
    function: str  # the R function that holds it
    agreed: str  # the last R statement on which the two agree; "" if none
    port_line: str  # the port's "file.py, line N: source" for that value; "" if none
    sentence: str  # all this for a reader, with R's value on the first sample

    def __str__(self) -> str:
        return self.statement


def parting_step(trials: Trials, seconds: float) -> Step | None:
    """None unless it was reproduced within the time, and other samples bear it out."""
    deadline = time.monotonic() + seconds
    port_case = trials.port_case
    if port_case.command or not (trials.live and port_case.case.user_defined):
        return None
    if not (failures := _failures(trials)):
        return None
    try:
        with closing(trials.sides(port_case)) as sides:
            return _step(trials, sides, failures, deadline)
    except (RError, OutOfTime, UsageError):
        return None


def _failures(trials: Trials) -> list[Comparison]:
    """Of one output, where both sides give numbers. The plainest sample leads, and
    odd ones come last, since they may fail for reasons of their own."""
    order = {sample: place for place, sample in enumerate(trials.failing)}
    found = [
        comparison
        for comparison, *_ in having(MISMATCH, trials.result.outcomes)
        if comparison.r_answered and comparison.sample in order
        if not (comparison.from_port.error or comparison.from_port.crash)
        if not (comparison.from_r.random or comparison.difference.agrees)
    ]
    found.sort(key=lambda comparison: order[comparison.sample])
    found = [c for c in found if c.output == found[0].output]
    if not found:
        return []

    def oddness(comparison: Comparison) -> tuple[bool, bool]:
        is_far_smaller = _gap(comparison) < 1e-4 * min(_gap(found[0]), 1)
        return _is_odd(comparison.sample), is_far_smaller

    return [found[0], *sorted(found[1:], key=oddness)]


def _gap(comparison: Comparison) -> float:
    return gap(comparison.port, comparison.r)


def _is_odd(sample: Sample) -> bool:
    return sample.kind in (EXTREME, LONG) or sample.is_degenerate


def _step(
    trials: Trials, sides: Sides, failures: Sequence[Comparison], deadline: float
) -> Step | None:
    assert isinstance(sides.r, LiveSession)
    output, inputs = failures[0].output, list(failures[0].sample.inputs)
    place = trials.port_case.case.compared.index(output)
    stepper = Stepper(sides.r, inputs, place, deadline)
    pairings = list(_pairings(trials, sides, stepper, failures, deadline))
    failing = {comparison.sample for comparison in failures}
    replacers = [Replacer(p, stepper, output) for p in pairings if p.sample in failing]
    if not replacers:
        return None
    settle(pairings)
    lead, *others = replacers
    parting = lead.first()
    if parting and parting.stopped_at and not _is_confirmed(parting, others):
        parting = lead.first(may_stop_early=False)
    if not (parting and _is_confirmed(parting, others)):
        return None
    last = parting.stopped_at or lead.last_agreement(parting.event)
    return _described(lead.steadied(parting, others), last, lead.pairing)


def _pairings(
    trials: Trials,
    sides: Sides,
    stepper: Stepper,
    failures: Sequence[Comparison],
    deadline: float,
) -> Iterator[Pairing]:
    """Passing samples help to tell a match from chance: a count that is too large by
    one may equal R's next count on just the samples that fail."""
    start = time.monotonic()
    enough = start + _SHARE_FOR_WATCHING * (deadline - start)
    output, case = failures[0].output, trials.port_case.case
    place, tolerance = case.compared.index(output), case.tolerance_of(output)
    failing = {c.sample: c for c in failures[:_MOST_FAILING]}
    others = (s for s in trials.samples if s not in trials.failing and not _is_odd(s))
    passing = list(islice(others, max(_FEWEST_WATCHED - len(failing), 1)))
    first, rest = (
        list(failing)[: _CONFIRMATIONS + 1],
        list(failing)[_CONFIRMATIONS + 1 :],
    )
    for count, sample in enumerate([*first, *passing, *rest]):
        if count > _CONFIRMATIONS and time.monotonic() > enough:
            return
        if not (r := stepper.run(sample)):
            continue
        seconds = max(deadline - time.monotonic(), 0)
        if not (port := watched(trials.port_case, sample, sides.runner, seconds)):
            continue
        closeness = TIGHT
        if failure := failing.get(sample):
            again = difference(port.outputs[place], r.output, output, tolerance)
            has_numbers = np.isfinite(numbers_in(port.outputs[place])).any()
            if again.agrees or not has_numbers or not _is_as_before(r.output, failure):
                continue
            closeness = max(TIGHT, min(_LOOSEST, _CLOSER * _gap(failure)))
        closeness = max(closeness, tolerance.relative)
        yield Pairing(sample, r, port.seen, port.outputs[place], closeness)


def _is_as_before(output: Value, failure: Comparison) -> bool:
    """A rewritten copy that gives another number than R's function shows nothing."""
    if not math.isfinite(failure.r):
        return True
    return bool(np.isclose(numbers_in(output), failure.r, TIGHT, 0).any())


def _is_confirmed(parting: Parting, others: Sequence[Replacer]) -> bool:
    agreeing = differing = 0
    for other in others:
        verdict = other.confirms(parting)
        agreeing += verdict is True
        differing += verdict is False
        if agreeing >= _CONFIRMATIONS + differing:
            return True
    if agreeing or differing:
        return agreeing > differing
    # A rare branch: no other failing sample runs the statement.
    is_complete = parting.is_whole_gap and not parting.unplaced
    return is_complete and parting.numbers is not None and is_telling(parting.numbers)


def _described(parting: Parting, last: Event | None, pairing: Pairing) -> Step:
    event = parting.event
    statement, function = _code(event), event.statement.function or _THE_CALL
    at = "at or before" if parting.unplaced else "at"
    sentences = [f"They part in {function}, {at} `{statement}`."]
    sentences.append(_what_differs(parting, pairing))
    if parting.unplaced:
        names = dict.fromkeys(
            f"`{e.statement.variable or _code(e)}`" for e in parting.unplaced
        )
        sentences.append(
            f"The port has no counterpart of R's {listed(list(names)[-4:])} either, "
            "so the difference may begin there."
        )
    agreed = port_line = ""
    if last:
        agreed = _code(last)
        port_line = pairing.agreed[last].line if last in pairing.agreed else ""
        where = f", which the port has at {port_line}" if port_line else "."
        sentences.append(f"They last agree on `{agreed}`{where}")
    return Step(statement, function, agreed, port_line, " ".join(sentences))


def _what_differs(parting: Parting, pairing: Pairing) -> str:
    event, other, sample = parting.event, parting.numbers, pairing.sample
    if other is None:
        return (
            f"On {sample.title}, R has {_shown(event, event.numbers)} there. The port "
            "has stopped a step early: its result is one of R's middle values."
        )
    ours, theirs = _shown(event, event.numbers, other), _shown(
        event, other, event.numbers
    )
    if not parting.origin and len(other) > 1:
        port = f"the port acts as if all its elements were {other[0]:g}"
    elif parting.origin:
        there = (s.numbers for s in pairing.seen if s.origin == parting.origin)
        if not any(are_close(numbers, other) for numbers in there):
            theirs += ", if counted from 1"
        port = f"the port has {theirs} ({parting.origin.line})"
    else:
        port = f"the port acts as if it had {theirs}"
    if parting.second:
        effect = f"and another for `{_code(parting.second)}`, R gives the port's result"
    elif parting.is_whole_gap:
        effect = "R gives the port's result"
    else:
        effect = "R meets the port again, though a later difference remains"
    return (
        f"On {sample.title}, R has {ours} there, and {port}. With that value, {effect}."
    )


def _code(event: Event) -> str:
    """On one line."""
    first, *rest = event.statement.code.split("\n")
    for line in rest:
        is_continued = first.endswith(("{", ",", "(")) or line.startswith(("}", "else"))
        first += f" {line}" if is_continued or "{" not in first else f"; {line}"
    if len(first) > _LONGEST_STATEMENT:
        return f"{first[:_LONGEST_STATEMENT]} ..."
    return first


def _shown(event: Event, numbers: Array, other: Array | None = None) -> str:
    """A number; or of a vector, the first element that is not the other's."""
    place = 0
    if other is not None and len(other) != len(numbers):
        return f"{len(numbers)} values"
    if other is not None:
        place = int(np.argmin(np.isclose(numbers, other, TIGHT, 0, equal_nan=True)))
    number = numbers[place]
    is_near = other is not None and gap(number, other[place]) < 1e-5
    text = f"{number:.{12 if is_near else 6}g}"
    if math.isnan(number):
        text = "NA"
    elif event.is_logical and number in (0, 1):
        text = "TRUE" if number else "FALSE"
    return text if len(numbers) == 1 else f"{text} as element {place + 1}"
