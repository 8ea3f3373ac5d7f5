"""Finds the R statement at which the port parts from R on one sample, by putting the
port's values in the place of R's.

That the port lacks one of R's values proves nothing, since it may take another route.
It counts when one of the port's own values, put there, takes R along the port's route.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, islice, product

import numpy as np

from ..cases.case import Output
from ..judge.difference import difference
from ..ports.watching import Origin
from ..r.stepping import COMPILED, Change, ChangedRun, Event, Statement, Stepper
from ..values.tolerance import Tolerance
from ..values.value import Array, Value, numbers_in
from .counterparts import TIGHT, Pairing, StandIn
from .counterparts import are_close, is_among, is_telling, is_whole

_UNMOVED = 1e-13  # the relative change of an output that rounding gives
_MOST_AGREEMENTS = 8  # that are tried for whether the output depends on them
_BATCH = 4  # changed runs in one request
_NEAREST_FOR_A_PART = 8  # stand-ins that count though they explain only a part
_MOST_PAIRED, _STAND_INS_IN_A_PAIR = 4, 6


@dataclass(frozen=True)
class Parting:
    event: Event
    origin: Origin | None = None  # of the port's value; None if it leaves the step out
    numbers: Array | None = None  # the port's, in place of the event's
    is_whole_gap: bool = False  # with them, R gives the port's result
    second: Event | None = None  # it does so once this value is replaced too
    stopped_at: Event | None = None  # R's middle value that is the port's result
    unplaced: tuple[Event, ...] = ()  # earlier values that have no counterpart


class Replacer:
    def __init__(self, pairing: Pairing, stepper: Stepper, output: Output):
        self.pairing, self._stepper, self._output = pairing, stepper, output
        self._mattering: dict[Event, bool | None] = {}

    @cached_property
    def suspects(self) -> list[Event]:
        """Of a statement's values that the port lacks, the first and the last."""
        lacking: dict[Statement, list[Event]] = {}
        for event in self.pairing.r.events:
            if not (self.pairing.has_for_sure(event) or self._is_passed_on(event)):
                lacking.setdefault(event.statement, []).append(event)
        ends = {events[k] for events in lacking.values() for k in (0, -1)}
        return sorted(ends, key=lambda event: event.place)

    def _is_passed_on(self, event: Event) -> bool:
        """Whether a function that the port does not follow returns it to a statement,
        which is then the better one to name."""
        statement, later = event.statement, self.pairing.r.events[event.place :]
        if not (statement.is_returned and later and later[0].statement.function):
            return False
        agreed = (e for e in self.pairing.agreed if is_telling(e.numbers))
        followed = (e.statement.function for e in agreed)
        is_same = are_close(later[0].numbers, event.numbers)
        return is_same and statement.function not in followed

    def first(self, may_stop_early: bool = True) -> Parting | None:
        unplaced: list[Event] = []
        for event in filter(self._may_matter, self.suspects):
            if may_stop_early and not unplaced:
                if early := self._stopped_early(event):
                    return early
            if found := self._alone(event, self.pairing.stand_ins(event)):
                earlier = [e for e in unplaced if e.statement is not event.statement]
                found = self._in_pairs(earlier) or found
                before = tuple(e for e in earlier if e.place < found.event.place)
                found = replace(found, unplaced=before)
                return found if self._says_something(found) else None
            if self._is_lacking(event):
                unplaced.append(event)
        return self._in_pairs(unplaced)

    def confirms(self, parting: Parting) -> bool | None:
        """Whether this sample parts at the same variable; None if it never sets it."""
        if not any(_is_alike(e, parting.event) for e in self.pairing.r.events):
            return None
        alike = (event for event in self.suspects if _is_alike(event, parting.event))
        return any(self._parts_likewise(event, parting) for event in alike)

    def _parts_likewise(self, event: Event, parting: Parting) -> bool:
        if parting.stopped_at:
            return bool(self._stopped_early(event))
        if self._at(event, parting.origin):
            return True
        if second := parting.second:
            seconds = (e for e in self.suspects if _is_alike(e, second))
            if any(self._together(event, e) for e in seconds if e is not event):
                return True
        # Another branch of the port has its value on another line.
        found = self._alone(event, self.pairing.stand_ins(event))
        return found is not None and found.is_whole_gap

    def steadied(self, parting: Parting, others: Sequence["Replacer"]) -> Parting:
        """Where R only ranks or rounds a value, several of the port's serve. The one to
        show is the one that serves on another sample too."""
        event = parting.event
        key = event.statement, event.visit
        other = next((other for other in others if key in other.pairing.events), None)
        if not (other and parting.origin and parting.is_whole_gap) or parting.second:
            return parting
        there = other.pairing.events[key]
        if other._at(there, parting.origin):
            return parting
        for origin, numbers in self.pairing.stand_ins(event):
            if origin and (found := self._alone(event, [(origin, numbers)])):
                if found.is_whole_gap and other._at(there, origin):
                    return replace(parting, origin=origin, numbers=numbers)
        return parting

    def _at(self, event: Event, origin: Origin | None) -> Parting | None:
        values = self.pairing.values_at(origin, like=event)
        return self._alone(event, [(origin, numbers) for numbers in values])

    def last_agreement(self, event: Event) -> Event | None:
        """The last before this event on which the output depends."""
        pairing = self.pairing
        earlier = reversed(pairing.r.events[: event.place - 1])
        for agreed in islice(filter(self._is_worth_showing, earlier), _MOST_AGREEMENTS):
            changes = [{agreed: moved} for moved in _moved(agreed)]
            for run in self._stepper.changed(pairing.r, (), changes):
                if not self._agree(run.output, pairing.r.output, _UNMOVED):
                    return agreed
        return None

    def _is_worth_showing(self, event: Event) -> bool:
        """A constant is not, such as a first guess of 0. Nor is one visit of many."""
        first_visit = self.pairing.events[event.statement, 1]
        if not {first_visit, event} <= self.pairing.agreed.keys():
            return False
        if event.statement.is_returned:
            return is_telling(event.numbers)
        return not set(event.numbers.tolist()) <= {0, 1, 2}

    def _says_something(self, parting: Parting) -> bool:
        """That R's call gives another result is no news."""
        statement = parting.event.statement
        if statement.is_returned and (
            statement.kind == COMPILED or not statement.function
        ):
            agreed = (e for e in self.pairing.agreed if is_telling(e.numbers))
            return any(agreed) and not parting.unplaced
        return True

    def _runs(self, changes: Sequence[Change]) -> Iterator[ChangedRun]:
        """Values that agree are held, so that nothing counts which they cancel."""
        for start in range(0, len(changes), _BATCH):
            batch = changes[start : start + _BATCH]
            yield from self._stepper.changed(self.pairing.r, self.pairing.agreed, batch)

    def _may_matter(self, event: Event) -> bool:
        """Whether moving the value moves R's output. It is not known if R stops."""
        if event not in self._mattering:
            runs = list(self._runs([{event: moved} for moved in _moved(event)]))
            outputs = [run.output for run in runs if not run.has_stopped]
            if not all(
                self._agree(o, self.pairing.r.output, _UNMOVED) for o in outputs
            ):
                self._mattering[event] = True
            else:
                self._mattering[event] = None if len(outputs) < len(runs) else False
        return self._mattering[event] is not False

    def _is_lacking(self, event: Event) -> bool:
        """Whether the output depends on it, and the port has nothing like it."""
        is_a_setting = event.is_logical or event in self.pairing.settings
        if is_a_setting or event in self.pairing.agreed:
            return False
        return self._may_matter(event) and bool(self._mattering[event])

    def _agree(self, value: Value, r: Value, closeness: float) -> bool:
        numbers = numbers_in(r)
        rounding = 1e-14 * np.abs(numbers[np.isfinite(numbers)]).max(initial=0)
        tolerance = Tolerance(closeness, rounding)
        return difference(value, r, self._output, tolerance).agrees

    def _gives_the_ports_result(self, run: ChangedRun) -> bool:
        if run.has_stopped:
            return False
        return self._agree(self.pairing.port_output, run.output, self.pairing.closeness)

    def _stopped_early(self, event: Event) -> Parting | None:
        result = numbers_in(self.pairing.port_output)
        if is_telling(result) and self._is_lacking(event):
            for earlier in reversed(self.pairing.r.events[: event.place - 1]):
                if are_close(result, earlier.numbers):
                    return Parting(event, stopped_at=earlier)
        return None

    def _alone(self, event: Event, stand_ins: Sequence[StandIn]) -> Parting | None:
        runs = self._runs([{event: numbers} for _, numbers in stand_ins])
        missed = []
        for (origin, numbers), run in zip(stand_ins, runs):
            if self._gives_the_ports_result(run):
                return Parting(event, origin, numbers, is_whole_gap=True)
            if origin and len(numbers) == len(event.numbers):
                missed.append((origin, numbers, run))
        for origin, numbers, run in missed[:_NEAREST_FOR_A_PART]:
            if self._is_lacking(event) and self._meets_the_port_again(run, numbers):
                return Parting(event, origin, numbers)
        return None

    def _meets_the_port_again(self, run: ChangedRun, given: Array) -> bool:
        """Whether R goes on to compute a value that so far only the port had."""
        later = self.pairing.later_sizes(given)
        return bool(is_among(run.sizes, later, TIGHT / 100).any())

    def _in_pairs(self, events: Sequence[Event]) -> Parting | None:
        """A port may differ in two steps, with no value of its own between them."""
        pairs = combinations(events[:_MOST_PAIRED], 2)
        return next(filter(None, (self._together(*pair) for pair in pairs)), None)

    def _together(self, event: Event, second: Event) -> Parting | None:
        each = (self.pairing.stand_ins(e) for e in (event, second))
        pairs = list(product(*(found[:_STAND_INS_IN_A_PAIR] for found in each)))
        runs = self._runs([{event: one[1], second: other[1]} for one, other in pairs])
        for ((origin, numbers), _), run in zip(pairs, runs):
            if self._gives_the_ports_result(run):
                return Parting(event, origin, numbers, True, second)
        return None


def _is_alike(event: Event, other: Event) -> bool:
    """Other data may set the same variable in another branch."""
    one, two = event.statement, other.statement
    return (one.function, one.variable) == (two.function, two.variable)


def _moved(event: Event) -> list[Array]:
    """Unevenly, since a shift or a factor may cancel."""
    value = event.numbers
    if event.is_logical:
        return [1 - value]
    uneven = np.cos(np.arange(len(value)))
    if is_whole(value):
        return [value + (uneven > 0), value[::-1] + (uneven <= 0) - (len(value) == 1)]
    with np.errstate(over="ignore"):
        return [value * (1 + 1e-3 * uneven), np.roll(value, 1) * (0.9 - 0.4 * uneven)]
