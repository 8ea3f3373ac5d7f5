"""Live R, in worker processes that can be killed."""

import json
import math
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from ..case import EWGOF, Case
from ..child import Child, Stopped
from ..domains import Domain
from ..errors import Unavailable
from ..samples import R_DATA_SETS, Sample, pinned, stress
from . import Answer

DEFAULT_TIMEOUT = 60.0

_STARTUP_TIMEOUT = 120.0
_DATA_PACKAGES = {code.partition("::")[0] for code in R_DATA_SETS}


def packages_for(cases: Iterable[Case]) -> set[str]:
    """The R packages that the cases' calls and the real data sets need."""
    return ({case.call.package for case in cases} | _DATA_PACKAGES) - {""}


def _number(text: str) -> float:
    return math.nan if text == "NA" else float.fromhex(text)


class LiveR:
    """Starts R at once, and raises `Unavailable` if it or a package is missing.

    Each thread that asks for answers at the same time gets a worker of its own.
    """

    live = True

    def __init__(
        self,
        packages: Iterable[str],
        examples: int = 0,
        seed: int = 0,
        timeout: float = DEFAULT_TIMEOUT,
    ):
        self.seed = seed
        self.seconds = 0.0  # spent inside R
        self._started: list[Child] = []
        self._idle: list[Child] = []
        self._lock = threading.Lock()
        self._examples, self._timeout = examples, timeout
        self._closed = False
        self._sets: dict[Domain, list[Sample]] = {}
        wanted = sorted(packages)
        self.versions = self._ask(do="versions", packages=sorted({*wanted, EWGOF}))
        if missing := [package for package in wanted if not self.versions[package]]:
            self.close()
            names = ", ".join(f'"{package}"' for package in missing)
            raise Unavailable(f"R lacks a package: run install.packages(c({names}))")

    def describe(self) -> dict[str, Any]:
        packages = {k: v for k, v in self.versions.items() if v and k != "R"}
        return {
            "kind": "live",
            "r": self.versions["R"],
            "ewgof": packages.pop(EWGOF, None),
            "packages": packages,
        }

    @cached_property
    def _pool(self) -> list[Sample]:
        from ..generate import generate  # Hypothesis is slow to import

        real = [
            Sample.of(code, "real", list(map(_number, self._ask(do="data", code=code))))
            for code in R_DATA_SETS
        ]
        return [
            *pinned().values(),
            *stress(),
            *real,
            *generate(self._examples, self.seed),
        ]

    def samples(self, case: Case) -> list[Sample]:
        if case.domain not in self._sets:
            self._sets[case.domain] = list(
                filter(None, map(case.domain.adapt, self._pool))
            )
        return self._sets[case.domain]

    def answers(self, case: Case, samples: Sequence[Sample]) -> list[Answer]:
        call, answers = case.call, []
        request = {
            key: getattr(call, key) for key in ("code", "field", "package", "script")
        }
        try:
            with self._worker(call.isolated) as worker:
                packed = [sample.packed for sample in samples]
                worker.send(
                    json.dumps({"do": "call", **request, "samples": packed}) + "\n"
                )
                _receive(worker, _STARTUP_TIMEOUT)  # R and the package are loaded
                for _ in samples:
                    value, message, seconds = _receive(worker, self._timeout)
                    self.seconds += seconds
                    number = _number(value)
                    message = "" if math.isfinite(number) else message or value
                    answers.append(Answer(number, message))
        except Stopped as stopped:
            answers.append(Answer(failure=f"The R worker {stopped}"))
        return answers

    @contextmanager
    def _worker(self, isolated: bool = False) -> Iterator[Child]:
        """An idle worker or a new one. It is used again only if all went well."""
        with self._lock:
            if self._closed:
                raise Stopped("was closed")
            if self._idle and not isolated:
                worker = self._idle.pop()
            else:
                worker = Child.python(f"{__package__}.worker", {"LANGUAGE": "en"})
                self._started.append(worker)
        try:
            yield worker
        except BaseException:
            worker.close()
            raise
        if isolated:
            worker.close()
        else:
            self._idle.append(worker)

    def _ask(self, **request: Any) -> Any:
        try:
            with self._worker() as worker:
                worker.send(json.dumps(request) + "\n")
                return _receive(worker, _STARTUP_TIMEOUT)
        except Stopped as stopped:
            raise Unavailable(f"the R worker {stopped}") from None

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker in self._started:
            worker.close()


def _receive(worker: Child, timeout: float) -> Any:
    reply = json.loads(worker.read(timeout))
    if isinstance(reply, dict) and "failed" in reply:
        raise Stopped(f"failed: {reply['failed']}")
    return reply
