"""Checks that live R still gives the answers of a recording."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..cases.case import Case
from ..cases.sample import Sample
from ..judge.difference import difference
from ..settings import Settings
from ..suite import Suite
from ..values.result import Result
from ..values.value import numbers_in
from .live import LiveR
from .record import Advance, asked
from .recording import RecordedCase, Recording


class Replay(NamedTuple):
    r: str  # the words for live R
    answers: int
    disagreements: list[str]


def verify(
    cases: Sequence[Case],
    suite: Suite,
    settings: Settings,
    path: Path,
    advance: Advance,
) -> Replay:
    recording = Recording([path], suite)
    wanted = {c: recording.samples(c) for c in cases if not recording.predates(c)}
    count, disagreements = 0, []
    with closing(LiveR(suite, cases, settings)) as r:
        for now in asked(r, wanted, settings.jobs, advance, answers_only=True):
            before = recording.recorded(now.case)
            count += len(now.answers)
            disagreements += [
                f"{now.case.id} on {sample.name}: recorded "
                f"{_shown(before.answers[sample])}, live {_shown(result)}"
                for sample, result in now.answers.items()
                if not _is_the_same(before, sample, result)
            ]
    return Replay(r.describe()["words"], count, disagreements)


def _numbers(result: Result) -> list[float]:
    return [x for value in result.values for x in numbers_in(value).tolist()]


def _is_the_same(recorded: RecordedCase, sample: Sample, new: Result) -> bool:
    case, old = recorded.case, recorded.answers[sample]
    if not (old.values and new.values):  # an error, on one side at least
        return not np.isfinite(_numbers(old) + _numbers(new)).any()
    compared = zip(case.compared, new.values, old.values, recorded.noise(sample, old))
    return all(
        difference(now, before, output, case.tolerance_of(output), noise=noise).agrees
        for output, now, before, noise in compared
    )


def _shown(result: Result) -> str:
    return result.error or ", ".join(map(str, _numbers(result)[:4]))
