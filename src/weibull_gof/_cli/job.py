"""One command's work on one file: its sample, its seed, its notes and its output."""

import secrets
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._errors import InputError, TiesWarning
from .._files import FileSample, read_sample
from .common import print_json, printable, progress, say
from .flags import CENSORING, flag, in_flags

FORMAT = 1

# Simulated values that take about a minute.
_LONG_WORK = 10**9


class _CountingGenerator(np.random.Generator):
    """The stream of `default_rng(seed)`, which tells how many samples it has drawn."""

    def __init__(self, seed: int, report: Callable[[int], None]):
        super().__init__(np.random.PCG64(seed))
        self._report, self._rows = report, 0

    def standard_exponential(self, *args: Any, **kwargs: Any) -> Any:
        self._report(self._rows)
        block = super().standard_exponential(*args, **kwargs)
        self._rows += len(block)
        return block


@dataclass
class Job:
    """`options` are the library's keywords, with the file's censoring among them."""

    sample: FileSample
    law: str
    options: dict[str, Any]
    seed: int
    notes: list[str] = field(default_factory=list)

    def note(self, text: str, label: str = "Note") -> None:
        """Say something once on standard error, and keep it for the JSON."""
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
                raise InputError(in_flags(str(error)), error.position) from None
        for warning in caught:
            if warning.category is TiesWarning or warning.category is UserWarning:
                self.note(in_flags(str(warning.message)), "Warning")

    @contextmanager
    def simulating(self, what: str, resamples: int) -> Iterator[np.random.Generator]:
        """`calling`, with a seeded generator whose use moves a progress bar."""
        if resamples * self.sample.values.size > _LONG_WORK:
            say(
                f"Simulating {resamples:,} samples of {self.sample.values.size:,} "
                "values may take minutes or more. Fewer --resamples are quicker."
            )
        with self.calling(), progress(what) as report:
            yield _CountingGenerator(self.seed, lambda done: report(done, resamples))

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
    allowed: Sequence[str],
) -> Job:
    """Read the file. `allowed` tells which kinds of censoring the work can take."""
    if file == "-" and sys.stdin and sys.stdin.isatty():
        say("Reading standard input. End it with Ctrl-D.")
    sample = read_sample(file, **reading)
    seed = options.pop("seed", None)
    job = Job(
        sample, law, options, secrets.randbelow(10**6) if seed is None else seed
    )
    for note in sample.notes:
        job.note(note)
    for side in CENSORING:
        marked, kind = getattr(sample, side), side.replace("_", "-")
        if marked and options.get(side, marked) != marked:
            raise InputError(
                f"{sample.name} marks {marked:,} {kind} units, but {flag(side)} says "
                f"{options[side]:,}. Leave the flag out."
            )
        if marked and side not in allowed:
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
