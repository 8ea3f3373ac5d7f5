"""A suite: what plugs into the engine. Every part of it is optional."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from .cases.case import Case
from .cases.port import Port, PortCase
from .cases.sample import Sample
from .errors import UsageError, nearest

if TYPE_CHECKING:
    from .gate import Gate
    from .report.types import SuitePart


@dataclass(frozen=True)
class Suite:
    package: str = ""  # the R package that its cases check
    cases: Mapping[str, Case] = field(default_factory=dict)
    other_spellings: Callable[[str], Sequence[str]] = lambda id: ()
    port: Callable[[], Port] | None = None  # checked when no other is given
    recording: Path | None = None  # of its cases
    files: Sequence[Path] = ()  # whose hashes a report gives

    # The samples of every run.
    fixed: Callable[[], Sequence[Sample]] = tuple  # the reference sample comes first
    data: Sequence[str] = ()  # real ones, as R expressions
    sizes: Sequence[int] = ()  # each is the length of one generated sample

    # Its own parts of a report, and the ids of the cases that R must answer for them.
    report_parts: Callable[
        ["Gate", Sequence[PortCase]], list["SuitePart"]
    ] | None = None
    cases_for_report: Callable[[Port], Sequence[str]] = lambda port: ()

    def lookup(self, id: str) -> Case | None:
        spellings = (id, *self.other_spellings(id))
        return next((self.cases[s] for s in spellings if s in self.cases), None)

    def case(self, id: str) -> Case:
        if not (case := self.lookup(id)):
            raise UsageError(f"Unknown case {id!r}. {nearest(id, self.cases)}")
        return case

    def needed_for_report(self, port: Port) -> list[Case]:
        return [self.cases[id] for id in self.cases_for_report(port)]

    def owns(self, case: Case) -> bool:
        return not case.user_defined and case.id in self.cases
