"""Recorded R answers, with the samples that they answer.

The file is JSON Lines: a header; the samples; the sets of them that cases share;
a line of answers for each case; and last the SHA-256 of all the lines before.
"""

import hashlib
import json
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from weibull_gof._atomic import write_atomically

from ..case import Case
from ..errors import AlteredRecording, Unavailable
from ..samples import Sample
from . import Answer

FORMAT = 1

Recorded = tuple[Case, list[Sample], list[Answer]]


def _digest(lines: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def _entries(header: dict[str, Any], cases: Iterable[Recorded]) -> Iterator[dict]:
    yield {"format": FORMAT, **header}
    numbers: dict[tuple, int] = {}
    sets: dict[tuple[int, ...], int] = {}
    for case, samples, answers in cases:
        keys = [(sample.name, sample.kind, sample.values) for sample in samples]
        for key in keys:
            if key not in numbers:
                numbers[key] = len(numbers)
                yield dict(
                    zip(("sample", "name", "kind", "values"), (numbers[key], *key))
                )
        members = tuple(numbers[key] for key in keys)
        if members not in sets:
            sets[members] = len(sets)
            yield {"set": sets[members], "samples": members}
        yield {
            "case": case.id,
            "call": str(case.call),
            "domain": case.domain.key,
            "set": sets[members],
            "answers": [
                a.value if math.isfinite(a.value) else [str(a.value), a.message]
                for a in answers
            ],
        }


def write(path: Path, header: dict[str, Any], cases: Iterable[Recorded]) -> None:
    lines = [json.dumps(e, separators=(",", ":")) for e in _entries(header, cases)]
    lines.append(json.dumps({"sha256": _digest(lines)}))
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, "\n".join(lines) + "\n")


def _read(path: Path) -> list[dict[str, Any]]:
    altered = AlteredRecording(
        f"The recording {path} was altered or cut short: its content does not match "
        "its checksum. Restore it, or write it anew with `weibull-parity record`."
    )
    try:
        *lines, last = path.read_text(encoding="utf-8-sig").strip().splitlines()
        if json.loads(last)["sha256"] != _digest(lines):
            raise altered
        entries = [json.loads(line) for line in lines]
        version = entries[0]["format"]
    except OSError as error:
        raise Unavailable(
            f"the recording {path} cannot be read ({error.strerror}); "
            "`weibull-parity record` writes it"
        ) from None
    except (ValueError, LookupError, TypeError):
        raise altered from None
    if version != FORMAT:
        raise Unavailable(
            f"{path} has format {version}, which needs a newer weibull-gof"
        )
    return entries


class Recording:
    """Serves the cases in one file or several. The first gives the versions."""

    live = False

    def __init__(self, paths: Sequence[Path]):
        self.paths = list(paths)
        self._cases: dict[str, dict[str, Any]] = {}
        self._header = [self._load(path) for path in paths][0]
        self.seed = self._header["seed"]

    def _load(self, path: Path) -> dict[str, Any]:
        header, *entries = _read(path)
        samples: dict[int, Sample] = {}
        sets: dict[int, list[Sample]] = {}
        for entry in entries:
            if "sample" in entry:
                sample = Sample(entry["name"], entry["kind"], tuple(entry["values"]))
                samples[entry["sample"]] = sample
            elif "case" in entry:
                self._cases.setdefault(
                    entry["case"], {**entry, "set": sets[entry["set"]]}
                )
            else:
                sets[entry["set"]] = [samples[number] for number in entry["samples"]]
        return header

    def describe(self) -> dict[str, Any]:
        versions = {key: self._header[key] for key in ("r", "ewgof", "packages")}
        return {"kind": "recorded", **versions}

    def _entry(self, case: Case) -> dict[str, Any]:
        entry = self._cases.get(case.id, {})
        if (entry.get("call"), entry.get("domain")) != (
            str(case.call),
            case.domain.key,
        ):
            problem = "another R call or domain for" if entry else "no answers for"
            raise Unavailable(
                f"the recording has {problem} {case.id}; run `weibull-parity record` "
                "where R is installed"
            )
        return entry

    def samples(self, case: Case) -> list[Sample]:
        return self._entry(case)["set"]

    def answers(self, case: Case, samples: Sequence[Sample]) -> list[Answer]:
        entry = self._entry(case)
        recorded = dict(zip(entry["set"], entry["answers"]))
        return [_answer(recorded[sample]) for sample in samples]

    def close(self) -> None:
        """There is no process to stop."""


def _answer(recorded: Any) -> Answer:
    if isinstance(recorded, list):
        return Answer(float(recorded[0]), recorded[1])
    return Answer(float(recorded))
