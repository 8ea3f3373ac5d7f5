"""Runs a port on samples, always in another process."""

import base64
import json
import os
from collections.abc import Sequence

from ..case import NULL_SAMPLES
from ..child import Child, Stopped
from ..draws import null_samples
from ..samples import Sample
from . import Entry, Port, Reply

_LOAD_TIMEOUT = 60.0


class Runner:
    """Keeps one host process for all of a port's Python cases."""

    def __init__(self, port: Port):
        self._folder = port.folder
        self._host: Child | None = None
        self._command: Child | None = None
        self._closed = False

    def replies(self, entry: Entry, samples: Sequence[Sample]) -> list[Reply]:
        """A reply for each sample, up to the first fatal one."""
        replies: list[Reply] = []
        try:
            if self._closed:
                raise Stopped("was closed")
            run = self._run_command if entry.command else self._run_python
            run(entry, samples, replies)
        except Stopped as stopped:
            replies.append(Reply(failure=str(stopped), fatal=True))
        if replies and replies[-1].fatal and self._host:
            self._host.close()
            self._host = None
        return replies

    def _run_python(
        self, entry: Entry, samples: Sequence[Sample], replies: list[Reply]
    ) -> None:
        def inputs(sample: Sample) -> list[str]:
            if entry.case.kind != "pvalue":
                return [sample.packed]
            rows = null_samples(entry.case, len(sample))
            return [sample.packed, base64.b64encode(rows.tobytes()).decode()]

        host = self._host = self._host or Child.python(f"{__package__}.host")
        request = {
            "folders": [str(self._folder), os.getcwd()] if self._folder else [],
            "inputs": list(map(inputs, samples)),
            "null_rows": NULL_SAMPLES,
            **{
                k: getattr(entry, k)
                for k in ("call", "init", "method", "kwargs", "result")
            },
        }
        host.send(json.dumps(request) + "\n")
        if problem := json.loads(host.read(max(_LOAD_TIMEOUT, entry.timeout))):
            replies.append(Reply(**problem))
        while len(replies) < len(samples) and not (replies and replies[-1].fatal):
            replies.append(Reply(**json.loads(host.read(entry.timeout))))

    def _run_command(
        self, entry: Entry, samples: Sequence[Sample], replies: list[Reply]
    ) -> None:
        # All lines go in at once and the input then ends, so a program that
        # buffers its output works as well as one that answers line by line.
        child = self._command = Child(entry.command, cwd=self._folder)
        try:
            child.send(
                "".join(command_line(entry, s) + "\n" for s in samples), last=True
            )
            while len(replies) < len(samples):
                replies.append(_parsed(child.read(entry.timeout)))
                if replies[-1].fatal:
                    return
            try:
                extra = child.read(entry.timeout)
            except Stopped as stopped:
                if child.process.poll() == 0:
                    return
                problem = (
                    f"{stopped}".replace(" without an answer", "") + ", at the end"
                )
            else:
                problem = (
                    f"printed more lines than it was given: {extra.strip()[:200]!r}"
                )
            replies[:] = [Reply(failure=problem, fatal=True)]
        finally:
            child.close()

    def close(self) -> None:
        self._closed = True
        for child in filter(None, (self._host, self._command)):
            child.close()


def command_line(entry: Entry, sample: Sample) -> str:
    """What a command reads for one sample."""
    if entry.case.kind == "pvalue":
        return json.dumps(
            [sample.values, null_samples(entry.case, len(sample)).tolist()]
        )
    return json.dumps(sample.values)


def _parsed(line: str) -> Reply:
    text = line.strip()
    if text == "null":
        return Reply(refusal="answered null")
    try:
        return Reply(float(text))
    except ValueError:
        return Reply(
            failure=f"printed {text[:200]!r}, which is not a number", fatal=True
        )
