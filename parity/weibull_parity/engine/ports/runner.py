"""Runs a port on samples: in a host process, as a command, or here if it is here."""

import json
import os
import warnings
from collections.abc import Generator, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import replace
from itertools import islice
from typing import Any

from .. import child
from ..child import Child, Pool, Stopped, Unstarted
from ..files import parse_json
from ..samples import Sample, listed, pack
from . import Entry, Port, Reply
from .calling import Call, NotANumber, describe, numeric, pick

Replies = Generator[Reply, None, None]
Turn = AbstractContextManager[Any]  # held while the port's process works
ANY_TIME: Turn = nullcontext()


def _fields(entry: Entry) -> dict[str, Any]:
    names = ("call", "init", "method", "kwargs", "results", "fit", "takes_rows")
    return {
        **{name: getattr(entry, name) for name in names},
        "by_name": entry.case.by_name,
        "scalar": entry.case.model is not None,
    }


def _reply(fields: dict[str, Any]) -> Reply:
    lists: dict[str, Any]
    lists = {k: tuple(v) for k, v in fields.items() if type(v) is list}
    return Reply(**(fields | lists))


def _new_and_places(inputs: list[Any], sent: dict[Any, int]) -> dict[str, Any]:
    """Cases share their samples, so a host is sent each once, and then its place."""
    known = len(sent)
    places = [sent.setdefault(tuple(packed), len(sent)) for packed in inputs]
    return {"new": list(islice(sent, known, None)), "places": places}


def is_local(entry: Entry) -> bool:
    return callable(entry.call) or callable(entry.fit)


class Runner:
    """Threads may share it. Closing it stops every process."""

    def __init__(self, port: Port):
        self._port = port
        self._hosts = Pool(f"{__package__}.host")
        self._sent: dict[Child, dict[Any, int]] = {}

    def replies(
        self, entry: Entry, samples: Sequence[Sample], turn: Turn = ANY_TIME
    ) -> list[Reply]:
        """A reply for each sample, up to the first fatal one."""
        if not samples:
            return []
        local, command = is_local(entry), entry.command
        run = self._here if local else self._command if command else self._hosted
        replies: list[Reply] = []
        try:
            with closing(run(entry, samples, turn)) as running:
                for reply in running:
                    replies.append(reply)
                    if reply.fatal:
                        break
        except Stopped as stopped:
            last = Reply(failure=str(stopped), fatal=True, timed_out=stopped.timed_out)
            replies.append(replace(last, unstarted=isinstance(stopped, Unstarted)))
        if entry.takes_rows and replies[-1].fatal:  # on any of the rows, or on so many
            alone = self.replies(replace(entry, takes_rows=False), samples, turn)
            if alone[-1].fatal or replies[-1].timed_out:
                return alone
        # A command can also fail after its last answer.
        return replies[-1:] if len(replies) > len(samples) else replies

    def switches(self, entry: Entry) -> list[tuple[str, Any]]:
        """The other values that a Python function's own switches could take."""
        if is_local(entry):
            function = Call(**_fields(entry))
            return [] if function.load() else function.switches()
        try:
            return [] if entry.command else self.ask("switches", call=_fields(entry))
        except Stopped:
            return []

    def ask(self, do: str, **request: Any) -> Any:
        with self._hosts.worker() as host:
            host.send(self._request(do=do, **request))
            return json.loads(host.read(child.STARTUP_SECONDS))

    def _request(self, **request: Any) -> str:
        folders = [*map(str, self._port.folders)]
        folders += [os.getcwd()] * (not self._port.strict)
        return json.dumps({**request, "folders": folders}) + "\n"

    def _here(self, entry: Entry, samples: Sequence[Sample], turn: Turn) -> Replies:
        function = Call(**_fields(entry))
        problem = function.load()
        for sample in samples:
            with warnings.catch_warnings(action="ignore"):
                fields = problem or function(entry.case.arguments(sample))
            yield _reply(fields)

    def _hosted(self, entry: Entry, samples: Sequence[Sample], turn: Turn) -> Replies:
        arguments = map(entry.case.arguments, samples)
        inputs = [
            sample.packed if given is sample.inputs else pack(given)
            for sample, given in zip(samples, arguments)
        ]
        lines = 1 if entry.takes_rows else len(samples)
        with turn, self._hosts.worker() as host:
            given = _new_and_places(inputs, self._sent.setdefault(host, {}))
            host.send(self._request(do="run", call=_fields(entry), **given), lines)
            if problem := json.loads(host.read(child.STARTUP_SECONDS + entry.timeout)):
                yield _reply(problem)  # which is fatal, and so the last
            for _ in range(lines - 1):
                yield from map(_reply, json.loads(host.read(entry.timeout)))
            last = json.loads(host.read(entry.timeout))
            if any("fatal" in fields for fields in last):  # it may have done damage
                host.close()
        yield from map(_reply, last)

    def _command(self, entry: Entry, samples: Sequence[Sample], turn: Turn) -> Replies:
        # All lines go in at once and the input then ends, so a program that
        # buffers its output works as well as one that answers line by line.
        folder = self._port.path and self._port.path.resolve().parent
        with turn, closing(
            self._hosts.adopt(Child.command(entry.command, folder))
        ) as program:
            lines = (command_line(entry, sample) + "\n" for sample in samples)
            program.send("".join(lines), len(samples), last=True)
            for place in range(len(samples)):
                startup = 0 if place else child.STARTUP_SECONDS
                yield _parsed(program.read(startup + entry.timeout), entry)
            try:
                extra = program.read(entry.timeout).strip()[:200]
            except Stopped as stopped:
                if program.process.poll() == 0:
                    return
                ending = str(stopped).replace(" without an answer", "")
                raise Stopped(f"{ending}, at the end") from None
            raise Stopped(f"printed more lines than it was given: {extra!r}")

    def close(self) -> None:
        self._hosts.close()


def command_line(entry: Entry, sample: Sample) -> str:
    """What a command reads for one sample: its one input, or a list of them."""
    given = [listed(values) for values in entry.case.arguments(sample).values()]
    return json.dumps(given if len(given) > 1 else given[0])


def _parsed(line: str, entry: Entry) -> Reply:
    text = line.strip()
    if text == "null":
        return Reply(refusal="answered null")
    try:
        result = parse_json(text) if text.startswith(("[", "{")) else float(text)
        picked = (pick(result, name) for name in entry.results)
        scalar = entry.case.model is not None
        nan = float("nan")
        return Reply(tuple(numeric(nan if v is None else v, scalar) for v in picked))
    except (ValueError, NotANumber):
        problem = "which is not a number"
    except (LookupError, TypeError, AttributeError) as error:
        problem = f"which lacks an output ({describe(error)})"
    return Reply(failure=f"printed {text[:200]!r}, {problem}", fatal=True)
