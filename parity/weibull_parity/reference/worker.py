"""The R worker. Only this process imports rpy2, which changes the locale, the
environment and the signal handlers, and dies with R."""

import base64
import time
from collections.abc import Iterator
from importlib import metadata
from typing import Any

from ..paths import R_SCRIPTS
from ..serve import serve


def _start() -> Any:
    from rpy2 import rinterface

    rinterface.initr()
    rinterface.baseenv["source"](str(R_SCRIPTS / "call.R"))
    return rinterface


class Worker:
    def __init__(self) -> None:
        self.r: Any = None

    def __call__(self, request: dict[str, Any]) -> Iterator[Any]:
        try:
            self.r = self.r or _start()
            yield from getattr(self, request.pop("do"))(**request)
        except Exception as error:
            yield {"failed": f"{type(error).__name__}: {str(error).strip()}"}

    def versions(self, packages: list[str]) -> Iterator[Any]:
        version = self.r.globalenv["parity_version"]
        found = {package: version(package)[0] for package in packages}
        yield {"R": version("base")[0], "rpy2": metadata.version("rpy2"), **found}

    def data(self, code: str) -> Iterator[Any]:
        yield list(self.r.globalenv["parity_data"](code))

    def call(
        self, code: str, field: str, package: str, script: str, samples: list[str]
    ) -> Iterator[Any]:
        if script:
            self.r.baseenv["source"](str(R_SCRIPTS / script))
        function = self.r.globalenv["parity_compile"](code, package)
        call, name = self.r.globalenv["parity_call"], self.r.StrSexpVector([field])
        yield []
        for packed in samples:
            values = memoryview(base64.b64decode(packed)).cast("d")
            x = self.r.FloatSexpVector.from_memoryview(values)
            start = time.perf_counter()
            result = call(function, name, x)
            yield [*result, time.perf_counter() - start]


if __name__ == "__main__":
    serve(Worker())
