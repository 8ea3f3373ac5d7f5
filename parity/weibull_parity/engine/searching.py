"""`--search`: more samples for the cases that pass, until the time is up."""

import time
from contextlib import closing
from itertools import count

from .cases.port import Port
from .gate import Gate
from .generate import failure_database
from .judge.case_verdict import CaseVerdict, case_verdict
from .judge.rules import MISMATCH, Outcome, having, judge, samples_of
from .report.types import SearchRow
from .sides import with_short_timeout
from .text import counted

_SHARE_FOR_AIMING = 1 / 3  # of a case's time; Hypothesis gets the rest


def search_further(
    gate: Gate, results: list[CaseVerdict], notes: list[str]
) -> SearchRow:
    """Each case gets an even share of the time. The result of one that then fails is
    replaced."""
    end = time.monotonic() + gate.settings.search
    places = [k for k, result in enumerate(results) if _can_search(gate, result)]
    saved = {id: list(samples) for id, samples in gate.earlier_failures.items()}
    found: SearchRow = {"tried": {}, "failed": []}
    for turn, place in enumerate(places):
        port_case = results[place].port_case
        seconds = (end - time.monotonic()) / (len(places) - turn)
        tried, failure = _search(gate, results[place], seconds, turn)
        if tried:
            found["tried"][port_case.id] = tried
        if failure:
            failure = gate.shrunk(failure)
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


def _search(
    gate: Gate, result: CaseVerdict, seconds: float, turn: int
) -> tuple[int, Outcome | None]:
    """The number of samples that were tried, and the one that failed."""
    from .generate.search import Search  # Hypothesis is slow to import

    port_case, start = with_short_timeout(result.port_case), time.monotonic()
    aimed = _aimed(gate, result, start + _SHARE_FOR_AIMING * seconds)
    if failures := having(MISMATCH, aimed):
        return len(samples_of(aimed)), failures[0]
    with closing(gate.sides(port_case)) as sides:
        search = Search(gate.space(port_case.case), port_case.extremes, sides.outcomes)
        search.run(
            start + seconds - time.monotonic(),
            gate.settings.seed * 2**32 + turn * 2**16,
        )
    return len(samples_of(aimed)) + search.tried, search.failure


def _aimed(gate: Gate, result: CaseVerdict, end: float) -> list[Outcome]:
    """Aim at R's branches again and again, each time with other random steps."""
    if not (gate.reference.live and result.port_case.case.user_defined):
        return []
    comparisons = [outcome.comparison for outcome in result.outcomes]
    found: list[Outcome] = []
    for turn in count(1):
        if time.monotonic() > end or having(MISMATCH, found):
            break
        new = gate.aimed(result.port_case, comparisons, turn)
        branches = gate.branches.get(result.port_case.id)
        if not (new or branches and any(b.depends_on_data for b in branches.unreached)):
            break
        comparisons += new
        found += map(judge, new)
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
