"""Recorded R answers, with the samples that they answer.

The file is JSON Lines: a header; the samples; the sets of them that cases share;
a line of answers for each case; and last the SHA-256 of all the lines before.
"""

import hashlib
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..case import Case
from ..errors import Unavailable, UnsoundRecording
from ..files import parse_json, write_together
from ..samples import Sample
from ..suite import Suite
from . import Answer, described, modelled

FORMAT = 2

Recorded = tuple[Case, list[Sample], list[Answer]]

_ANEW = "run `weibull-parity record` where R is installed"
_WITHOUT_HASHES = (
    "has format 1, without the hashes of its R scripts, so a changed script would go "
    "unnoticed. Record it anew."
)


def _digest(lines: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def _written(value: Any) -> Any:
    """Strict JSON has no NaN or Infinity, so those are strings."""
    if isinstance(value, (list, tuple)):
        return [_written(item) for item in value]
    return value if math.isfinite(value) else str(value)


def _restored(value: Any) -> Any:
    return [_restored(v) for v in value] if isinstance(value, list) else float(value)


def _stored(answer: Answer) -> Any:
    """A lone finite number is itself, and anything else an object."""
    if len(answer.values) == 1 and math.isfinite(answer.value):
        return answer.value
    said = {"message": answer.message, "error": answer.error}
    return {"values": _written(answer.values), **{k: v for k, v in said.items() if v}}


def _answer(stored: Any) -> Answer:
    if isinstance(stored, dict):
        values = tuple(_restored(stored["values"]))
        return Answer(values, stored.get("message", ""), stored.get("error", ""))
    if isinstance(stored, list):  # format 1: a value that is not finite, and why
        if (error := stored[1].removeprefix("error: ")) != stored[1]:
            return Answer(error=error)
        return Answer((float(stored[0]),), stored[1])
    return Answer((float(stored),))


def _entries(header: dict[str, Any], cases: Iterable[Recorded]) -> Iterator[dict]:
    yield {"format": FORMAT, **header}
    numbers: dict[str, int] = {}
    sets: dict[tuple[int, ...], int] = {}
    for case, samples, answers in cases:
        members = []
        for sample in samples:
            if (key := repr((sample.name, sample.kind, sample.packed))) not in numbers:
                numbers[key] = len(numbers)
                named = {"name": sample.name, "kind": sample.kind}
                yield {"sample": numbers[key], **named, "inputs": sample.plain()}
            members.append(numbers[key])
        if tuple(members) not in sets:
            sets[tuple(members)] = len(sets)
            yield {"set": len(sets) - 1, "samples": members}
        yield {
            "case": case.id,
            "call": str(case.call),
            "outputs": case.outputs,
            "scripts": case.call.hashes(),
            "domain": case.domain.key,
            "set": sets[tuple(members)],
            "answers": list(map(_stored, answers)),
        }


def write(path: Path, header: dict[str, Any], cases: Iterable[Recorded]) -> None:
    lines = [json.dumps(e, separators=(",", ":")) for e in _entries(header, cases)]
    lines.append(json.dumps({"sha256": _digest(lines)}))
    path.parent.mkdir(parents=True, exist_ok=True)
    write_together({path: "\n".join(lines) + "\n"})


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Unavailable(
            f"the recording {path} cannot be read ({error.strerror}); "
            "`weibull-parity record` writes it"
        ) from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise UnsoundRecording(
            f"The recording {path} was altered or cut short: it is not as "
            "`weibull-parity record` wrote it. Restore it, or record it anew."
        ) from None


@lru_cache(maxsize=4)
def _parsed(text: str) -> list[Any]:
    """Kept, with the model's work on its samples: a test suite opens the same
    recording for each of its assertions."""
    *lines, last = text.strip().splitlines()
    if parse_json(last)["sha256"] != _digest(lines):
        raise ValueError
    return list(map(parse_json, lines))


def _sample(stored: dict[str, Any], fixed: Mapping[str, int]) -> Sample:
    """Made once, since the model keeps its work with the sample. In format 1 a sample
    is only x, and the other inputs were `fixed` in the call."""
    if (key := repr(fixed)) not in stored:
        inputs = stored.get("inputs") or {"x": stored["values"], **fixed}
        stored[key] = Sample.from_plain(stored["name"], stored["kind"], inputs)
    return stored[key]


class Recording:
    """Serves the cases in one file or several. The first gives the versions.

    On a sample that it does not hold, the model stands in for R.
    """

    live = False
    seconds = 0.0

    def __init__(self, paths: Sequence[Path], suite: Suite):
        self.paths: Sequence[Path] = paths
        self.notes: Sequence[str] = ()
        self._suite = suite
        self._lines: dict[str, dict[str, Any]] = {}
        self._answers: dict[str, dict[Sample, Answer]] = {}
        self._described, self.seed = [self._open(path) for path in paths][0]

    def _open(self, path: Path) -> tuple[dict[str, Any], int]:
        with _reading(path):
            header, *entries = _parsed(path.read_text(encoding="utf-8-sig"))
            if (version := header["format"]) not in (1, FORMAT):
                raise Unavailable(
                    f"{path} has format {version}, which needs a newer weibull-gof"
                )
            samples = {e["sample"]: e for e in entries if "sample" in e}
            sets = {e["set"]: e["samples"] for e in entries if "samples" in e}
            for entry in (entry for entry in entries if "case" in entry):
                members = [samples[number] for number in sets[entry["set"]]]
                line = {**entry, "set": members, "format": version, "path": path}
                self._lines.setdefault(entry["case"], line)
            if version == 1:
                self.notes = (*self.notes, f"{path.name} {_WITHOUT_HASHES}")
            main = self._suite.package
            packages = {**header["packages"], main: header[main.lower()]}
            return described("recorded", header["r"], packages, main), int(
                header["seed"]
            )

    def describe(self) -> dict[str, Any]:
        return self._described

    def predates(self, case: Case) -> bool:
        """Whether the case is built in, and newer than this recording's format."""
        old = all(line["format"] == 1 for line in self._lines.values())
        return old and self._suite.owns(case) and case.as_in_format_1() is None

    def _recorded(self, case: Case) -> dict[Sample, Answer]:
        if case.id in self._answers:
            return self._answers[case.id]
        if not (line := self._lines.get(case.id)):
            raise Unavailable(f"the recording has no answers for {case.id}; {_ANEW}")
        old = line["format"] == 1
        call, fixed = (old and case.as_in_format_1()) or (str(case.call), {})
        wanted: dict[str, Any] = {"call": call, "domain": case.domain.key}
        wanted |= {} if old and not case.outputs else {"outputs": list(case.outputs)}
        if any(line.get(key) != value for key, value in wanted.items()):
            raise Unavailable(
                f"the recording has another R call or domain for {case.id}; {_ANEW}"
            )
        if not old and line.get("scripts") != (hashes := case.call.hashes()):
            raise UnsoundRecording(
                f"The recording of {case.id} is stale: its R code in "
                f"{', '.join(hashes)} has changed since. To renew it, {_ANEW}."
            )
        with _reading(line["path"]):
            samples = (_sample(stored, fixed) for stored in line["set"])
            found = dict(zip(samples, map(_answer, line["answers"]), strict=True))
        return self._answers.setdefault(case.id, found)

    def samples(self, case: Case) -> list[Sample]:
        return list(self._recorded(case))

    def answers(self, case: Case, samples: Sequence[Sample]) -> list[Answer]:
        recorded = self._recorded(case)
        return [recorded.get(sample) or modelled(case, sample) for sample in samples]

    def close(self) -> None:
        """There is no process to stop."""
