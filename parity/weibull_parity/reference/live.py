"""Live R, in a worker process that can be killed."""

import json
import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from ..case import EWGOF, Case
from ..child import Child, Stopped
from ..domains import Domain
from ..errors import Unavailable
from ..samples import R_DATA_SETS, Sample, pinned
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
    """Starts R at once, and raises `Unavailable` if it or a package is missing."""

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
        self.worker: Child | None = None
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
        return [*pinned().values(), *real, *generate(self._examples, self.seed)]

    def samples(self, case: Case) -> list[Sample]:
        if case.domain not in self._sets:
            self._sets[case.domain] = list(
                filter(None, map(case.domain.adapt, self._pool))
            )
        return self._sets[case.domain]

    def answers(self, case: Case, samples: Sequence[Sample]) -> list[Answer]:
        call, answers = case.call, []
        if call.isolated:
            self._stop()
        try:
            fresh = self.worker is None
            self._send(
                do="call",
                code=call.code,
                field=call.field,
                package=call.package,
                script=call.script,
                samples=[sample.packed for sample in samples],
            )
            for _ in samples:
                # Starting R is not part of the call that the timeout is for.
                value, message, seconds = self._receive(self._timeout + 5 * fresh)
                fresh = False
                self.seconds += seconds
                number = _number(value)
                message = "" if math.isfinite(number) else message or value
                answers.append(Answer(number, message))
        except Stopped as stopped:
            self._stop()
            answers.append(Answer(failure=f"The R worker {stopped}"))
        if call.isolated:
            self._stop()
        return answers

    def _send(self, **request: Any) -> None:
        if self._closed:
            raise Stopped("was closed")
        if self.worker is None:
            self.worker = Child.python(f"{__package__}.worker", {"LANGUAGE": "en"})
        self.worker.send(json.dumps(request) + "\n")

    def _receive(self, timeout: float) -> Any:
        if (worker := self.worker) is None or self._closed:
            raise Stopped("was closed")
        reply = json.loads(worker.read(timeout))
        if isinstance(reply, dict) and "failed" in reply:
            raise Stopped(f"failed: {reply['failed']}")
        return reply

    def _ask(self, **request: Any) -> Any:
        try:
            self._send(**request)
            return self._receive(_STARTUP_TIMEOUT)
        except BaseException as error:
            self.close()
            if isinstance(error, Stopped):
                raise Unavailable(f"the R worker {error}") from None
            raise

    def _stop(self) -> None:
        worker, self.worker = self.worker, None
        if worker:
            worker.close()

    def close(self) -> None:
        self._closed = True
        self._stop()
