"""Live R, in worker processes that can be killed."""

import json
import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..case import Case, RCall
from ..child import Child, Pool, Stopped
from ..domains import Reach
from ..errors import Unavailable
from ..recipes import generate
from ..samples import INVALID, REAL, Sample
from ..suite import Suite
from . import Answer, described, setup

DEFAULT_TIMEOUT = 60.0

_STARTUP_TIMEOUT = 120.0


def packages_for(cases: Iterable[Case], suite: Suite) -> set[str]:
    """The R packages that the cases' calls and the real data sets need."""
    data = {code.partition("::")[0] for code in suite.data}
    return ({case.call.package for case in cases} | data) - {""}


def _number(text: str) -> float:
    # R code may have set a locale with a decimal comma.
    return math.nan if text == "NA" else float.fromhex(text.replace(",", "."))


def _value(text: str) -> Any:
    """From "rows|numbers", in which a matrix runs column by column."""
    rows, _, numbers = text.partition("|")
    values = [_number(word) for word in numbers.split()]
    if rows:
        return [values[row :: int(rows)] for row in range(int(rows))]
    return values[0] if len(values) == 1 else values


def _answer(error: str, warning: str, *texts: str) -> Answer:
    values = tuple(map(_value, texts))
    scalar = bool(values) and isinstance(values[0], float)
    if scalar and not math.isfinite(values[0]):
        return Answer(values, warning or texts[0].lstrip("|"))
    return Answer(values, error=error)


def _described(call: RCall) -> dict[str, Any]:
    scripts = [str(script) for script in call.scripts]
    return {"code": call.code, "package": call.package, "scripts": scripts}


class LiveR:
    """Starts R at once, and raises `Unavailable` if it or a package is missing."""

    live = True
    paths: Sequence[Path] = ()
    notes: Sequence[str] = ()

    def __init__(
        self,
        suite: Suite,
        packages: Iterable[str] = (),
        examples: int = 0,
        seed: int = 0,
        timeout: float = DEFAULT_TIMEOUT,
    ):
        self.seed = seed
        self.seconds = 0.0
        self._suite, self._examples, self._timeout = suite, examples, timeout
        self._workers = Pool(f"{__package__}.worker", setup.environment())
        self._sets: dict[Reach, list[Sample]] = {}
        wanted = sorted(packages)
        try:
            self.versions = self._ask("versions", packages=[suite.package, *wanted])
        except Unavailable as error:
            raise Unavailable(setup.why_not(str(error), wanted)) from None
        if missing := [package for package in wanted if not self.versions[package]]:
            self.close()
            raise Unavailable(setup.lacks(missing))

    def describe(self) -> dict[str, Any]:
        packages = {k: v for k, v in self.versions.items() if v and k != "R"}
        return described("live", self.versions["R"], packages, self._suite.package)

    def _data(self, code: str) -> Any:
        return np.array(_value(self._ask("data", code=code)))

    @cached_property
    def _pool(self) -> list[Sample]:
        return [
            *(sample for sample in self._suite.fixed() if sample.kind != INVALID),
            *(Sample.of(code, REAL, self._data(code)) for code in self._suite.data),
            *generate(self._examples, self.seed, self._suite.sizes),
        ]

    def samples(self, case: Case) -> list[Sample]:
        if case.domain not in self._sets:
            adapted = map(case.domain.adapt, self._pool)
            self._sets[case.domain] = [s for s in adapted if s is not None]
        own = [
            Sample(name, REAL, {key: self._data(code) for key, code in inputs.items()})
            for name, inputs in case.data.items()
        ]
        return self._sets[case.domain] + own

    def answers(self, case: Case, samples: Sequence[Sample]) -> list[Answer]:
        answers: list[Answer] = []
        if not samples:
            return answers
        forked = case.call.isolated and hasattr(os, "fork")
        request = {**_described(case.call), "fields": case.fields, "forked": forked}
        try:
            with self._workers.worker(case.call.isolated and not forked) as worker:
                _send(worker, "call", samples=[s.packed for s in samples], **request)
                _receive(worker, _STARTUP_TIMEOUT)  # R and the package are loaded
                for _ in samples:
                    seconds, *texts = _receive(worker, self._timeout)
                    self.seconds += seconds
                    answers.append(_answer(*texts))
        except Stopped as stopped:
            failure = f"The R worker {stopped}"
            answers.append(Answer(failure=failure, timed_out=stopped.timed_out))
        return answers

    def variants(self, call: RCall) -> dict[str, RCall]:
        """The call with each other value of each logical or listed argument."""
        try:
            texts = self._ask("variants", **_described(call))
        except Unavailable:
            return {}
        return {a: replace(call, code=b) for a, b in zip(texts[::2], texts[1::2])}

    def _ask(self, do: str, **request: Any) -> Any:
        try:
            with self._workers.worker() as worker:
                _send(worker, do, **request)
                return _receive(worker, _STARTUP_TIMEOUT)
        except Stopped as stopped:
            raise Unavailable(f"the R worker {stopped}") from None

    def close(self) -> None:
        self._workers.close()


def _send(worker: Child, do: str, **request: Any) -> None:
    text = json.dumps({"do": do, **request})
    worker.send(text + "\n", len(request.get("samples", ())))


def _receive(worker: Child, timeout: float) -> Any:
    reply = json.loads(worker.read(timeout))
    if isinstance(reply, dict) and "failed" in reply:
        raise Stopped(f"failed: {reply['failed']}")
    return reply
