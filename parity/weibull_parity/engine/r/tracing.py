"""Runs rewritten copies of a case's R functions, to see which branches they take."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..cases.sample import Sample
from ..values.value import List, Vector, names_of, numbers_in
from .branches import Branch, Branches
from .session import LiveSession, RError

_SCRIPT = "branches.R"


class Trace(NamedTuple):
    """One call."""

    taken: frozenset[int]  # the branches, by id
    sides: dict[int, tuple[float, float]]  # left and right, by the comparison's id


@dataclass(frozen=True)
class _Arm:
    """A branch, as r_scripts/branches.R describes it."""

    owner: str  # the function
    has_run: bool  # that function
    condition: float  # an id, which the other branches of the condition share
    number: float  # of the condition in its function
    label: str  # "true", "false" or "case 2"
    code: str  # of the condition
    within: float  # the id of the branch that holds it, or 0
    refuses: bool  # it only stops with an error
    reads_data: bool


class Tracer:
    """It takes the session over. After a crash of R it traces nothing more."""

    def __init__(self, session: LiveSession, inputs: list[str]):
        self.traces: dict[Sample, Trace] = {}
        self._session = session
        self._table: dict[str, list[Any]] = {}
        self._has_crashed = False
        session.ask("copies.R", "parity_prepare_for_copies")
        session.ask(_SCRIPT, "parity_follow", inputs=inputs)

    def trace(self, samples: Sequence[Sample]) -> list[Trace | None]:
        new = [sample for sample in samples if sample not in self.traces]
        for sample, result in zip(
            new, [] if self._has_crashed else self._session.results(new)
        ):
            self._has_crashed = bool(result.crash)
            if result.values:
                self.traces[sample] = _parsed(numbers_in(result.values[0]).tolist())
        return [self.traces.get(sample) for sample in samples]

    def _arms(self) -> dict[int, _Arm]:
        """More become known as more of the helpers are called."""
        if not self._has_crashed:
            table = self._session.ask(_SCRIPT, "parity_branches")
            assert isinstance(table, List)
            self._table = {
                name: column.data.tolist()
                for name, column in zip(names_of(table) or (), table.items)
                if isinstance(column, Vector)
            }
        if not self._table:
            raise RError("R crashed before any branch was known")
        rows = zip(*(self._table[name] for name in _Arm.__annotations__))
        arms = {id: _Arm(*row) for id, row in enumerate(rows, 1)}
        return {id: arm for id, arm in arms.items() if arm.has_run}

    def _unreached(self, samples: Sequence[Sample]) -> dict[int, tuple[_Arm, bool]]:
        """Each with whether other data could reach it: its condition reads them, and
        that condition was tested, or lies in another such branch."""
        arms = self._arms()
        traces = (self.traces[sample] for sample in samples if sample in self.traces)
        taken = arms.keys() & set().union(*(trace.taken for trace in traces))
        tested = {arms[id].condition for id in taken}
        found: dict[int, tuple[_Arm, bool]] = {}
        for id, arm in arms.items():
            if id not in taken:
                _, is_in_such = found.get(int(arm.within), (arm, False))
                found[id] = arm, arm.reads_data and (
                    arm.condition in tested or is_in_such
                )
        return found

    def in_the_way(self, samples: Sequence[Sample]) -> list[int]:
        """The comparisons that keep these samples from a branch worth reaching."""
        unreached = self._unreached(samples).values()
        wanted = {
            arm.condition for arm, on_data in unreached if on_data and not arm.refuses
        }
        conditions = enumerate(self._table["condition_of"], 1)
        return [id for id, condition in conditions if condition in wanted]

    def branches(self, samples: Sequence[Sample]) -> Branches:
        """Those that these samples reach, of the functions that have run."""
        unreached = list(self._unreached(samples).values())
        unreached.sort(key=lambda pair: (not pair[1], pair[0].refuses))
        total = sum(self._table["has_run"])
        listed = tuple(_branch(*pair) for pair in unreached)
        return Branches(total, listed, tuple(dict.fromkeys(self._table["compiled"])))


def _parsed(numbers: list[float]) -> Trace:
    count = int(numbers[0])
    taken, rest = numbers[1 : 1 + count], numbers[1 + count :]
    made = len(rest) // 3
    sides = zip(rest[made : 2 * made], rest[2 * made :])
    return Trace(frozenset(map(int, taken)), dict(zip(map(int, rest[:made]), sides)))


def _branch(arm: _Arm, depends_on_data: bool) -> Branch:
    place = f"{arm.owner}, condition {arm.number:.0f}, {arm.label}"
    digest = f"{zlib.crc32(arm.code.encode(errors='replace')):08x}"
    return Branch(place, digest, depends_on_data, arm.code)
