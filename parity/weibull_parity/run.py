"""One run of the gate on the EWGoF suite, from a port and settings to the report."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from .engine import saved
from .engine.conclude import CaseResult, conclude
from .engine.errors import UsageError, nearest
from .engine.gate import Gate
from .engine.ports import Entry, Port
from .engine.reference.choose import Settings, choose
from .engine.reference.recording import Recording
from .engine.report import baseline
from .engine.report.cases import record
from .engine.report.document import Context, document
from .engine.samples import GENERATED
from .engine.text import counted
from .ewgof import papers
from .ewgof.suite import SUITE

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Comparing:
    """With an earlier report's cases, and perhaps passing all that is no worse."""

    before: baseline.Records | None = None
    regressions_only: bool = False

    def __post_init__(self) -> None:
        if self.regressions_only and self.before is None:
            raise UsageError("Checking for regressions only needs a baseline.")


def select(entries: Iterable[Entry], patterns: Sequence[str]) -> list[Entry]:
    """The entries that match any of the globs; all of them when there is none."""
    entries = list(entries)

    def matches(entry: Entry, pattern: str) -> bool:
        named = (fnmatchcase(id, pattern) for id in (entry.id, entry.case.id))
        return any(named) or SUITE.lookup(pattern) is entry.case

    for pattern in patterns:
        if not any(matches(entry, pattern) for entry in entries):
            hint = nearest(pattern, (entry.id for entry in entries))
            raise UsageError(
                f"No case matches {pattern!r}, so nothing would be checked. {hint}"
            )
    return [e for e in entries if not patterns or any(matches(e, p) for p in patterns)]


def opened(
    port: Port, entries: Sequence[Entry], settings: Settings
) -> tuple[Gate, str]:
    """The gate; and, where it fell back to the recording, why."""
    failures = saved.read(saved.path_for(port))
    cases = [entry.case for entry in entries] + papers.cases(port)
    reference, fallback = choose(port, cases, SUITE, settings)
    return Gate(port, reference, SUITE, settings, failures), fallback


def run(
    port: Port,
    entries: Sequence[Entry],
    settings: Settings,
    comparing: Comparing = Comparing(),
    progress: Progress = lambda done, total: None,
) -> tuple[dict[str, Any], float]:
    """The report, and the seconds spent inside R."""
    gate, fallback = opened(port, entries, settings)
    with gate, ThreadPoolExecutor(1) as side:
        reference = gate.reference
        notes: list[str] = []
        if isinstance(reference, Recording):
            if newer := [e for e in entries if reference.predates(e.case)]:
                notes.append(
                    f"The recording is older than {counted(len(newer), 'case')}."
                )
                entries = [entry for entry in entries if entry not in newer]
        # This and the records fill the time in which the judge waits for the workers.
        findings = side.submit(papers.findings, port, entries)
        results, cases = [], []
        for result in gate.verdicts(entries):
            results.append(gate.looked_into(result))
            cases.append(record(results[-1], port))
            progress(len(results), len(entries))
        search = None
        if settings.search:
            search = _search(gate, results, notes)
            for place, result in enumerate(results):
                if result.entry.id in search["failed"]:
                    cases[place] = record(result, port)
        published = papers.published(gate)
    notes += _on_the_reference(gate, cases)
    context = Context(
        fallback, notes, published, findings.result(), search, **vars(comparing)
    )
    return document(gate, results, cases, context), reference.seconds


def _search(gate: Gate, results: list[CaseResult], notes: list[str]) -> dict[str, Any]:
    """Search the cases that pass, and replace the result of each that then fails."""
    from .engine.search import search  # Hypothesis is slow to import

    passing = [r.entry for r in results if r.passed and not r.is_known_failure]
    found = search(gate, passing, gate.settings.search)
    path = saved.path_for(gate.port)
    kept = {id: list(samples) for id, samples in gate.saved.items()}
    for place, result in enumerate(results):
        if failure := found.failures.get(result.entry.id):
            failure = gate.shrunk(failure)
            kept.setdefault(result.entry.id, []).append(failure.facts.sample)
            failed = conclude(result.entry, [failure, *result.outcomes])
            results[place] = gate.looked_into(failed)
    against = "live R" if gate.reference.live else "the model, as there is no live R"
    notes.append(
        f"The search tried {counted(sum(found.tried.values()), 'more sample')} in "
        f"{len(found.tried)} of {counted(len(results), 'case')}, against {against}. "
        f"It found {counted(len(found.failures), 'failure')}."
    )
    if found.failures:
        try:
            saved.write(path, kept)
            notes.append(f"Their samples are in {path}, for the next run to try first.")
        except OSError as error:
            notes.append(
                f"Their samples could not be saved in {path}: {error.strerror}."
            )
    return {"tried": found.tried, "failed": list(found.failures)}


def _on_the_reference(gate: Gate, cases: list[dict[str, Any]]) -> list[str]:
    settings, reference = gate.settings, gate.reference
    if reference.live:
        return []
    notes = []
    if settings.seed not in (0, reference.seed):
        notes.append(
            f"Seed {settings.seed} was not used: the samples are the recording's."
        )
    held = (reference.samples(gate.port.entries[case["id"]].case) for case in cases)
    most = max(sum(sample.kind in GENERATED for sample in some) for some in held)
    if (settings.examples or 0) > 1.5 * most:  # a domain leaves some out anyway
        notes.append(f"The recording holds fewer than {settings.examples} samples.")
    if count := sum(case["modelled"] for case in cases):
        notes.append(
            f"Without live R, {counted(count, 'comparison')} on samples that are not "
            "recorded had the model stand in for R."
        )
    extra = settings.data or gate.saved
    unmodelled = sum(not gate.port.entries[case["id"]].case.model for case in cases)
    if extra and unmodelled:
        notes.append(
            f"{counted(unmodelled, 'case')} with no model had only recorded samples."
        )
    return notes
