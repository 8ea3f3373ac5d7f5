"""One run of the gate, from a port and settings to the report."""

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from fnmatch import fnmatchcase

from .cases.port import Port, PortCase
from .errors import UsageError, nearest
from .gate import Gate
from .generate import failure_database
from .judge.case_verdict import CaseVerdict, case_verdict
from .r.choose import choose
from .r.recording import Recording
from .report.baseline import Baseline
from .report.case_row import case_row
from .report.document import Context, document
from .report.types import ReportDocument, SearchRow
from .settings import Settings
from .sides import with_short_timeout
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
            rows.append(case_row(results[-1], port))  # while the workers go on
            progress(len(results), len(port_cases))
        search = _search(gate, results, notes) if settings.search else None
        for place, result in enumerate(results):
            if search and result.port_case.id in search["failed"]:
                rows[place] = case_row(result, port)
        parts = suite.report_parts(gate, port_cases) if suite.report_parts else []
    context = Context(
        fallback, notes, parts, search, comparing.baseline, comparing.regressions_only
    )
    return document(gate, results, rows, context), gate.reference.seconds


def _search(gate: Gate, results: list[CaseVerdict], notes: list[str]) -> SearchRow:
    """Search the cases that pass, each for an even share of the time, and replace the
    result of each that then fails."""
    from .generate.search import Search  # Hypothesis is slow to import

    end = time.monotonic() + gate.settings.search
    places = [k for k, result in enumerate(results) if _can_search(gate, result)]
    saved = {id: list(samples) for id, samples in gate.earlier_failures.items()}
    found: SearchRow = {"tried": {}, "failed": []}
    for turn, place in enumerate(places):
        port_case = results[place].port_case
        seconds = (end - time.monotonic()) / (len(places) - turn)
        with closing(gate.sides(with_short_timeout(port_case))) as sides:
            search = Search(
                gate.space(port_case.case), port_case.extremes, sides.outcomes
            )
            search.run(seconds, gate.settings.seed * 2**32 + turn * 2**16)
        if search.tried:
            found["tried"][port_case.id] = search.tried
        if search.failure:
            failure = gate.shrunk(search.failure)
            saved.setdefault(port_case.id, []).append(failure.comparison.sample)
            failed = case_verdict(port_case, [failure, *results[place].outcomes])
            results[place] = gate.diagnosed(failed)
            found["failed"].append(port_case.id)
    against = "live R" if gate.reference.live else "the model, as there is no live R"
    notes.append(
        f"The search tried {counted(sum(found['tried'].values()), 'more sample')} in "
        f"{len(found['tried'])} of {counted(len(results), 'case')}, against {against}. "
        f"It found {counted(len(found['failed']), 'failure')}."
    )
    if found["failed"]:
        notes.append(_save(gate.port, saved))
    return found


def _can_search(gate: Gate, result: CaseVerdict) -> bool:
    if not result.passed or result.is_known_failure:
        return False
    is_random = any(outcome.comparison.is_random for outcome in result.outcomes)
    return gate.can_ask(result.port_case.case) and not is_random


def _save(port: Port, failures: failure_database.Failures) -> str:
    path = failure_database.path_for(port)
    try:
        failure_database.write(path, failures)
    except OSError as error:
        return f"Their samples could not be saved in {path}: {error.strerror}."
    return f"Their samples are in {path}, for the next run to try first."
