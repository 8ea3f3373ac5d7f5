"""Writes a recording from live R."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..cases.case import Case
from ..cases.sample import Sample
from ..errors import Unavailable, UsageError
from ..files import write_together
from ..generate.sampling import chosen
from ..settings import Settings
from ..suite import Suite
from ..values.codec import encode
from ..values.result import Result, encode_result
from ..values.value import from_numbers, vectors_in
from .batches import MAIN, batches_of, check_names
from .branches import encode_branches
from .live import LiveR
from .recording import FORMAT, RecordedCase, Recording, digest, outputs_key
from .session import LiveSession

_MOST_TRACED, _LONGEST_TRACED = 60, 210  # samples of a built-in case, and their values

Advance = Callable[[], None]


def record(
    cases: Sequence[Case],
    suite: Suite,
    settings: Settings,
    path: Path,
    advance: Advance,
    kept: Sequence[Case] = (),
) -> str:
    """Write the recording, and return the words for its R.

    `kept` are all the cases of the file that is there, in order, if those that are not
    asked anew are to stay.
    """
    with closing(LiveR(suite, [*cases, *kept], settings)) as r:
        wanted = {
            case: chosen(case, r.samples(case), settings.examples) for case in cases
        }
        found = list(asked(r, wanted, settings.jobs, advance))
    for recorded in found:
        _check_has_answers(recorded)
    header = {"r": r.versions["R"], "packages": r.others, "seed": settings.seed}
    if kept:
        found = _among(found, kept, Recording([path], suite), header)
    write(path, header, found)
    return r.describe()["words"]


def asked(
    r: LiveR,
    wanted: Mapping[Case, list[Sample]],
    jobs: int,
    advance: Advance,
    answers_only: bool = False,
) -> Iterator[RecordedCase]:
    def ask(case: Case) -> RecordedCase:
        with closing(r.session(case)) as session:
            recorded = RecordedCase(case, _answers(session, wanted[case]))
        if not answers_only:
            recorded.branches, aimed = r.follow(case, _to_trace(recorded))
            if case.user_defined:
                recorded.use = r.package_use(case)
                with closing(r.session(case)) as session:
                    recorded.answers |= _answers(session, list(aimed))
                    _look_closer(session, recorded)
        return replace(recorded, packages=r.packages_of[case.id])

    threads = ThreadPoolExecutor(jobs)
    try:
        for recorded in threads.map(ask, wanted):
            yield recorded
            advance()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


def _answers(session: LiveSession, samples: list[Sample]) -> dict[Sample, Result]:
    """A sample that is not a main one is left out if R crashes on it."""
    found: dict[Sample, Result] = {}
    for batch, members in batches_of(samples).items():
        results = session.results(members)
        if batch == MAIN and (crash := results[-1].crash):
            raise Unavailable(f"{session.case.id}: {crash}. Nothing was written.")
        found |= {s: result for s, result in zip(members, results) if not result.crash}
    return {sample: found[sample] for sample in samples if sample in found}


def _to_trace(recorded: RecordedCase) -> dict[Sample, Result]:
    """A built-in case has hundreds of slow calls, so some of the short ones serve."""
    if recorded.case.user_defined:
        return recorded.answers
    short = [
        pair for pair in recorded.answers.items() if len(pair[0]) <= _LONGEST_TRACED
    ]
    return dict(short[: 1 if recorded.case.simulated else _MOST_TRACED])


def _look_closer(session: LiveSession, recorded: RecordedCase) -> None:
    """A live run asks these only where the port differs, and here it is not known."""
    answered = {s: result for s, result in recorded.answers.items() if result.values}
    recorded.has_noise = True
    for sample, result in answered.items():
        if not result.random:
            noise = session.noise(sample, result)
            if any(np.any(each) for each in noise):
                recorded.noises[sample] = noise
    random = [sample for sample, result in answered.items() if result.random]
    recorded.repeated = dict(session.repeats(random))


def _check_has_answers(recorded: RecordedCase) -> None:
    results = list(recorded.answers.values())
    check_names(recorded.case, results)
    vectors = (v for result in results for x in result.values for v in vectors_in(x))
    if not any(v.is_text or np.isfinite(v.floats()).any() for v in vectors):
        why = (results[0].error or "none is finite") if results else "it has no sample"
        raise Unavailable(f"{recorded.case.id}: R gave no number ({why}).")


def _among(
    new: list[RecordedCase],
    cases: Sequence[Case],
    old: Recording,
    header: dict[str, Any],
) -> list[RecordedCase]:
    asked = {recorded.case: recorded for recorded in new}
    found = [asked.get(case) or old.recorded(case) for case in cases]
    versions = {pair for recorded in found for pair in recorded.packages.items()}
    versions |= {*header["packages"].items(), *old.header["packages"].items()}
    same = all(header[key] == old.header[key] for key in ("r", "seed"))
    if not same or len(dict(versions)) < len(versions) or old.notes:
        raise UsageError(
            "The recording has other versions or another seed: record all of it anew."
        )
    return found


def write(path: Path, header: dict[str, Any], cases: Iterable[RecordedCase]) -> None:
    lines = [json.dumps(e, separators=(",", ":")) for e in _entries(header, cases)]
    lines.append(json.dumps({"sha256": digest(lines)}))
    path.parent.mkdir(parents=True, exist_ok=True)
    write_together({path: "\n".join(lines) + "\n"})


def _entries(header: dict[str, Any], cases: Iterable[RecordedCase]) -> Iterator[dict]:
    yield {"format": FORMAT, **header}
    numbers: dict[tuple[str, ...], int] = {}
    sets: dict[tuple[int, ...], int] = {}
    listed: set[str] = set()
    for recorded in cases:
        for package, exports in recorded.use.exports.items() if recorded.use else ():
            if package not in listed:
                listed.add(package)
                yield {"package": package, "exports": exports}
        members = []
        for sample in recorded.answers:
            if (key := (sample.name, sample.kind, sample.encoded)) not in numbers:
                numbers[key] = len(numbers)
                yield {"sample": numbers[key], **_stored_sample(sample)}
            members.append(numbers[key])
        if tuple(members) not in sets:
            sets[tuple(members)] = len(sets)
            yield {"set": len(sets) - 1, "samples": members}
        yield _stored_case(recorded, sets[tuple(members)])


def _stored_sample(sample: Sample) -> dict[str, Any]:
    stored: dict[str, Any] = {"name": sample.name, "kind": sample.kind}
    if sample.by_hypothesis:
        stored["by_hypothesis"] = True
    return {**stored, "inputs": json.loads(sample.encoded)}


def _stored_case(recorded: RecordedCase, set_number: int) -> dict[str, Any]:
    case = recorded.case
    places = {sample: place for place, sample in enumerate(recorded.answers)}
    stored = {
        "case": case.id,
        "call": str(case.call),
        "outputs": outputs_key(case),
        "scripts": case.call.hashes(),
        "domain": case.domain.key,
        "packages": recorded.packages,
        "set": set_number,
        "results": _stored_results(recorded.answers.values()),
    }
    if recorded.use:
        stored["calls"] = recorded.use.calls
    if recorded.branches:
        stored["branches"] = encode_branches(recorded.branches)
    if recorded.has_noise:
        stored["noise"] = {
            places[sample]: [encode(from_numbers(each)) for each in noise]
            for sample, noise in recorded.noises.items()
        }
    if recorded.repeated:
        stored["repeats"] = {
            places[sample]: _stored_results(results)
            for sample, results in recorded.repeated.items()
        }
    return stored


def _stored_results(results: Iterable[Result]) -> list[Any]:
    return [encode_result(replace(result, seconds=0.0)) for result in results]
