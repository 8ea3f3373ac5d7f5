"""Writes a recording from live R, and checks that one still agrees with it."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from ..case import Case
from ..errors import Unavailable, UsageError
from ..samples import LONG, Sample
from ..suite import Suite
from . import Answer, recording
from .choose import Settings, live, samples_for
from .live import LiveR

Advance = Callable[[], None]


def _asked(
    r: LiveR, wanted: dict[Case, list[Sample]], advance: Advance
) -> Iterator[recording.Recorded]:
    def ask(case: Case) -> recording.Recorded:
        samples = sorted(wanted[case], key=lambda sample: sample.kind == LONG)
        answers = dict(zip(samples, r.answers(case, samples)))
        for sample, answer in answers.items():
            if answer.failure and not (answer.timed_out and sample.kind == LONG):
                raise Unavailable(f"{case.id}: {answer.failure}. Nothing was written.")
        kept = [s for s in wanted[case] if s in answers and not answers[s].failure]
        return case, kept, [answers[sample] for sample in kept]

    threads = ThreadPoolExecutor(2)
    try:
        for recorded in threads.map(ask, wanted):
            yield recorded
            advance()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


def _numbers(answer: Answer) -> list[float]:
    return [x for value in answer.values for x in np.ravel(value).tolist()]


def record(
    cases: Sequence[Case],
    suite: Suite,
    settings: Settings,
    path: Path,
    go: Advance,
    kept: Sequence[Case] = (),
) -> dict[str, Any]:
    """Write the recording, and return the versions that it is stamped with.

    `kept` are all the cases of the file that is there, in order, if those that are not
    asked anew are to stay.
    """
    with closing(live([*cases, *kept], suite, settings)) as r:
        wanted = {case: samples_for(case, r, settings) for case in cases}
        found = list(_asked(r, wanted, go))
    for case, _, answers in found:
        if not any(math.isfinite(x) for answer in answers for x in _numbers(answer)):
            first = answers[0] if answers else Answer(message="it has no sample")
            why = first.error or first.message
            raise Unavailable(f"{case.id}: R gave no number ({why}).")
    versions = r.describe()
    if kept:
        found = _among(found, kept, recording.Recording([path], suite), r)
    header = {key: versions[key] for key in ("r", suite.package.lower(), "packages")}
    recording.write(path, {**header, "seed": settings.seed}, found)
    return versions


def _among(
    new: list[recording.Recorded],
    cases: Sequence[Case],
    old: recording.Recording,
    r: LiveR,
) -> list[recording.Recorded]:
    before, now = old.describe(), r.describe()
    same = all(before[key] == now[key] for key in now.keys() - {"kind", "words"})
    if not same or old.seed != r.seed or old.notes:
        raise UsageError(
            "The recording has other versions or another seed: record all of it anew."
        )
    asked = {recorded[0]: recorded for recorded in new}
    return [
        asked.get(case)
        or (case, old.samples(case), old.answers(case, old.samples(case)))
        for case in cases
    ]


def _same(case: Case, old: Answer, new: Answer) -> bool:
    before, after = _numbers(old), _numbers(new)
    if not (before and after):  # an error, on one side at least
        return not any(map(math.isfinite, before + after))
    return len(before) == len(after) and all(
        case.tolerance.agrees(b, a) or math.isnan(a) and math.isnan(b)
        for a, b in zip(before, after)
    )


def verify(
    cases: Sequence[Case], suite: Suite, settings: Settings, path: Path, go: Advance
) -> tuple[dict[str, Any], int, list[str]]:
    """Live R's versions, the number of answers replayed, and those that differ."""
    recorded = recording.Recording([path], suite)
    wanted = {c: recorded.samples(c) for c in cases if not recorded.predates(c)}
    count, disagreements = 0, []
    with closing(live(cases, suite, settings)) as r:
        for case, samples, answers in _asked(r, wanted, go):
            count += len(samples)
            disagreements += [
                f"{case.id} on {sample.name}: "
                f"recorded {_shown(old)}, live {_shown(new)}"
                for sample, old, new in zip(
                    samples, recorded.answers(case, samples), answers
                )
                if not _same(case, old, new)
            ]
    return r.describe(), count, disagreements


def _shown(answer: Answer) -> str:
    return answer.error or ", ".join(map(str, _numbers(answer)[:4]))
