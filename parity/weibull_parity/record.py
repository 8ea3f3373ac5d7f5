"""Writes a recording from live R, and checks that one still agrees with it."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from pathlib import Path

from .case import Case
from .errors import Unavailable
from .reference import Answer, recording
from .reference.choose import Settings, live, samples_for
from .reference.live import LiveR
from .samples import Sample


def _answers(r: LiveR, case: Case, samples: list[Sample]) -> list[Answer]:
    answers = r.answers(case, samples)
    if answers and answers[-1].failure:
        raise Unavailable(f"{case.id}: {answers[-1].failure}. Nothing was written.")
    return answers


def record(
    cases: Sequence[Case], settings: Settings, path: Path, advance: Callable[[], None]
) -> dict:
    """Write the recording, and return the versions that it is stamped with."""

    def recorded(r: LiveR) -> Iterator[recording.Recorded]:
        for case in cases:
            samples = samples_for(case, r, settings)
            answers = _answers(r, case, samples)
            if not any(math.isfinite(answer.value) for answer in answers):
                why = answers[0].message if answers else "no sample lies in its domain"
                raise Unavailable(f"{case.id}: R gave no number ({why}).")
            yield case, samples, answers
            advance()

    with closing(live(cases, settings)) as r:
        versions = r.describe()
        header = {key: versions[key] for key in ("r", "ewgof", "packages")}
        recording.write(path, {**header, "seed": settings.seed}, recorded(r))
    return versions


def verify(
    cases: Sequence[Case], settings: Settings, path: Path, advance: Callable[[], None]
) -> tuple[dict, int, list[str]]:
    """Live R's versions, the number of answers replayed, and those that differ."""
    recorded = recording.Recording([path])
    count, disagreements = 0, []
    with closing(live(cases, settings)) as r:
        for case in cases:
            samples = recorded.samples(case)
            pairs = zip(
                samples, recorded.answers(case, samples), _answers(r, case, samples)
            )
            disagreements += [
                f"{case.id} on {sample.name}: recorded {old.value}, live {new.value}"
                for sample, old, new in pairs
                if not case.tolerance.agrees(new.value, old.value)
                and not (math.isnan(old.value) and math.isnan(new.value))
            ]
            count += len(samples)
            advance()
        return r.describe(), count, disagreements
