"""One command's work on one file: its sample, its seed, its notes and its output."""

import secrets
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from .._errors import InputError, TiesWarning
from .._files import FileSample, read_sample
from .._law import CENSORING, named
from .common import print_json, printable, progress, say
from .flags import flag, in_flags

FORMAT = 1


@dataclass
class Job:
    """`options` are the library's keywords, with the file's censoring among them."""

    sample: FileSample
    law: str
    options: dict[str, Any]
    seed: int
    notes: list[str] = field(default_factory=list)

    @property
    def data(self) -> Any:
        """What the library is given as `x`."""
        return self.sample.values

    def note(self, *texts: str, label: str = "Note") -> None:
        """Say each thing once on standard error, and keep it for the JSON."""
        for text in texts:
            if text not in self.notes:
                self.notes.append(text)
                say(text, label)

    @contextmanager
    def calling(self) -> Iterator[None]:
        """Put the library's errors and warnings in terms of lines and flags."""
        with self.sample.naming_lines(), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", TiesWarning)
            try:
                yield
            except InputError as error:
                error.args = (in_flags(str(error)),)
                raise
        for warning in caught:
            if warning.category is TiesWarning or warning.category is UserWarning:
                self.note(in_flags(str(warning.message)), label="Warning")

    @contextmanager
    def simulating(self, what: str) -> Iterator[dict[str, Any]]:
        """`calling`, with the keywords for a simulation that moves a progress bar."""
        with self.calling(), progress(what) as report:
            yield {"distribution": self.law, "rng": self.seed, "progress": report}

    def heading(self) -> str:
        sample = self.sample
        column = f", column {sample.column!r}" if sample.column else ""
        counts = [f"{sample.values.size:,} values"] + [
            f"{self.options[side]:,} more {side.replace('_', '-')}"
            for side in CENSORING
            if side in self.options
        ]
        return printable(f"{sample.name}{column}: {', '.join(counts)}")

    def print_json(self, **result: Any) -> None:
        print_json(
            {
                "format": FORMAT,
                "file": self.sample.name,
                "column": self.sample.column,
                "distribution": self.law,
                "n": self.sample.values.size,
                **{side: self.options.get(side, 0) for side in CENSORING},
                **result,
                "notes": self.notes,
            }
        )


def start(
    file: str,
    reading: Mapping[str, Any],
    law: str,
    options: dict[str, Any],
    work: str,
) -> Job:
    """Read the file, for this kind of work."""
    if file == "-" and sys.stdin and sys.stdin.isatty():
        say("Reading standard input. End it with Ctrl-D.")
    sample = read_sample(file, **reading)
    seed = options.pop("seed", None)
    job = Job(
        sample, law, options, secrets.randbelow(10**6) if seed is None else seed
    )
    job.note(*sample.notes)
    for side in CENSORING:
        marked, kind = getattr(sample, side), side.replace("_", "-")
        if marked and options.get(side, marked) != marked:
            raise InputError(
                f"{sample.name} marks {marked:,} {kind} units, but {flag(side)} says "
                f"{options[side]:,}. Leave the flag out."
            )
        if marked and side not in named(law).takes[work]:
            raise InputError(
                f"{sample.name} marks {marked:,} {kind} units, which this command "
                f"cannot take for the {law} law."
            )
        if count := options.pop(side, marked):
            options[side] = count
    return job


def parameters(fit: Any) -> dict[str, Any] | None:
    """Any law's fit, for JSON."""
    names = (
        *("shape", "scale", "estimator"),
        *("shift", "method", "shift_rule", "r_squared"),
        *("theta0", "theta1", "theta2", "estimated", "log_likelihood"),
    )
    return fit and {name: getattr(fit, name) for name in names if hasattr(fit, name)}


def table(rows: Sequence[Sequence[str]], numeric: Sequence[int] = ()) -> str:
    """Indented columns; those in `numeric` are set to the right."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    align = [str.rjust if j in numeric else str.ljust for j in range(len(widths))]
    lines = ("  ".join(a(c, w) for a, c, w in zip(align, row, widths)) for row in rows)
    return "\n".join(f"  {line}".rstrip() for line in lines)
