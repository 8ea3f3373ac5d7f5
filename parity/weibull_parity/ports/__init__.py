"""The port: the code under test."""

import math
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..case import Case

DEFAULT_TIMEOUT = 10.0


@dataclass(frozen=True)
class Entry:
    """How a port computes one case: by `call` ("module:name") or by `command`."""

    case: Case
    call: str = ""
    init: Mapping[str, Any] = field(default_factory=dict)
    method: str = ""
    kwargs: Mapping[str, Any] = field(default_factory=dict)
    result: str = ""
    command: tuple[str, ...] = ()
    expected: tuple[str, ...] = ()
    reason: str = ""
    extremes: bool = True
    timeout: float = DEFAULT_TIMEOUT

    def __str__(self) -> str:
        """The Python line, in `x`, or the command."""
        if self.command:
            return shlex.join(self.command)

        def keywords(arguments: Mapping[str, Any]) -> list[str]:
            return [f"{name}={value!r}" for name, value in arguments.items()]

        module, _, name = self.call.partition(":")
        target = f"{module}.{name}"
        if self.method:
            target += f"({', '.join(keywords(self.init))}).{self.method}"
        nulls = ["null_samples=null_samples"] * (self.case.kind == "pvalue")
        line = f"{target}({', '.join(['x', *nulls, *keywords(self.kwargs)])})"
        if self.result:
            key = self.result if self.result.isdigit() else repr(self.result[1:-1])
            indexed = self.result.isdigit() or self.result.startswith("[")
            line += f"[{key}]" if indexed else f".{self.result}"
        return f"import {module}; {line}"


@dataclass(frozen=True)
class Port:
    """`folder` is searched for modules, and is where commands run.

    A `strict` port, ours, must equal the definition on every sample, so that
    copying a defect of R fails, and must refuse samples that have no answer.
    """

    name: str
    entries: Mapping[str, Entry]
    folder: Path | None = None
    path: Path | None = None
    strict: bool = False


@dataclass(frozen=True)
class Reply:
    """A number; or a `refusal` (ValueError, or null); or any other `failure`.

    After a `fatal` failure, a hang or an exit, the case's other samples are not tried.
    """

    value: float = math.nan
    refusal: str = ""
    failure: str = ""
    fatal: bool = False
