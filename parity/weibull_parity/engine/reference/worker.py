"""The R worker. Only this process imports rpy2, which changes the locale, the
environment and the signal handlers, and dies with R."""

import contextlib
import os
import time
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

from ...paths import R_SCRIPTS
from ..samples import unpack
from ..serve import serve

# A saved workspace or a profile could redefine any function that the calls use.
_OPTIONS = "rpy2 --quiet --no-save --no-restore --no-init-file --no-site-file"


def _text(path: Path | str) -> str:
    """Python reads the scripts, as R cannot open every path in every locale."""
    return Path(path).read_text(encoding="utf-8-sig", errors="replace")


def _start() -> tuple[Any, Any]:
    from rpy2 import rinterface
    from rpy2.rinterface_lib import embedded

    options: Any = tuple(_OPTIONS.split())  # rpy2 types them as just one
    embedded.set_initoptions(options)
    rinterface.initr()
    base = rinterface.baseenv
    ours = base["new.env"](parent=base["baseenv"]())
    base["eval"](base["parse"](text=_text(R_SCRIPTS / "call.R")), ours)
    return rinterface, ours


def _in_a_copy(replies: Iterator[Any]) -> Iterator[Any]:
    """Let a fork give the replies. It starts far sooner than a new worker."""
    if not (copy := os.fork()):
        try:
            yield from replies
        finally:
            os._exit(0)
    if status := os.waitstatus_to_exitcode(os.waitpid(copy, 0)[1]):
        os._exit(status if status > 0 else 128 - status)


class Worker:
    def __init__(self) -> None:
        self.r: Any = None
        self.ours: Any = None

    def __call__(self, request: dict[str, Any]) -> Iterator[Any]:
        forked = request.pop("forked", False)
        replies = self._replies(request)
        return _in_a_copy(replies) if forked else replies

    def _replies(self, request: dict[str, Any]) -> Iterator[Any]:
        try:
            if not self.r:
                self.r, self.ours = _start()
            yield from getattr(self, request.pop("do"))(**request)
        except Exception as error:
            yield {"failed": f"{type(error).__name__}: {str(error).strip()}"}

    def versions(self, packages: list[str]) -> Iterator[Any]:
        version = self.ours["parity_version"]
        found = {package: version(package)[0] for package in packages}
        yield {"R": version("base")[0], "rpy2": metadata.version("rpy2"), **found}

    def data(self, code: str) -> Iterator[Any]:
        yield self.ours["parity_data"](code)[0]

    def _scope(self, package: str, scripts: list[str]) -> Any:
        texts = self.r.StrSexpVector([_text(script) for script in scripts])
        # From the script's folder, so that it can source its neighbours.
        with contextlib.chdir(os.path.dirname(scripts[0]) if scripts else "."):
            return self.ours["parity_scope"](package, texts)

    def variants(self, code: str, package: str, scripts: list[str]) -> Iterator[Any]:
        yield list(self.ours["parity_variants"](code, self._scope(package, scripts)))

    def call(
        self,
        code: str,
        package: str,
        scripts: list[str],
        fields: list[str],
        samples: list[Any],
    ) -> Iterator[Any]:
        strings, floats = self.r.StrSexpVector, self.r.FloatSexpVector
        names = strings([one[0] for one in samples[0]])
        scope = self._scope(package, scripts)
        function = self.ours["parity_compile"](code, names, strings(fields), scope)
        yield []
        for packed in samples:
            arrays = (a.astype(float).ravel() for a in unpack(packed).values())
            inputs = [floats.from_memoryview(a.data) for a in arrays]
            start = time.perf_counter()
            result = function(*inputs)
            yield [time.perf_counter() - start, *result]


if __name__ == "__main__":
    serve(Worker())
