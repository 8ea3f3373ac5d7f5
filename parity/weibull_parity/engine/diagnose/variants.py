"""A case with its R call or its Python call rewritten, and a quick way to run one."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..cases.port import Place, PortCase
from ..cases.sample import Sample
from ..errors import UsageError
from ..judge.difference import difference
from ..ports.source import as_an_expression, with_numpy
from ..r.session import LiveSession, RError
from ..sides import Sides
from ..values.diff import Misshapen, diff
from ..values.result import Result
from ..values.tolerance import gap
from ..values.value import Array, Value, row_count, size_of, strings_of
from .relations import Pair, relations

R, PYTHON = "R", "Python"

# From the kind of change that is most likely the true cause.
KINDS = ("option", "argument", "field", "parametrization", "function", "relation")

_PATIENCE = 3.0  # seconds for one call of a variant, beyond ten times the port's own

Gaps = dict[tuple[int, int], float]  # by the places of a sample and of an output


@dataclass(frozen=True)
class Change:
    side: str
    kind: str
    label: str  # such as "`ddof=1`"

    def __str__(self) -> str:
        return f"{self.label} in R" if self.side == R else self.label


@dataclass(frozen=True)
class Variant:
    port_case: PortCase
    changes: tuple[Change, ...] = ()
    output: str = ""  # the code of an output, if that is what has changed

    @property
    def r(self) -> str:
        return self.port_case.case.call.code

    @cached_property
    def python(self) -> tuple[str, tuple[Place, ...]]:
        return self.port_case.python, self.port_case.places

    @property
    def cost(self) -> tuple[int, int, bool]:
        """Of two that are alike, the one that leaves R as it is comes first."""
        kinds = sum(KINDS.index(change.kind) for change in self.changes)
        return (
            len(self.changes),
            kinds,
            any(change.side == R for change in self.changes),
        )

    def with_r(self, code: str, change: Change) -> "Variant":
        case = self.port_case.case
        changed = replace(case, call=replace(case.call, code=code))
        return Variant(replace(self.port_case, case=changed), (*self.changes, change))

    def with_python(self, change: Change, **fields: object) -> "Variant":
        changed = replace(self.port_case, **fields)  # type: ignore[arg-type]
        return Variant(with_numpy(changed), (*self.changes, change))


class Bench:
    """Runs variants on a few samples. Each side's code runs only once."""

    def __init__(self, sides: Sides, probes: Sequence[Sample], usual: Result):
        """`usual` is what the port gave on its slowest call."""
        seconds = usual.seconds
        self._sides, self.probes = sides, probes
        self._from_r: dict[str, list[Result]] = {}
        self._from_port: dict[object, list[Result]] = {}
        timeout = min(sides.port_case.timeout, _PATIENCE + 10 * seconds)
        port_case = as_an_expression(sides.port_case, probes[0].inputs, usual.is_a_dict)
        self.original = Variant(replace(port_case, timeout=timeout))
        if isinstance(sides.r, LiveSession):
            sides.r.timeout = min(sides.r.timeout, _PATIENCE + 10 * seconds)

    def _results(self, variant: Variant) -> Iterator[tuple[Result, Result]]:
        if variant.python not in self._from_port:
            self._from_port[variant.python] = []
            with suppress(UsageError):
                results = self._sides.runner.results(variant.port_case, self.probes)
                self._from_port[variant.python] = list(results)
        if variant.r not in self._from_r:
            self._from_r[variant.r] = []
            with suppress(UsageError):
                self._from_r[variant.r] = self._in_r(variant, self.probes)
        return zip(self._from_port[variant.python], self._from_r[variant.r])

    def _in_r(self, variant: Variant, samples: Sequence[Sample]) -> list[Result]:
        if isinstance(r := self._sides.r, LiveSession):
            r.switch_to(variant.port_case.case)
        return r.results(samples)

    def _values(self, variant: Variant) -> dict[tuple[int, int], tuple[Value, Value]]:
        return {
            (sample, output): pair
            for sample, (port, r) in enumerate(self._results(variant))
            for output, pair in enumerate(zip(port.values, r.values))
            if not r.random  # an option such as simulate.p.value has made it so
        }

    def gaps(self, variant: Variant) -> Gaps:
        """0 where the two agree. There is none where a side gives no result."""
        case, found = variant.port_case.case, {}
        for place, (port, r) in self._values(variant).items():
            output = case.compared[place[1]]
            no_noise = np.zeros(size_of(r))
            apart = difference(port, r, output, case.tolerance_of(output), no_noise)
            if apart.agrees:
                found[place] = 0.0
            elif not apart.misshapen:
                found[place] = gap(apart.worst.port, apart.worst.r) or math.inf
        return found

    def rewrites(self, variant: Variant, side: str) -> list[Variant]:
        if side == PYTHON:
            found = self._sides.runner.rewrites(variant.port_case, self.probes[0])
            return [
                variant.with_python(Change(side, a, b), python=c) for a, b, c in found
            ]
        if not isinstance(r := self._sides.r, LiveSession):
            return []
        try:
            self._in_r(variant, self.probes[:1])
            texts = strings_of(r.ask("rewrites.R", "parity_rewrites")) or []
        except RError:
            return []
        in_r = zip(texts[::3], texts[1::3], texts[2::3])
        return [variant.with_r(code, Change(side, a, b)) for a, b, code in in_r]

    def related(self, variant: Variant) -> Iterator[Variant]:
        """With a simple relation around each output that needs one."""
        port_case, gaps, values = (
            variant.port_case,
            self.gaps(variant),
            self._values(variant),
        )
        first = self.probes[0].inputs
        length = next((f"len({k})" for k, v in first.items() if row_count(v)), "")
        for output, place in enumerate(port_case.places if port_case.python else ()):
            differing = [k for k, size in gaps.items() if size and k[1] == output]
            pairs = [
                Pair(*_lined_up(*values[k]), len(self.probes[k[0]])) for k in differing
            ]
            if not pairs or not all(len(pair.r) for pair in pairs):
                continue
            name = port_case.case.compared[output].name
            for words, code in relations(pairs, place.code or port_case.python, length):
                if len(port_case.places) > 1:
                    words = words.replace("the result", name)
                change, places = Change(PYTHON, "relation", words), list(
                    port_case.places
                )
                places[output] = Place(code=code)
                if place.code:
                    changed = variant.with_python(change, places=tuple(places))
                    yield replace(changed, output=code)
                else:
                    yield variant.with_python(change, python=code)


def _lined_up(port: Value, r: Value) -> tuple[Array, Array]:
    try:
        leaves = [
            leaf for leaf in diff(port, r) if not (leaf.r.is_text or leaf.port.is_text)
        ]
    except Misshapen:
        leaves = []
    ours = np.concatenate([np.empty(0), *(leaf.port.floats() for leaf in leaves)])
    theirs = np.concatenate([np.empty(0), *(leaf.r.floats() for leaf in leaves)])
    known = np.isfinite(ours) & np.isfinite(theirs)
    return ours[known], theirs[known]
