"""The port: the code under test, and what it declares for each case."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from .case import Case

DEFAULT_TIMEOUT = 10.0

Target = str | Callable[..., Any]  # "module:name", or a function of this process


class Place(NamedTuple):
    """Where an output is in the port's result. With neither field, the whole of it."""

    name: str = ""  # an attribute, a position, or a key as "[key]"
    code: str = ""  # a Python expression in `result`


@dataclass(frozen=True)
class KnownFailure:
    """A pinned one excuses only a gap up to `largest_gap`, or one kind of exception."""

    reason: str
    largest_gap: float | None = None
    raises: str = ""
    is_shared: bool = False  # by all the choices of a table, of which one must fail

    @property
    def is_pinned(self) -> bool:
        return self.largest_gap is not None or bool(self.raises)


@dataclass(frozen=True, eq=False)
class PortCase:
    """How a port computes one case: by `call`, by `python` or by `command`."""

    case: Case
    call: Target = ""
    init: Mapping[str, Any] = field(default_factory=dict)  # to make a class with
    method: str = ""  # of that class
    kwargs: Mapping[str, Any] = field(default_factory=dict)
    python: str = ""  # an expression in the inputs
    setup: str = ""  # Python code to run before any expression
    command: tuple[str, ...] = ()
    places: tuple[Place, ...] = (Place(),)  # one for each output of the case
    takes_rows: bool = False  # the call takes samples of one size as a matrix's rows
    timeout: float = DEFAULT_TIMEOUT  # seconds for one sample
    label: str = ""  # tells several ports of one case apart

    # A table with `choices` gives one of these for each combination of them.
    table_id: str = ""  # the id that the port file has, if it is another
    constants: Mapping[str, str] = field(default_factory=dict)  # Python code, by input
    input_order: tuple[str, ...] = ()  # of the inputs, with those constants

    # What the port declares.
    fit: Target = ""  # gives its own parameters
    expected: tuple[str, ...] = ()  # conventions that it follows on purpose
    extremes: bool = True
    limits: Mapping[str, float] = field(default_factory=dict)
    reason: str = ""
    # By output. That of "" is for the whole case.
    known_failures: Mapping[str, KnownFailure] = field(default_factory=dict)
    errors: bool = False  # it must raise where R stops
    warnings: bool = False  # it must warn where R warns

    # The keys as the user wrote them, for the lines that a failure offers.
    keys: Mapping[str, Any] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return f"{self.case.id}#{self.label}" if self.label else self.case.id

    @property
    def heading(self) -> str:
        return heading(self.table_id or self.id)

    @property
    def is_local(self) -> bool:
        """Whether it is a function of this process."""
        return callable(self.call) or callable(self.fit)

    def known_failure_of(self, output: str) -> KnownFailure | None:
        return self.known_failures.get(output) or self.known_failures.get("")


def heading(id: str) -> str:
    return f"[cases.{json.dumps(id, ensure_ascii=False)}]"


@dataclass(frozen=True)
class Port:
    name: str
    cases: Mapping[str, PortCase]
    folders: tuple[Path, ...] = ()  # to import from
    path: Path | None = None  # of the port file, in whose folder commands run
    # The suite's own port must equal the definition on every sample, so that copying
    # a defect of R fails, and must refuse samples that have no answer.
    strict: bool = False
