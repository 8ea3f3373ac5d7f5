"""Runs a port on samples: in a host process, as a command, or here if it is here."""

import json
import os
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import islice
from typing import Any
from weakref import WeakKeyDictionary

from ..cases.port import Port, PortCase
from ..cases.sample import Sample
from ..errors import UsageError
from ..process import child
from ..process.child import Child, Stopped, Unstarted
from ..process.pool import Pool
from ..values.codec import decode_each, encode_each
from ..values.result import Result, decode_result
from ..values.value import Value
from .calling import Call
from .command import command_results

Results = Generator[Result, None, None]


class Runner:
    """Threads may share it. Closing it stops every process."""

    def __init__(self, port: Port):
        self._port = port
        self._hosts = Pool(f"{__package__}.host")
        # Cases share their samples, so a host is sent each once, and then its place.
        self._sent: WeakKeyDictionary[Child, dict[str, int]] = WeakKeyDictionary()

    def results(
        self, port_case: PortCase, samples: Sequence[Sample], seeds: Sequence[int] = ()
    ) -> Results:
        """One for each sample as it comes, up to the first crash."""
        if not port_case.takes_rows:
            yield from self._until_a_crash(port_case, samples, seeds)
            return
        together = list(self._until_a_crash(port_case, samples, seeds))
        if together and together[-1].crash:  # on any of the rows, or on so many
            alone = list(self.results(replace(port_case, takes_rows=False), samples))
            if alone[-1].crash or together[-1].timed_out:
                together = alone
        yield from together

    def _until_a_crash(
        self, port_case: PortCase, samples: Sequence[Sample], seeds: Sequence[int]
    ) -> Results:
        if not samples:
            return
        if port_case.is_local:
            running = _here(port_case, samples)
        elif port_case.command:
            folder = self._port.path and self._port.path.resolve().parent
            running = command_results(port_case, samples, folder, self._hosts)
        else:
            running = self._hosted(port_case, samples, seeds)
        try:
            with closing(running):
                for result in running:
                    yield result
                    if result.crash:
                        return
        except Stopped as stopped:
            yield Result(
                crash=str(stopped),
                timed_out=stopped.timed_out,
                unstarted=isinstance(stopped, Unstarted),
            )

    def rewrites(
        self, port_case: PortCase, sample: Sample
    ) -> list[tuple[str, str, str]]:
        """The kind, the label and the code of each small change to its expression."""
        return self._look("rewrites", port_case, sample) or []

    def fields(self, port_case: PortCase, sample: Sample) -> dict[str, Value]:
        """The numbers in its result, by the code that picks them."""
        return decode_each(self._look("fields", port_case, sample) or {})

    def _look(self, what: str, port_case: PortCase, sample: Sample) -> Any:
        if not port_case.python:
            return None
        function = Call.of(port_case)
        try:
            if port_case.is_local:
                return function.look(what, sample.inputs)
            given = {"call": vars(function), "arguments": encode_each(sample.inputs)}
            return self.ask("look", port_case.timeout, what=what, **given)[what]
        except (Stopped, UsageError):
            return None

    def ask(self, do: str, timeout: float = 0, **request: Any) -> Any:
        """One reply of a host. Raises `Stopped` if it dies or hangs."""
        with self._hosts.worker() as host:
            if host not in self._sent:  # it must first import the port
                self._sent[host], timeout = {}, timeout + child.STARTUP_SECONDS
            host.send(
                json.dumps({"do": do, **request, "folders": self._folders}) + "\n"
            )
            return _checked(json.loads(host.read(timeout or child.STARTUP_SECONDS)))

    @property
    def _folders(self) -> list[str]:
        folders = [str(folder) for folder in self._port.folders]
        return folders if self._port.strict else [*folders, os.getcwd()]

    def _hosted(
        self, port_case: PortCase, samples: Sequence[Sample], seeds: Sequence[int]
    ) -> Results:
        lines, timeout = 1 if port_case.takes_rows else len(samples), port_case.timeout
        with self._hosts.worker() as host:
            host.send(self._request(host, port_case, samples, seeds), lines)
            if failure := _checked(
                json.loads(host.read(child.STARTUP_SECONDS + timeout))
            ):
                yield decode_result(failure)  # which is a crash, and so the last
            for _ in range(lines - 1):
                yield from map(decode_result, json.loads(host.read(timeout)))
            last = list(map(decode_result, json.loads(host.read(timeout))))
            if any(result.crash for result in last):  # it may have done damage
                host.close()
        yield from last

    def _request(
        self,
        host: Child,
        port_case: PortCase,
        samples: Sequence[Sample],
        seeds: Sequence[int],
    ) -> str:
        case, sent = port_case.case, self._sent.setdefault(host, {})
        known, places = len(sent), []
        for sample in samples:
            if (arguments := case.arguments(sample)) is not sample.inputs:
                sample = Sample(sample.name, sample.kind, arguments)
            places.append(sent.setdefault(sample.encoded, len(sent)))
        if case.user_defined and not seeds:
            seeds = [sample.seed for sample in samples]
        given = {"call": vars(Call.of(port_case)), "places": places, "seeds": seeds}
        request = json.dumps({"do": "run", **given, "folders": self._folders})
        new = ",".join(islice(sent, known, None))  # which are JSON already
        return f'{request[:-1]}, "new": [{new}]}}\n'

    def close(self) -> None:
        self._hosts.close()


def _checked(reply: Any) -> Any:
    if isinstance(reply, dict) and "usage" in reply:
        raise UsageError(reply["usage"])
    return reply


def _here(port_case: PortCase, samples: Sequence[Sample]) -> Results:
    function, arguments = Call.of(port_case), port_case.case.arguments
    failure = function.load(list(arguments(samples[0])))
    for sample in samples:
        yield failure or function(arguments(sample))
