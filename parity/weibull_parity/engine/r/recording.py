"""Reads recorded answers of R, with the samples that they answer.

The file is JSON Lines: a header; the samples; the sets of them that cases share;
a line of results for each case; and last the SHA-256 of all the lines before.
"""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ..cases.case import Case
from ..cases.sample import Sample
from ..errors import Unavailable, UnsoundRecording
from ..files import parse_json
from ..old_formats import upgraded_answer, upgraded_sample
from ..suite import Suite
from ..values.codec import decode, decode_each
from ..values.result import Result, decode_result
from ..values.value import numbers_in, size_of
from .branches import Branches, decode_branches
from .package_use import PackageUse
from .reference import Noise, described, modelled
from .session import packages_to_load

FORMAT = 3

_ANEW = "run `weibull-parity record` where R is installed"
_WITHOUT_HASHES = (
    "has format 1, without the hashes of its R scripts, so a changed script would go "
    "unnoticed. Record it anew."
)
_WITHOUT_NAMES = (
    "is from an earlier release, and has no names, noise, warnings or branches. So its "
    "cases are judged by that release's rules. Record it anew."
)


@dataclass
class RecordedCase:
    """All that R said of one case. It serves as that case's session."""

    case: Case
    answers: dict[Sample, Result]
    packages: Mapping[str, str] = field(default_factory=dict)  # that ran, with versions
    has_noise: bool = False
    noises: dict[Sample, Noise] = field(default_factory=dict)  # where there is any
    repeated: dict[Sample, list[Result]] = field(default_factory=dict)
    branches: Branches | None = None
    use: PackageUse | None = None

    def results(self, samples: Sequence[Sample]) -> list[Result]:
        """On a sample that is not recorded, the model stands in for R."""
        return [self.answers.get(s) or modelled(self.case, s) for s in samples]

    def noise(self, sample: Sample, result: Result) -> Noise:
        none = tuple(np.zeros(size_of(value)) for value in result.values)
        return self.noises.get(sample, none)

    def repeats(
        self, samples: Sequence[Sample]
    ) -> Iterator[tuple[Sample, list[Result]]]:
        return (pair for pair in self.repeated.items() if pair[0] in samples)

    def close(self) -> None:
        """There is no process to stop."""


def digest(lines: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def outputs_key(case: Case) -> list[str]:
    """What R was asked for, as a recording has it."""
    return [
        f"{o.name} = {o.code}" if o.code else o.name for o in case.outputs if o.name
    ]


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
    *lines, last = text.strip().split("\n")
    if parse_json(last)["sha256"] != digest(lines):
        raise ValueError
    return list(map(parse_json, lines))


def _sample(stored: dict[str, Any], version: int, fixed: Mapping[str, Any]) -> Sample:
    """Made once, since the model keeps its work with the sample."""
    if (key := repr(fixed)) not in stored:
        now = stored if version == FORMAT else upgraded_sample(stored, fixed)
        inputs, drawn = decode_each(now["inputs"]), now.get("by_hypothesis", False)
        stored[key] = Sample(now["name"], now["kind"], inputs, drawn)
    return stored[key]


class Recording:
    """Serves the cases in one file or several. The first gives R's version."""

    live = False
    seconds = 0.0

    def __init__(self, paths: Sequence[Path], suite: Suite):
        self.paths: Sequence[Path] = paths
        self.notes: Sequence[str] = ()
        self._suite = suite
        self._lines: dict[str, dict[str, Any]] = {}
        self._cases: dict[str, RecordedCase] = {}
        self._exports: dict[str, list[str]] = {}
        self._ran: dict[str, str] = {}
        self.header, *_ = [self._open(path) for path in paths]
        self.seed: int = self.header["seed"]

    def _open(self, path: Path) -> dict[str, Any]:
        with _reading(path):
            header, *entries = _parsed(path.read_text(encoding="utf-8-sig"))
            if (version := header["format"]) not in range(1, FORMAT + 1):
                raise Unavailable(
                    f"{path} has format {version}, which needs a newer weibull-gof"
                )
            samples = {e["sample"]: e for e in entries if "sample" in e}
            sets = {e["set"]: e["samples"] for e in entries if "samples" in e}
            self._exports |= {
                e["package"]: e["exports"] for e in entries if "exports" in e
            }
            for entry in (entry for entry in entries if "case" in entry):
                members = [samples[number] for number in sets[entry["set"]]]
                line = {**entry, "set": members, "header": header, "path": path}
                self._lines.setdefault(entry["case"], line)
            if version < FORMAT:
                lacking = _WITHOUT_HASHES if version == 1 else _WITHOUT_NAMES
                self.notes = (*self.notes, f"{path.name} {lacking}")
            packages, seed = dict(header["packages"]), int(header["seed"])
            return {"r": header["r"], "packages": packages, "seed": seed}

    def describe(self) -> dict[str, Any]:
        r, others = self.header["r"], self.header["packages"]
        return described("recorded", r, self._ran, others, self._suite.package)

    def predates(self, case: Case) -> bool:
        """Whether the case is built in, and newer than an old recording."""
        versions = {line["header"]["format"] for line in self._lines.values()}
        if not self._suite.owns(case) or FORMAT in versions:
            return False
        if versions == {1}:
            return case.id not in self._lines or case.as_in_format_1() is None
        return case.id not in self._lines

    def samples(self, case: Case) -> list[Sample]:
        return list(self.recorded(case).answers)

    def session(self, case: Case) -> RecordedCase:
        recorded = self.recorded(case)
        self._ran.update(recorded.packages)
        return recorded

    def package_use(self, case: Case) -> PackageUse | None:
        return self.recorded(case).use

    def branches(self, case: Case, packages: Mapping[str, str]) -> Branches | None:
        """As recorded, if that was with these versions of the packages."""
        line = self._lines.get(case.id, {})
        is_current = all(
            line.get("packages", {}).get(k) == v for k, v in packages.items()
        )
        if "branches" in line and is_current and line["call"] == str(case.call):
            return decode_branches(line["branches"])
        return None

    def recorded(self, case: Case) -> RecordedCase:
        if case.id not in self._cases:
            if not (line := self._lines.get(case.id)):
                raise Unavailable(
                    f"the recording has no answers for {case.id}; {_ANEW}"
                )
            fixed = _check_belongs(line, case)
            with _reading(line["path"]):
                self._cases[case.id] = self._decoded(line, case, fixed)
        return self._cases[case.id]

    def _decoded(
        self, line: dict[str, Any], case: Case, fixed: Mapping[str, Any]
    ) -> RecordedCase:
        header = line["header"]
        samples = [_sample(stored, header["format"], fixed) for stored in line["set"]]
        if header["format"] < FORMAT:
            results = (decode_result(upgraded_answer(a)) for a in line["answers"])
            main = self._suite.package
            known = {**header["packages"], main: header.get(main.lower())}
            named = (name for name in packages_to_load(case) if known.get(name))
            packages = {
                name: known[name] for name in named if known[name] != header["r"]
            }
            return RecordedCase(
                case, dict(zip(samples, results, strict=True)), packages
            )
        noises = {
            samples[int(place)]: tuple(numbers_in(decode(each)) for each in stored)
            for place, stored in line.get("noise", {}).items()
        }
        repeated = {
            samples[int(place)]: list(map(decode_result, stored))
            for place, stored in line.get("repeats", {}).items()
        }
        use = None
        if "calls" in line:
            use = PackageUse(
                {name: self._exports[name] for name in case.packages}, line["calls"]
            )
        branches = decode_branches(line["branches"]) if "branches" in line else None
        answers = dict(zip(samples, map(decode_result, line["results"]), strict=True))
        return RecordedCase(
            case,
            answers,
            line["packages"],
            "noise" in line,
            noises,
            repeated,
            branches,
            use,
        )

    def close(self) -> None:
        """There is no process to stop."""


def _check_belongs(line: dict[str, Any], case: Case) -> Mapping[str, Any]:
    """Raise unless the line answers this very case. Gives the inputs that were fixed in
    its call, and are not in its samples."""
    is_format_1 = line["header"]["format"] == 1
    call, fixed = (is_format_1 and case.as_in_format_1()) or (str(case.call), {})
    recorded = line.get("call"), line.get("domain"), line.get("outputs", [])
    if recorded != (call, case.domain.key, outputs_key(case)):
        raise Unavailable(
            f"the recording has another R call or domain for {case.id}; {_ANEW}"
        )
    if not is_format_1 and line.get("scripts") != (hashes := case.call.hashes()):
        raise UnsoundRecording(
            f"The recording of {case.id} is stale: its R code in "
            f"{', '.join(hashes)} has changed since. To renew it, {_ANEW}."
        )
    return fixed
