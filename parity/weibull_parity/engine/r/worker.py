"""The R worker. Only this process imports rpy2, which changes the locale, the
environment and the signal handlers, and dies with R.

A worker loads one set of packages, and then runs no case itself: it forks a copy for
each, which serves the requests until the case is closed.
"""

import contextlib
import os
import signal
import time
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

from ...paths import R_SCRIPTS
from ..files import read_script
from ..process.serve import serve
from ..values.codec import decode, encode
from ..values.result import MOST_NUMBERS, Result, encode_result
from ..values.value import size_of
from .convert import Converter

# A saved workspace or a profile could redefine any function that the calls use.
_OPTIONS = "rpy2 --quiet --no-save --no-restore --no-init-file --no-site-file"
_CLOSED = 77  # the exit status of a copy whose case was closed

Replies = Iterator[Any]


class Worker:
    """Each method is one kind of request."""

    def __init__(self) -> None:
        self._r: Any = None
        self._case: Any = None
        self._scripts: set[str] = set()

    def __call__(self, request: dict[str, Any]) -> Replies:
        try:
            if not self._r:
                self._start()
            yield from getattr(self, request.pop("do"))(**request)
        except Exception as error:
            yield {"failed": f"{type(error).__name__}: {str(error).strip()}"}

    def _start(self) -> None:
        from rpy2 import rinterface
        from rpy2.rinterface_lib import embedded

        options: Any = tuple(_OPTIONS.split())  # rpy2 types them as just one
        embedded.set_initoptions(options)
        rinterface.initr()
        self._r, base = rinterface, rinterface.baseenv
        self._ours: Any = base["new.env"](parent=base["baseenv"]())
        self._source("call.R")
        self._convert = Converter(rinterface, self._ours)

    def _source(self, name: str) -> None:
        if name not in self._scripts:
            base = self._r.baseenv
            base["eval"](base["parse"](text=read_script(R_SCRIPTS / name)), self._ours)
            self._scripts.add(name)

    def _strings(self, texts: list[str]) -> Any:
        return self._r.StrSexpVector(texts)

    def versions(self, packages: list[str], loaded: list[str]) -> Replies:
        """Those that are `loaded` are this worker's set from now on."""
        version = self._ours["parity_version"]
        found = {name: version(name, name in loaded)[0] for name in packages}
        r = version("base", False)[0]
        yield {"R": r, "rpy2": metadata.version("rpy2"), **found}

    def copy(self, packages: list[str]) -> Replies:
        """The copy replies. This process waits for it, and shares its fate."""
        self._ours["parity_load"](self._strings(packages))
        if not (copy := os.fork()):
            yield {}
            return
        status = os.waitstatus_to_exitcode(os.waitpid(copy, 0)[1])
        if status < 0:
            with contextlib.suppress(OSError):  # SIGKILL has no handler to reset
                signal.signal(-status, signal.SIG_DFL)
            os.kill(os.getpid(), -status)
        if status != _CLOSED:
            os._exit(status)

    def syntax(self, codes: list[str]) -> Replies:
        yield [self._ours["parity_syntax"](code)[0] for code in codes]

    def open(self, package: str, scripts: list[str], constants: list[str]) -> Replies:
        texts = self._strings([read_script(Path(script)) for script in scripts])
        # From the script's folder, so that it can source its neighbours.
        with contextlib.chdir(os.path.dirname(scripts[0]) if scripts else "."):
            opening = self._ours["parity_open"]
            self._case = opening(package, texts, self._strings(constants))
        yield {}

    def define(
        self,
        code: str,
        inputs: list[str],
        fields: list[str],
        codes: list[str],
        numbers_only: bool,
    ) -> Replies:
        texts = map(self._strings, (inputs, fields, codes))
        self._ours["parity_define"](self._case, code, *texts, numbers_only)
        yield {}

    def call(self, samples: list[dict[str, Any]], seeds: list[int]) -> Replies:
        call = self._ours["parity_call"]
        for sample, seed in zip(samples, seeds):
            inputs = [self._convert.to_r(decode(value)) for value in sample.values()]
            start = time.perf_counter()
            returned = call(self._case, seed, *inputs)
            result = self._result(returned, time.perf_counter() - start)
            if (size := sum(map(size_of, result.values))) > MOST_NUMBERS:
                yield {"too_large": size}
            else:
                yield encode_result(result)

    def _result(self, returned: Any, seconds: float) -> Result:
        from_r = self._convert.from_r
        if returned.typeof == self._r.RTYPES.REALSXP:
            return Result((from_r(returned),), seconds=seconds)
        error, warnings, drew, values = returned
        return Result(
            tuple(map(from_r, values)),
            error[0],
            tuple(warnings),
            seconds=seconds,
            random=bool(drew[0]),
        )

    def ask(self, script: str, function: str, arguments: list[Any]) -> Replies:
        self._source(script)
        given = [self._convert.to_r(decode(argument)) for argument in arguments]
        error, value = self._ours["parity_ask"](
            self._ours[function], self._case, *given
        )
        yield {"error": error[0].strip(), "value": encode(self._convert.from_r(value))}

    def close(self) -> Replies:
        """The packages that the case has run, with their versions."""
        texts = list(self._ours["parity_packages"](self._case)) if self._case else []
        yield {"packages": dict(zip(texts[::2], texts[1::2]))}
        os._exit(_CLOSED)


if __name__ == "__main__":
    serve(Worker())
