"""The options that several commands share."""

import functools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..engine.case import Case
from ..engine.errors import UsageError
from ..engine.ports import Entry, Port
from ..engine.ports.file import read_port
from ..engine.samples import Sample
from ..ewgof.ours import ours
from ..ewgof.suite import SUITE
from ..own_data import own_sample
from ..run import select
from .output import say

PATH = click.Path(path_type=Path)

port = click.option(
    "--port",
    "port_file",
    type=PATH,
    help="A port file. By default, weibull_gof itself.",
)
case = click.option(
    "--case", "patterns", multiple=True, metavar="GLOB", help="Only these; repeatable."
)
examples = click.option(
    "--examples",
    type=click.IntRange(0, 100_000),
    help="Generated samples for each case. By default 250, and fewer for a p-value.",
)
seed = click.option(
    "--seed", type=click.IntRange(min=0), default=0, help="Of the generated samples."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")

# Keywords of `weibull_gof.read`, whose page says what each means.
_READING: dict[str, dict[str, Any]] = {
    "column": {"metavar": "NAME|N"},
    "grid": {"is_flag": True},
    "status": {"metavar": "NAME|N|none"},
    "failed": {"metavar": "MARK,..."},
    "count": {"metavar": "NAME|N|none"},
    "upper": {"metavar": "NAME|N|none"},
    "suspensions": {"metavar": "NAME|N|none"},
    "where": {"metavar": "COLUMN=VALUE", "multiple": True},
    "drop_zeros": {"is_flag": True},
    "header": {"metavar": "LINE", "type": click.IntRange(min=0)},
    "delimiter": {"metavar": "CHAR"},
    "decimal": {"metavar": "point|comma"},
    "encoding": {"metavar": "NAME"},
    "sheet": {"metavar": "NAME|N"},
}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def data(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds --data, and the flags that say how to read it, as the dict `reading`."""

    @functools.wraps(command)
    def with_reading(**given: Any) -> Any:
        flags = {name: given.pop(name) for name in _READING}
        reading = {
            k: v for k, v in flags.items() if v not in (None, ()) and v is not False
        }
        return command(reading=reading, **given)

    decorated: Any = with_reading
    for name, settings in reversed(_READING.items()):
        names = [flag(name)] + ["-c"] * (name == "column")
        help = "For --data, as in weibull-gof."
        decorated = click.option(*names, help=help, **settings)(decorated)
    help = "A sample of your own; - is standard input."
    return click.option("--data", metavar="FILE", help=help)(decorated)


def chosen(port_file: Path | None, patterns: Sequence[str]) -> tuple[Port, list[Entry]]:
    found = read_port(port_file, SUITE) if port_file else ours()
    return found, select(found.entries.values(), patterns)


def read_data(
    path: str | None, reading: dict[str, Any], cases: Sequence[Case]
) -> Sample | None:
    if path is None:
        if reading:
            raise UsageError(f"{flag(next(iter(reading)))} goes with --data.")
        return None
    import weibull_gof as gof

    try:
        lives = gof.read(path, **reading)
    except (gof.InputError, ImportError) as error:
        raise UsageError(str(error)) from None
    for note in lives.notes:
        say(note)
    if not lives.exact.all():
        say("Only the failures are used: a case sets its own number of censored units.")
    counts = np.minimum(lives.counts, 10**6) * lives.exact
    values, lines = (np.repeat(column, counts) for column in (lives.lower, lives.lines))
    return own_sample(lives.name, values, cases, lambda k: f", line {lines[k]}")
