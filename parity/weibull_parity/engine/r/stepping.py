"""Runs rewritten copies of a case's R functions, to see the value of each statement,
and what becomes of the result when such a value is replaced."""

import math
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..cases.sample import Sample
from ..values.value import DOUBLE, Array, List, Value, Vector, integers, number
from .session import LiveSession, RError

_SCRIPT = "steps.R"
_SLOWDOWN, _LEAST_SECONDS = 5, 0.1  # a changed run that takes longer is stopped
_PATIENCE = 0.7  # seconds beyond that, after which R hangs

# The kinds of statement that give a function's value. The others give it a name.
RESULT, COMPILED = "result", "compiled"


class OutOfTime(Exception):
    """The time for watching R is spent."""


@dataclass(frozen=True, eq=False)
class Statement:
    code: str  # as R deparses it
    function: str  # that holds it; "" for the case's own code
    kind: str
    variable: str  # that it assigns, if any

    @property
    def is_returned(self) -> bool:
        return self.kind in (RESULT, COMPILED)


@dataclass(frozen=True, eq=False)
class Event:
    """One time that a statement gave numbers."""

    place: int  # among the events of its run, from 1
    statement: Statement
    visit: int  # 1 for the first time that the statement ran
    is_logical: bool
    numbers: Array


class Run(NamedTuple):
    number: int  # by which R knows it
    output: Value
    events: list[Event]
    seconds: float


class ChangedRun(NamedTuple):
    has_stopped: bool  # with an error
    output: Value
    sizes: Array  # of each value on the way: the sum of its finite magnitudes


Change = Mapping[Event, Array]


class Stepper:
    """It takes the session over, and watches one output. It raises `RError` if R
    crashes on a sample as it is, and `OutOfTime` after the deadline."""

    def __init__(
        self, session: LiveSession, inputs: list[str], output: int, deadline: float
    ):
        self._session, self._inputs = session, inputs
        self._output, self._deadline = output, deadline
        self._statements: dict[int, Statement] = {}
        self._samples: list[Sample] = []  # that R has run, and keeps
        self._start()

    def _start(self) -> None:
        self._session.ask("copies.R", "parity_prepare_for_copies")
        self._session.ask(_SCRIPT, "parity_watch", inputs=self._inputs)

    def _start_again(self) -> None:
        """In a new R, where the same runs give the statements the same ids."""
        if time.monotonic() + _PATIENCE > self._deadline:
            raise OutOfTime
        self._start()
        samples, self._samples = self._samples, []
        for sample in samples:
            self.run(sample)

    def _seconds_left(self) -> float:
        if (seconds := self._deadline - time.monotonic()) <= 0:
            raise OutOfTime
        return seconds

    def _ask(self, function: str, *arguments: Value, seconds: float = math.inf) -> Any:
        # R's own time limit does not reach into compiled code.
        session, usual = self._session, self._session.timeout
        session.timeout = min(seconds, self._seconds_left() + _LEAST_SECONDS)
        try:
            reply = session.ask(_SCRIPT, function, *arguments)
        finally:
            session.timeout = usual
        assert isinstance(reply, List)
        return reply.items

    def run(self, sample: Sample) -> Run | None:
        """None if R stops with an error."""
        start = time.monotonic()
        inputs = List(tuple(sample.inputs.values()))
        given = map(number, (sample.seed, self._output + 1, self._seconds_left()))
        output, *columns, numbers = self._ask("parity_steps", inputs, *given)
        self._samples.append(sample)
        if not output.items:
            return None
        ids, visits, are_logical, lengths = (c.data.tolist() for c in columns)
        self._learn(ids)
        values = np.split(numbers.floats(), np.cumsum(lengths, dtype=int)[:-1])
        events = [
            Event(place, self._statements[id], *rest)
            for place, (id, *rest) in enumerate(
                zip(ids, visits, are_logical, values), 1
            )
        ]
        return Run(
            len(self._samples), output.items[0], events, time.monotonic() - start
        )

    def _learn(self, ids: Iterable[int]) -> None:
        if new := sorted(set(ids) - self._statements.keys()):
            columns = self._ask("parity_statements", integers(new))
            for id, *fields in zip(new, *(c.data.tolist() for c in columns)):
                self._statements[id] = Statement(*fields)

    def changed(
        self, run: Run, held: Iterable[Event], changes: Sequence[Change]
    ) -> list[ChangedRun]:
        """A run for each change. The events that are `held` keep their values."""
        seconds = min(self._seconds_left(), _LEAST_SECONDS + _SLOWDOWN * run.seconds)
        try:
            replies = self._ask(
                "parity_changed_runs",
                number(run.number),
                integers([event.place for event in held]),
                List(tuple(map(_as_value, changes))),
                number(seconds),
                seconds=_PATIENCE + seconds * len(changes),
            )
        except RError:  # compiled code trusts its arguments
            self._start_again()
            return [ChangedRun(True, None, np.empty(0))] * len(changes)
        return [
            ChangedRun(not output.items, next(iter(output.items), None), sizes.floats())
            for output, sizes in (reply.items for reply in replies)
        ]


def _as_value(change: Change) -> List:
    places = integers([event.place for event in change])
    return List((places, *(Vector(DOUBLE, numbers) for numbers in change.values())))
