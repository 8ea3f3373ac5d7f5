"""One run of the gate, from a port and settings to the report."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from .cases.port import Port, PortCase
from .errors import UsageError, nearest
from .gate import Gate
from .generate import failure_database
from .judge.case_verdict import CaseVerdict
from .r.choose import choose
from .r.recording import Recording
from .report.baseline import Baseline
from .report.case_row import case_row
from .report.document import Context, document
from .report.packages import package_rows
from .report.types import CaseRow, ReportDocument
from .searching import search_further
from .settings import Settings
from .suite import Suite
from .text import counted

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Comparing:
    baseline: Baseline | None = None
    regressions_only: bool = False  # all passes that is no worse than in the baseline

    def __post_init__(self) -> None:
        if self.regressions_only and self.baseline is None:
            raise UsageError("Checking for regressions only needs a baseline.")


def select(port: Port, patterns: Iterable[str], suite: Suite) -> list[PortCase]:
    """The cases that match any of the globs; all of them when there is none."""

    def matches(port_case: PortCase, pattern: str) -> bool:
        ids = {port_case.id, port_case.case.id, port_case.table_id} - {""}
        if pattern in ids or any(fnmatchcase(id, pattern) for id in ids):
            return True
        return suite.lookup(pattern) is port_case.case

    patterns, every = list(patterns), list(port.cases.values())
    for pattern in patterns:
        if not any(matches(port_case, pattern) for port_case in every):
            raise UsageError(
                f"No case matches {pattern!r}, so nothing would be checked. "
                + nearest(pattern, port.cases)
            )
    return [c for c in every if not patterns or any(matches(c, p) for p in patterns)]


def opened(
    port: Port, port_cases: Sequence[PortCase], suite: Suite, settings: Settings
) -> tuple[Gate, str]:
    """The gate; and, where it fell back to the recording, why."""
    failures = failure_database.read(failure_database.path_for(port))
    cases = [
        *(port_case.case for port_case in port_cases),
        *suite.needed_for_report(port),
    ]
    reference, fallback = choose(port, cases, suite, settings)
    return Gate(port, reference, suite, settings, failures), fallback


def run(
    port: Port,
    port_cases: Sequence[PortCase],
    suite: Suite,
    settings: Settings,
    comparing: Comparing = Comparing(),
    progress: Progress = lambda done, total: None,
) -> tuple[ReportDocument, float]:
    """The report, and the seconds spent inside R."""
    gate, fallback = opened(port, port_cases, suite, settings)
    notes: list[str] = []

    def row_of(result: CaseVerdict) -> CaseRow:
        return case_row(result, port, gate.branches.get(result.port_case.id))

    with gate:
        if isinstance(recording := gate.reference, Recording):
            if newer := [c for c in port_cases if recording.predates(c.case)]:
                notes.append(
                    f"The recording is older than {counted(len(newer), 'case')}."
                )
                port_cases = [c for c in port_cases if c not in newer]
        results, rows = [], []
        for result in gate.verdicts(port_cases):
            results.append(gate.diagnosed(result))
            rows.append(row_of(results[-1]))  # while the workers go on
            progress(len(results), len(port_cases))
        search = search_further(gate, results, notes) if settings.search else None
        for place, result in enumerate(results):
            if search and result.port_case.id in search["tried"]:
                rows[place] = row_of(result)
        parts = suite.report_parts(gate, port_cases) if suite.report_parts else []
        uses = (gate.reference.package_use(one.case) for one in port_cases)
        packages = package_rows(filter(None, uses))
    context = Context(
        fallback,
        notes,
        parts,
        packages,
        search,
        comparing.baseline,
        comparing.regressions_only,
    )
    return document(gate, results, rows, context), gate.reference.seconds
