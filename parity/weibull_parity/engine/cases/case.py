"""A case: its inputs, the R call, and the outputs that are compared."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol

from ...paths import R_SCRIPTS
from ..values.source import r_string
from ..values.tolerance import STANDARD, Tolerance
from ..values.value import Value
from .model import Model
from .sample import Sample

OWN_R = "our own R code"


class InputSpace(Protocol):
    """The samples that a case takes. It must be hashable."""

    @property
    def key(self) -> str:
        """Names this set of samples in a recording."""

    def holds(self, sample: Sample) -> bool:
        """Whether a sample has an answer in principle."""

    def adapt(self, sample: Sample) -> Sample | None:
        """The case's inputs, made from a sample of positive x; None if it cannot."""


@dataclass(frozen=True)
class Output:
    """One part of R's result that is compared."""

    name: str = ""
    field: str = ""  # such as "estimate$shape"; with none, the whole result
    code: str = ""  # in place of a field: an R expression in `result`
    tolerance: Tolerance | None = None  # if not the case's
    up_to: str = ""  # "sign", "labels" or "order"


def fields(*names: str) -> tuple[Output, ...]:
    return tuple(Output(name, field=name) for name in names)


@dataclass(frozen=True)
class RCall:
    code: str  # in the case's inputs
    field: str = ""  # of the result, where the case has one output
    package: str = ""  # to attach
    scripts: tuple[Path, ...] = ()  # to read first
    constants: tuple[str, ...] = ()  # assignments to run first, one for each choice

    def line(self, output: Output | None = None, runnable: bool = False) -> str:
        """As typed in R. A `runnable` line has the scripts' real paths."""
        steps = [f"library({self.package})"] if self.package else []
        for script in self.scripts:
            steps.append(f"source({r_string(_path_of(script, runnable))})")
        steps += self.constants
        output = output or Output(field=self.field)
        picks = "".join(map(_pick, filter(None, output.field.split("$"))))
        ends_in_a_call = self.code.endswith(")") and "#" not in self.code
        if output.code or runnable and picks and not ends_in_a_call:
            ending = "\n" if "#" in self.code else " "
            steps.append(f"result <- {{ {self.code}{ending}}}")
            steps.append(output.code or f"result{picks}")
        else:
            steps.append(self.code + picks)
        return "; ".join(steps)

    def __str__(self) -> str:
        return self.line()

    def hashes(self) -> dict[str, str]:
        """The SHA-256 of each script, whatever line ends the checkout gave it."""
        texts = {s.name: s.read_bytes().replace(b"\r\n", b"\n") for s in self.scripts}
        return {name: hashlib.sha256(text).hexdigest() for name, text in texts.items()}


def _path_of(script: Path, runnable: bool) -> str:
    if runnable and script.is_relative_to(Path.cwd()):
        return os.path.relpath(script)
    if runnable:
        return str(script)
    return f"r_scripts/{script.name}" if script.parent == R_SCRIPTS else script.name


def _pick(name: str) -> str:
    return f"${name}" if name.replace(".", "_").isidentifier() else f"[[{name!r}]]"


_STRING_OR_COMMENT = re.compile(r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|#.*""")
_PACKAGE = re.compile(r"([A-Za-z][\w.]*):::?|\blibrary\(\s*([A-Za-z][\w.]*)\s*\)")


def packages_named_in(codes: Iterable[str]) -> set[str]:
    """Those that R code names, as in `nortest::ad.test` or `library(nortest)`."""
    bare = _STRING_OR_COMMENT.sub("", "\n".join(codes))
    return {prefix or attached for prefix, attached in _PACKAGE.findall(bare)}


@dataclass(frozen=True, eq=False, kw_only=True)
class Case:
    """A suite may subclass this, to derive the port's arguments from a sample."""

    id: str
    call: RCall
    reference: str  # what R runs, such as "stats::t.test"
    domain: InputSpace
    title: str = ""
    tolerance: Tolerance = STANDARD
    outputs: tuple[Output, ...] = ()  # with none, the call's one field
    model: Model | None = None
    # Real data sets beyond the suite's, each with an R expression for every input.
    data: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    examples: int | None = None  # generated samples, if not the run's number
    # R answers with rows of (value, low, high), and the port's own simulation must
    # fall between the two.
    simulated: bool = False
    # From a port file. R's NA or infinity is then the answer, and not the lack of one.
    user_defined: bool = False

    @cached_property
    def compared(self) -> tuple[Output, ...]:
        """The outputs, of which there is always one at least."""
        return self.outputs or (Output(field=self.call.field),)

    def tolerance_of(self, output: Output) -> Tolerance:
        return output.tolerance or self.tolerance

    @property
    def packages(self) -> set[str]:
        """The R packages that the call itself names."""
        codes = [self.call.code, *self.call.constants, *(o.code for o in self.outputs)]
        return ({self.call.package} | packages_named_in(codes)) - {""}

    @property
    def family(self) -> str:
        """The heading that a report puts the case under."""
        return self.id.partition("/")[0] if "/" in self.id else "Cases"

    @property
    def is_pvalue(self) -> bool:
        return False

    def takes(self, sample: Sample) -> bool:
        """Whether the domain holds the sample. Many cases ask the same."""
        if (found := sample.memo.get(self.domain)) is None:
            found = sample.memo[self.domain] = self.domain.holds(sample)
        return found

    def can_reject(self, sample: Sample) -> bool:
        """Whether both sides' p-values can be as small as 5% on this sample."""
        return self.is_pvalue

    @property
    def by_name(self) -> tuple[str, ...]:
        """The arguments that a function gets by name, if it has that name."""
        return ()

    def arguments(self, sample: Sample) -> Mapping[str, Value]:
        """What the port is given, in order."""
        return sample.inputs

    def python_for(self, sample: Sample) -> dict[str, str]:
        """Python statements for the arguments that are too long to write out."""
        return {}

    def as_in_format_1(self) -> tuple[str, Mapping[str, Any]] | None:
        """The call as a recording of format 1 has it, and the inputs that were then
        fixed in it. None if there was no such case."""
        return None if self.outputs else (str(self.call), {})
