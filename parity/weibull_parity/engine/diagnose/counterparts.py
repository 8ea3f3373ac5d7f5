"""Looks for R's values among the port's, on one sample."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np

from ..cases.sample import Sample
from ..ports.watching import Origin, Seen
from ..r.stepping import Event, Run, Statement
from ..values.value import Array, Value, numbers_in

TIGHT = 1e-9  # two values this close differ only by rounding

_NEAREST_OWN, _NEAREST, _OTHER_LENGTHS = 16, 12, 4  # values to try in a statement
_LARGEST_COUNT = 10  # times R's own, since R may make a vector that long

StandIn = tuple[Origin | None, Array]  # a value to try in the place of one of R's


@dataclass(eq=False)
class Pairing:
    """Both sides' values on one sample."""

    sample: Sample
    r: Run
    seen: list[Seen]  # by the port
    port_output: Value
    closeness: float  # of two values that agree, relative to the largest element
    # The events whose value the port has, each with where. `settle` fills it.
    agreed: dict[Event, Origin] = field(default_factory=dict)
    # Of the others, the whole numbers that vary with the data, so that Python may
    # count them from 0; and those that do not, such as the code of an option.
    positions: set[Event] = field(default_factory=set)
    settings: set[Event] = field(default_factory=set)

    @cached_property
    def _by_length(self) -> dict[int, tuple[list[Seen], Array]]:
        groups: dict[int, list[Seen]] = {}
        for seen in self.seen:
            groups.setdefault(len(seen.numbers), []).append(seen)
        return {
            length: (group, np.array([seen.numbers for seen in group]))
            for length, group in groups.items()
        }

    def origins_of(self, numbers: Array, closeness: float) -> list[Origin]:
        if len(numbers) not in self._by_length:
            return []
        group, rows = self._by_length[len(numbers)]
        are_close = distances(rows, numbers) <= closeness
        if _could_be_positions(numbers):  # Python counts from 0
            are_close |= distances(rows + 1, numbers) == 0
        return [group[k].origin for k in np.flatnonzero(are_close)]

    @cached_property
    def matches(self) -> dict[Event, list[Origin]]:
        """Some of them by chance."""
        return {e: self.origins_of(e.numbers, self.closeness) for e in self.r.events}

    @cached_property
    def events(self) -> dict[tuple[Statement, int], Event]:
        return {(event.statement, event.visit): event for event in self.r.events}

    @cached_property
    def _sizes(self) -> Array:
        return np.array([size(seen.numbers) for seen in self.seen])

    def later_sizes(self, numbers: Array) -> Array:
        """Of the values that the port first has after this one, and R never has."""
        in_r = np.array([size(event.numbers) for event in self.r.events])
        is_it = is_among(self._sizes, np.array([size(numbers)]), TIGHT)
        if not is_it.any():
            return np.empty(0)
        earlier, later = np.split(self._sizes, [np.argmax(is_it) + 1])
        later = later[~is_among(later, np.append(earlier, in_r), self.closeness)]
        return np.array([x for x in np.unique(later) if is_telling(np.array([x]))])

    def has_for_sure(self, event: Event) -> bool:
        """A port may use n - 1 in passing, and still keep another number for R's."""
        if origin := self.agreed.get(event):
            return origin.is_named or is_telling(event.numbers)
        return False

    def values_at(self, origin: Origin | None, like: Event) -> list[Array]:
        values = [seen.numbers for seen in self.seen if seen.origin == origin]
        if like in self.positions:
            values += [value + 1 for value in values]
        return [value for value in values if len(value) == len(like.numbers)]

    def stand_ins(self, event: Event) -> list[StandIn]:
        """What the port may have in place of this value, from the nearest. The first
        ones have no origin: they would leave the step out."""
        value = event.numbers
        if event.is_logical and len(value) == 1:
            return [(None, 1 - value)]
        fills = (1.0,) if event.is_logical else (0.0, 1.0)  # a mask keeps everything
        neutral = [(None, np.full(len(value), fill)) for fill in fills]
        found: dict[bytes, StandIn] = {}
        for origin, numbers in [*neutral, *self._similar(event)]:
            is_large = np.any(np.abs(numbers) > _LARGEST_COUNT * (size(value) + 1))
            is_a_count = is_whole(value) or is_whole(numbers)
            if not (is_large and is_a_count or are_close(numbers, value)):
                found.setdefault(numbers.tobytes(), (origin, numbers))
        return list(found.values())

    def _similar(self, event: Event) -> Iterator[StandIn]:
        value = event.numbers
        group, rows = self._by_length.get(len(value), ([], np.empty((0, len(value)))))
        order = np.argsort(_unlikeness(rows, value), kind="stable")
        nearest: dict[bytes, Seen] = {}
        for seen in sorted(
            (group[k] for k in order), key=lambda s: not s.origin.is_own
        ):
            key = seen.numbers.tobytes()
            if key not in nearest or _rank(seen.origin) < _rank(nearest[key].origin):
                nearest[key] = seen
        own = [seen for seen in nearest.values() if seen.origin.is_own]
        others = [seen for seen in nearest.values() if not seen.origin.is_own]
        chosen = own[:_NEAREST_OWN] + others[:_NEAREST]
        chosen.sort(key=lambda seen: _unlikeness(seen.numbers[None], value)[0])
        for origin, numbers in chosen:
            yield origin, numbers
        for origin, numbers in chosen if event in self.positions else ():
            if origin.is_own and origin.is_named and is_whole(numbers):
                yield origin, numbers + 1
        if len(result := numbers_in(self.port_output)) == len(value):
            if origins := self.origins_of(result, 0):
                yield min(origins, key=_rank), result
        if len(value) > 1:  # one side may have dropped some elements
            rest = [s for s in self.seen if len(s.numbers) not in (1, len(value))]
            rest = list({s.numbers.tobytes(): s for s in reversed(rest)}.values())
            rest.sort(key=lambda seen: abs(len(seen.numbers) - len(value)))
            nested = (seen for seen in rest if _are_nested(seen.numbers, value))
            yield from islice(nested, _OTHER_LENGTHS)


def settle(pairings: Sequence[Pairing]) -> None:
    """Decides which matches are agreements."""
    for pairing in pairings:
        for event in pairing.r.events:
            if origins := _sure_origins(event, pairing, pairings):
                pairing.agreed[event] = min(origins, key=_rank)
            elif is_whole(event.numbers):
                key = event.statement, event.visit
                values = [p.events[key].numbers for p in pairings if key in p.events]
                if len({np.unique(value).tobytes() for value in values}) == 1:
                    pairing.settings.add(event)
                elif all(is_whole(value) and value.min() >= 1 for value in values):
                    pairing.positions.add(event)


def _sure_origins(
    event: Event, pairing: Pairing, pairings: Sequence[Pairing]
) -> list[Origin]:
    """A match that chance could give must be at the same place on every sample."""
    origins = pairing.matches[event]
    if not origins or event.is_logical and len(event.numbers) == 1:
        return []
    if is_telling(event.numbers):
        if exact := pairing.origins_of(event.numbers, TIGHT):
            return exact
    for other in pairings:
        if same := other.events.get((event.statement, event.visit)):
            there = set(other.matches[same])
            origins = [origin for origin in origins if origin in there]
    return origins


def _are_nested(one: Array, other: Array) -> bool:
    shorter, longer = sorted((one, other), key=len)
    return bool(np.isin(shorter, longer).all())


def _rank(origin: Origin) -> tuple[bool, bool, bool]:
    """The least is the one to show."""
    return not origin.is_own, not origin.is_named, not origin.has_source


def size(numbers: Array) -> float:
    with np.errstate(over="ignore"):
        return float(np.abs(numbers[np.isfinite(numbers)]).sum())


def is_whole(numbers: Array) -> bool:
    return bool(np.all((numbers == np.round(numbers)) | np.isnan(numbers)))


def _could_be_positions(numbers: Array) -> bool:
    return len(numbers) > 2 and is_whole(numbers) and numbers.min() >= 1


def is_telling(numbers: Array) -> bool:
    """Whether two programs are unlikely to have this value by chance."""
    distinct = np.unique(numbers[np.isfinite(numbers)])
    if len(distinct) > 3:
        return True
    return any(abs(float(f"{x:.4g}") - x) > TIGHT * abs(x) for x in distinct.tolist())


def distances(rows: Array, value: Array) -> Array:
    """Of each row from the value, as a share of the value's largest element."""
    scale = np.abs(value[np.isfinite(value)]).max(initial=np.finfo(float).tiny)
    with np.errstate(all="ignore"):
        gaps = np.abs(rows - value) / scale
    gaps[(rows == value) | (np.isnan(rows) & np.isnan(value))] = 0
    return np.where(np.isnan(gaps), np.inf, gaps).max(axis=-1, initial=0)


def are_close(numbers: Array, value: Array, closeness: float = TIGHT) -> bool:
    return len(numbers) == len(value) and bool(distances(numbers, value) <= closeness)


def is_among(sizes: Array, known: Array, closeness: float) -> Array:
    known = np.sort(known)
    with np.errstate(over="ignore"):
        above = np.searchsorted(known, sizes * (1 + closeness), "right")
    return above > np.searchsorted(known, sizes * (1 - closeness), "left")


def _unlikeness(rows: Array, value: Array) -> Array:
    """From 0 for the same magnitudes to 1 for quite other ones."""
    with np.errstate(all="ignore"):
        shares = np.abs(np.abs(rows) - np.abs(value)) / (np.abs(rows) + np.abs(value))
    shares[rows == value] = 0
    return np.nan_to_num(shares, nan=1).mean(axis=-1)
