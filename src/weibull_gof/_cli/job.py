"""One command's work on one file: its sample, its seed, its notes and its output."""

import secrets
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import click

from .._data.reader import FileLifetimes, read
from .._data.reader.problems import counted
from .._distributions.model import CENSORING
from .._shared import validation as check
from .._shared.errors import InputError, TiesWarning
from .common import FORMAT, print_json, printable, progress, say
from .flags import in_flags

Outcome = tuple[str, dict[str, Any]]  # a result as text, and as the fields of its JSON


@dataclass
class Job:
    """`options` are the library's keywords. `group` is the value that --by found."""

    data: FileLifetimes
    distribution: str
    options: dict[str, Any]
    seed: int
    group: str | None = None
    notes: list[str] = field(default_factory=list)

    def note(self, *texts: str | Warning, label: str = "Note") -> None:
        """Say each thing once on standard error, and keep it for the JSON."""
        for text in map(in_flags, texts):
            if text not in self.notes:
                self.notes.append(text)
                say(f"{self.group}: {text}" if self.group else text, label)

    @contextmanager
    def calling(self) -> Iterator[None]:
        """Put the library's errors and warnings in terms of lines and flags."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", TiesWarning)
            try:
                yield
            except InputError as error:
                error.args = (self._by_line(error),)
                raise
        for warning in caught:
            if warning.category is TiesWarning or warning.category is UserWarning:
                self.note(warning.message, label="Warning")

    def _by_line(self, error: InputError) -> str:
        """The message of an error, with the line of the row that it is about."""
        if error.position is None or len(error.position) != 1:
            return in_flags(error)
        data, (row,) = self.data, error.position
        text = f"the value {error.problem}" if error.problem else in_flags(error)
        if (zero := data.exact & (data.lower == 0))[row]:
            zeros = counted(data.count(zero), "zero")
            text += f" The file has {zeros}; --drop-zeros leaves them out."
        return f"{data.name}, line {data.lines[row]}: {text}"

    def simulate(self, what: str, function: Callable[..., Any], **keywords: Any) -> Any:
        """A function of the library on the job's data, with a progress bar."""
        keywords |= {
            "distribution": self.distribution,
            "rng": self.seed,
            **self.options,
        }
        with self.calling(), progress(what) as report:
            return function(self.data, progress=report, **keywords)

    @property
    def sizes(self) -> dict[str, int]:
        """The units of each kind, whether the file lists them or a flag counts them."""
        data, flagged = self.data, self.options.get
        return {
            "n": data.count(data.exact),
            "left_censored": data.count(data.before) or flagged("left_censored", 0),
            "right_censored": data.count(data.running) or flagged("right_censored", 0),
            "interval_censored": data.count(data.between),
        }

    def heading(self) -> str:
        data, (n, *censored) = self.data, self.sizes.values()
        kinds = zip(censored, ("left", "right", "interval"))
        counts = [f"{n:,} values"] if n else []
        more = "more " if n else ""
        counts += [f"{k:,} {more}{kind}-censored" for k, kind in kinds if k]
        column = f", column {data.column!r}" if data.column else ""
        group = "" if self.group is None else f", group {self.group!r}"
        return printable(
            f"{data.name}{column}{group}: {', '.join(counts) or 'no units'}"
        )

    def document(self, result: Mapping[str, Any]) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "file": self.data.name,
            "column": self.data.column,
            "columns": [{"name": name, "role": role} for name, role in self.data.roles],
            **({} if self.group is None else {"group": self.group}),
            "distribution": self.distribution,
            **self.sizes,
            "units": sum(self.sizes.values()),
            **result,
            "notes": self.notes,
        }


def start(
    file: str, distribution: str, options: dict[str, Any], reading: Mapping[str, Any]
) -> list[Job]:
    """Read the file: one job, or one for each group."""
    if file == "-" and sys.stdin and sys.stdin.isatty():
        say("Reading standard input. End it with Ctrl-D.")
    if "by" in reading and options.keys() & CENSORING:
        raise InputError("--by cannot tell the group of units that a flag counts.")
    seed = check.integer("seed", options.pop("seed", secrets.randbelow(10**6)))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        found = read(file, **reading)
    doubts = {str(warning.message) for warning in caught}
    groups = found if isinstance(found, dict) else {None: found}
    notes = next(iter(groups.values())).notes
    for note in notes:
        say(note, "Warning" if note in doubts else "Note")
    return [
        Job(data, distribution, options, seed, key, [*notes])
        for key, data in groups.items()
    ]


def finish(jobs: Sequence[Job], work: Callable[[Job], Outcome], as_json: bool) -> None:
    """Do the work and print it. A group with no answer does not stop the others."""
    outcomes, errors = [], []
    for job in jobs:
        try:
            outcomes.append(work(job))
        except InputError as error:
            errors.append(error)
            text = f"No result: {printable(str(error))}"
            outcomes.append((text, {"error": str(error)}))
    if len(errors) == len(jobs):
        raise errors[0]
    if as_json:
        found = [job.document(fields) for job, (_, fields) in zip(jobs, outcomes)]
        grouped = {"file": jobs[0].data.name, "groups": found}
        return print_json(**(found[0] if jobs[0].group is None else grouped))
    parts = [f"{job.heading()}\n{text}" for job, (text, _) in zip(jobs, outcomes)]
    roles = ", ".join(f"{name} ({role})" for name, role in jobs[0].data.roles)
    if any(role != "time" for _, role in jobs[0].data.roles):
        click.echo(f"Columns: {printable(roles)}.")
    click.echo("\n\n".join(parts))


def parameters(fit: Any) -> dict[str, Any] | None:
    """Any distribution's fit, for JSON."""
    names = (
        *("shape", "scale", "estimator"),
        *("shift", "method", "shift_rule", "r_squared"),
        *("theta0", "theta1", "theta2", "estimated", "log_likelihood"),
    )
    return fit and {name: getattr(fit, name) for name in names if hasattr(fit, name)}
