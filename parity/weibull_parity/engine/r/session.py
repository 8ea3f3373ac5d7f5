"""One case in live R, in a process that no other case has touched."""

import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..cases.case import Case, packages_named_in
from ..cases.port import heading
from ..cases.sample import Sample
from ..errors import UsageError
from ..files import read_script
from ..process.child import Child, Stopped
from ..process.pool import Pool
from ..values.codec import decode, encode
from ..values.result import MOST_NUMBERS, Result, decode_result
from ..values.value import Value
from . import noise, repeats
from .reference import Noise

STARTUP_SECONDS = 120.0


class RError(Exception):
    """R stopped with this error, in one of the harness's own requests."""


def request(
    worker: Child, do: str, timeout: float = STARTUP_SECONDS, **given: Any
) -> Any:
    worker.send(json.dumps({"do": do, **given}) + "\n")
    return _reply(worker, timeout)


def _reply(worker: Child, timeout: float) -> Any:
    reply = json.loads(worker.read(timeout))
    if isinstance(reply, dict) and "failed" in reply:
        raise Stopped(f"failed: {reply['failed']}")
    return reply


def packages_to_load(case: Case) -> tuple[str, ...]:
    """Cases share a worker only if they name the same packages, since loading one can
    change what a generic function does."""
    in_scripts = packages_named_in(map(read_script, case.call.scripts))
    return tuple(sorted(case.packages | in_scripts))


class LiveSession:
    """It opens when first asked, and again after a crash. `ended` is told of it."""

    def __init__(
        self,
        case: Case,
        workers: Pool,
        timeout: float,
        ended: Callable[["LiveSession"], None] = lambda session: None,
    ):
        self.case = case
        self.has_noise = case.user_defined
        self.seconds = 0.0  # spent inside R
        self.packages: dict[str, str] = {}  # that ran; known once it is closed
        self.timeout = timeout  # for one call
        self._workers, self._ended = workers, ended
        self._worker: Child | None = None
        self._inputs: list[str] | None = None

    def _opened(self) -> Child:
        if self._worker and not self._worker.closed:
            return self._worker
        call, packages = self.case.call, packages_to_load(self.case)
        self._worker = worker = self._workers.take(packages)
        self._inputs = None
        if hasattr(os, "fork"):
            request(worker, "copy", packages=packages)
        if self.case.user_defined:
            self._check_syntax(worker)
        scripts = [str(script) for script in call.scripts]
        given: dict[str, Any] = {"scripts": scripts, "constants": call.constants}
        request(worker, "open", package=call.package, **given)
        return worker

    def _check_syntax(self, worker: Child) -> None:
        call = self.case.call
        codes = {"r": call.code, "a choice": "\n".join(call.constants)}
        codes |= {f"r of the output {o.name!r}": o.code for o in self.case.outputs}
        codes |= {f"the source {s.name}": read_script(s) for s in call.scripts}
        for key, problem in zip(
            codes, request(worker, "syntax", codes=[*codes.values()])
        ):
            if problem:
                raise UsageError(
                    f"{key} in {heading(self.case.id)} is not R: {problem}."
                )

    def _defined(self, inputs: list[str]) -> Child:
        """Compile the call as a function of these inputs."""
        worker, outputs = self._opened(), self.case.compared
        if inputs != self._inputs:
            request(
                worker,
                "define",
                code=self.case.call.code,
                inputs=inputs,
                fields=[output.field for output in outputs],
                codes=[output.code for output in outputs],
                numbers_only=not self.case.user_defined,
            )
            self._inputs = inputs
        return worker

    @property
    def has_crashed(self) -> bool:
        """Whether R has ended or hung in the last request."""
        return bool(self._worker and self._worker.closed)

    def switch_to(self, case: Case) -> None:
        """To a variant of the case, with another call but the same packages."""
        if case.call.code != self.case.call.code:
            self.case, self._inputs = case, None

    def results(
        self, samples: Sequence[Sample], seeds: Sequence[int] | None = None
    ) -> list[Result]:
        results: list[Result] = []
        if not samples:
            return results
        try:
            worker = self._defined(list(samples[0].inputs))
            inputs = ",".join(sample.encoded for sample in samples)
            seeded = json.dumps(seeds or [sample.seed for sample in samples])
            line = f'{{"do":"call","samples":[{inputs}],"seeds":{seeded}}}\n'
            worker.send(line, len(samples))
            for sample in samples:
                results.append(self._result(_reply(worker, self.timeout), sample))
        except Stopped as stopped:
            self._abandon()
            crash = f"The R worker {stopped}"
            results.append(Result(crash=crash, timed_out=stopped.timed_out))
        except BaseException:
            self._abandon()
            raise
        return results

    def _result(self, reply: Any, sample: Sample) -> Result:
        if isinstance(reply, dict) and "too_large" in reply:
            raise UsageError(
                f"{heading(self.case.id)}: R's result has {reply['too_large']:,} "
                f"numbers on a sample of {len(sample):,} values, and the most is "
                f"{MOST_NUMBERS:,}. Shorten the samples with max_n, in each long input."
            )
        result = decode_result(reply)
        self.seconds += result.seconds
        if self.case.user_defined or not (result.warnings or result.random):
            return result
        return replace(result, warnings=(), random=False)

    def noise(self, sample: Sample, result: Result) -> Noise:
        return noise.measured(sample, result, self.results)

    def repeats(
        self, samples: Sequence[Sample]
    ) -> Iterator[tuple[Sample, list[Result]]]:
        for sample in repeats.chosen(samples):
            self.ask("call.R", "parity_ignore_seeds")
            yield sample, self.results([sample] * repeats.COUNT, repeats.seeds(sample))

    def ask(
        self,
        script: str,
        function: str,
        *arguments: Value,
        inputs: list[str] | None = None,
    ) -> Value:
        """Call a function of a file in r_scripts/, with the open case and these
        arguments. Given the names of its `inputs`, the case has its call too. Raises
        `RError`, also if R crashes."""
        given = {"script": script, "arguments": [encode(a) for a in arguments]}
        try:
            worker = self._opened() if inputs is None else self._defined(inputs)
            reply = request(worker, "ask", self.timeout, function=function, **given)
        except Stopped as stopped:
            self._abandon()
            raise RError(f"the R worker {stopped}") from None
        if reply["error"]:
            raise RError(reply["error"])
        return decode(reply["value"])

    def _abandon(self) -> None:
        if self._worker:
            self._worker.close()

    def close(self) -> None:
        worker, self._worker = self._worker, None
        if worker and not worker.closed:
            with suppress(Stopped):
                self.packages = request(worker, "close", self.timeout)["packages"]
                if hasattr(os, "fork"):
                    self._workers.give_back(worker, packages_to_load(self.case))
                    worker = None
        if worker:
            worker.close()
        self._ended(self)
