"""The process in which a Python port runs, so that it can hang or exit safely."""

import contextlib
import os
import queue
import random
import sys
import threading
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..errors import UsageError
from ..process.serve import serve
from ..values.codec import decode_each
from ..values.result import Result, encode_result
from . import survey
from .calling import Arguments, Call

_MARK = b"\0\xff\0"  # which no text holds
_KEPT = 1000  # bytes of what a port prints


class Printed:
    """Catches what a port prints. A thread keeps reading it, so that a flood neither
    fills a disk nor blocks the port."""

    def __init__(self) -> None:
        self._read, self._write = os.pipe()
        self._texts: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        text = b""
        while chunk := os.read(self._read, 2**16):
            *finished, text = (text + chunk).split(_MARK)
            for each in finished:
                self._texts.put(each)
            if len(text) > _KEPT:  # its end may be the start of a mark
                text = text[: _KEPT - len(_MARK)] + text[-len(_MARK) :]

    @contextlib.contextmanager
    def caught(self) -> Iterator[None]:
        sys.stdout.flush()
        os.dup2(self._write, 1)
        try:
            yield
        finally:
            os.dup2(2, 1)

    def taken(self) -> str:
        with contextlib.suppress(OSError, ValueError):
            sys.stdout.flush()
        os.write(self._write, _MARK)
        return self._texts.get().decode(errors="replace")


class Host:
    """Each public method is one kind of request."""

    def __init__(self) -> None:
        self._printed = Printed()
        self._samples: list[Arguments] = []  # all that were ever sent
        self._folder = os.getcwd()
        self._floating_point_errors = np.geterr()

    def __call__(self, request: dict[str, Any]) -> Iterator[Any]:
        # An earlier case may have changed these.
        os.chdir(self._folder)
        np.seterr(**self._floating_point_errors)
        warnings.simplefilter("ignore")
        sys.path[:0] = [f for f in request.pop("folders") if f not in sys.path]
        try:
            yield from getattr(self, request.pop("do"))(**request)
        except UsageError as error:
            yield {"usage": str(error)}

    def run(
        self, call: dict[str, Any], new: list[Any], places: list[int], seeds: list[int]
    ) -> Iterator[Any]:
        """A reply once the port has loaded, then lists of results."""
        self._samples += map(decode_each, new)
        samples = [self._samples[place] for place in places]
        function = Call(**call)
        if failure := function.load(list(samples[0])):
            yield encode_result(failure)
            return
        yield {}
        if function.python:  # real code prints, and here nothing reads what it does
            batches = _each(function, samples, seeds)
        else:
            batches = self._without_printing(_each(function, samples, seeds))
        for results in batches:
            yield list(map(encode_result, results))

    def _without_printing(
        self, batches: Iterator[list[Result]]
    ) -> Iterator[list[Result]]:
        with self._printed.caught():
            for results in batches:
                if text := self._printed.taken():
                    said = f"printed to standard output: {text[:200].strip()!r}"
                    results = [Result(crash=said)]
                yield results

    def look(
        self, what: str, call: dict[str, Any], arguments: dict[str, Any]
    ) -> Iterator[Any]:
        yield {what: Call(**call).look(what, decode_each(arguments))}

    def survey(self, module: str) -> Iterator[Any]:
        yield survey.callables(module)


def _each(
    function: Call, samples: list[Arguments], seeds: list[int]
) -> Iterator[list[Result]]:
    """The results as they become known: for rows, all at once."""
    if function.takes_rows:
        yield function.on_rows(samples)
        return
    for place, sample in enumerate(samples):
        if seeds:
            random.seed(seeds[place])
            np.random.seed(seeds[place])
        yield [function(sample)]


if __name__ == "__main__":
    serve(Host())
