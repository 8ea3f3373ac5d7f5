"""The process in which a Python port runs, so that it can hang or exit safely."""

import contextlib
import os
import sys
import warnings
from collections.abc import Iterator
from typing import Any

from ..samples import Array, unpack
from ..serve import serve
from . import survey
from .calling import Call


class Output:
    """Catches what a port prints. The pipe holds little, so a flood fills no disk."""

    def __init__(self) -> None:
        self._read, self._write = os.pipe()
        with contextlib.suppress(AttributeError, OSError):  # older Windows
            os.set_blocking(self._read, False)
            os.set_blocking(self._write, False)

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
        with contextlib.suppress(BlockingIOError):
            os.write(self._write, b"\0")  # so that the read never waits
        return os.read(self._read, 2**16).rstrip(b"\0").decode(errors="replace")


class Host:
    def __init__(self) -> None:
        self._output = Output()
        self._inputs: list[dict[str, Array]] = []  # all that were ever sent

    def __call__(self, request: dict[str, Any]) -> Iterator[Any]:
        warnings.simplefilter("ignore")
        sys.path[:0] = [f for f in request.pop("folders") if f not in sys.path]
        return getattr(self, request.pop("do"))(**request)

    def run(
        self, call: dict[str, Any], new: list[Any], places: list[int]
    ) -> Iterator[Any]:
        """A reply once the port has loaded, then lists with one for each sample."""
        self._inputs += map(unpack, new)
        function = Call(**call)
        yield (problem := function.load())
        inputs = [self._inputs[place] for place in places if not problem]
        with self._output.caught():
            for replies in function.each(inputs):
                if text := self._output.taken():
                    said = f"printed to standard output: {text[:200].strip()!r}"
                    replies = [{"failure": said, "fatal": True}]
                yield replies

    def switches(self, call: dict[str, Any]) -> Iterator[Any]:
        function = Call(**call)
        yield [] if function.load() else function.switches()

    def survey(self, module: str) -> Iterator[Any]:
        yield survey.callables(module)


if __name__ == "__main__":
    serve(Host())
