"""The port: the code under test."""

import math
import shlex
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..case import Case

DEFAULT_TIMEOUT = 10.0

Target = str | Callable[..., Any]  # "module:name", or a function of this process


def name_of(target: Target) -> str:
    if isinstance(target, str):
        return target.replace(":", ".")
    name = getattr(target, "__name__", "")
    return name if name.isidentifier() else "port"


@dataclass(frozen=True, eq=False)
class Entry:
    """How a port computes one case, by `call` or by `command`, and what it declares.

    `results` says where each of the case's outputs is in what the call returns.
    `label` tells several ports of one case apart. A call that `takes_rows` gets
    samples of one size together, and gives a number for each.
    """

    case: Case
    call: Target = ""
    init: Mapping[str, Any] = field(default_factory=dict)
    method: str = ""
    kwargs: Mapping[str, Any] = field(default_factory=dict)
    results: tuple[str, ...] = ("",)
    command: tuple[str, ...] = ()
    fit: Target = ""
    label: str = ""
    expected: tuple[str, ...] = ()
    reason: str = ""
    known_failure: str = ""
    extremes: bool = True
    limits: Mapping[str, float] = field(default_factory=dict)
    timeout: float = DEFAULT_TIMEOUT
    takes_rows: bool = False

    @property
    def id(self) -> str:
        return f"{self.case.id}#{self.label}" if self.label else self.case.id

    @property
    def imports(self) -> list[str]:
        named = isinstance(self.call, str) and self.call.partition(":")[0]
        return [f"import {named}"] if named else []

    def expression(self, arguments: Iterable[str], output: int = 0) -> str:
        """The Python that gives one output from these arguments, or the command."""
        if self.command:
            return shlex.join(self.command)

        def keywords(given: Mapping[str, Any]) -> list[str]:
            return [f"{name}={value!r}" for name, value in given.items()]

        target = name_of(self.call)
        if self.method:
            target += f"({', '.join(keywords(self.init))}).{self.method}"
        line = f"{target}({', '.join([*arguments, *keywords(self.kwargs)])})"
        if (result := self.results[output]).isdigit():
            return f"{line}[{result}]"
        if result.startswith("["):
            return f"{line}[{result[1:-1]!r}]"
        return f"{line}.{result}" if result else line


@dataclass(frozen=True)
class Port:
    """`folders` are searched for modules. Commands run in the port file's folder.

    A `strict` port, the suite's own, must equal the definition on every sample, so
    that copying a defect of R fails, and must refuse samples that have no answer.
    """

    name: str
    entries: Mapping[str, Entry]
    folders: tuple[Path, ...] = ()
    path: Path | None = None
    strict: bool = False


@dataclass(frozen=True)
class Reply:
    """A number, a vector or a matrix for each output; or a `refusal` (ValueError, or
    null); or any other `failure`. `where` is the file and line of an exception.

    After a `fatal` failure, a hang or an exit, no more samples are tried. `named`
    lists the arguments that the function took by name.
    """

    values: tuple[Any, ...] = ()
    refusal: str = ""
    failure: str = ""
    where: str = ""
    fatal: bool = False
    timed_out: bool = False
    unstarted: bool = False
    fit: tuple[float, ...] = ()
    named: tuple[str, ...] = ()

    @property
    def value(self) -> float:
        """The number of a case that has just one."""
        only = self.values[0] if self.values else math.nan
        return only if isinstance(only, float) else math.nan
