"""A case: one quantity, its inputs, and the R call that computes it."""

import hashlib
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..paths import R_SCRIPTS
from .domains import Domain, Reach
from .model import Model
from .samples import Array, Sample
from .tolerance import STANDARD, Tolerance

OWN_R = "our own R code"


@dataclass(frozen=True)
class RCall:
    """R code in the case's inputs, and the field of its result that is compared.

    `scripts` are the files that the code needs. An `isolated` call can corrupt R's
    memory, so it gets a process of its own.
    """

    code: str
    field: str = ""
    package: str = ""
    scripts: tuple[Path, ...] = ()
    isolated: bool = False

    def line(self, field: str | None = None, runnable: bool = False) -> str:
        """As typed in R. A `runnable` line has the scripts' real paths."""

        def place(script: Path) -> str:
            if runnable and script.is_relative_to(Path.cwd()):
                return os.path.relpath(script)
            if runnable:
                return str(script)
            return "r_scripts/" * (script.parent == R_SCRIPTS) + script.name

        field = self.field if field is None else field
        setup = [f"library({self.package})"] if self.package else []
        setup += [f"source({json.dumps(place(script))})" for script in self.scripts]
        picks = (
            f"${name}" if name.replace(".", "_").isidentifier() else f"[[{name!r}]]"
            for name in field.split("$")
            if name
        )
        return "; ".join([*setup, self.code + "".join(picks)])

    def __str__(self) -> str:
        return self.line()

    def hashes(self) -> dict[str, str]:
        """The SHA-256 of each script, whatever line ends the checkout gave it."""
        texts = {s.name: s.read_bytes().replace(b"\r\n", b"\n") for s in self.scripts}
        return {name: hashlib.sha256(text).hexdigest() for name, text in texts.items()}


@dataclass(frozen=True, eq=False, kw_only=True)
class Case:
    """A suite may subclass this, to give it a model or to derive a port's arguments.

    `reference` names what R runs. `outputs` are the fields of R's result that are
    compared, if not the call's one. `data` are real data sets beyond the suite's:
    each gives an R expression for every input. `examples` is the default number of
    generated samples, if not the run's. In a `simulated` case R answers with rows of
    (value, low, high), and the port's own simulation must fall between the two.
    Where `r_is_final`, R's NA or infinity is the answer, and not the lack of one.
    """

    id: str
    call: RCall
    reference: str
    title: str = ""
    domain: Reach = Domain()
    tolerance: Tolerance = STANDARD
    outputs: tuple[str, ...] = ()
    data: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    examples: int | None = None
    simulated: bool = False
    r_is_final: bool = False

    @property
    def fields(self) -> tuple[str, ...]:
        return self.outputs or (self.call.field,)

    @property
    def model(self) -> Model | None:
        return None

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

    def arguments(self, sample: Sample) -> Mapping[str, Array]:
        """What the port is given, in order."""
        return sample.inputs

    def python_for(self, sample: Sample) -> dict[str, str]:
        """Python statements for the arguments that are too long to write out."""
        return {}

    def as_in_format_1(self) -> tuple[str, Mapping[str, int]] | None:
        """The call as a recording of format 1 has it, and the inputs that were then
        fixed in it. None if there was no such case."""
        return None if self.outputs else (str(self.call), {})
