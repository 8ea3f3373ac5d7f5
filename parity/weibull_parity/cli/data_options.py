"""--data, and the flags that say how to read it."""

import functools
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..engine.cases.case import Case
from ..engine.cases.csv_file import read_table
from ..engine.cases.user_data import UserData
from ..engine.errors import UsageError
from ..engine.generate.inputs import Inputs
from .options import flag
from .output import say

# Keywords of `weibull_gof.read`, whose page says what each means.
_READING: dict[str, dict[str, Any]] = {
    "column": {"metavar": "NAME|N"},
    "grid": {"is_flag": True},
    "status": {"metavar": "NAME|N|none"},
    "failed": {"metavar": "MARK,..."},
    "count": {"metavar": "NAME|N|none"},
    "upper": {"metavar": "NAME|N|none"},
    "suspensions": {"metavar": "NAME|N|none"},
    "ignore": {"metavar": "NAME|N", "multiple": True},
    "where": {"metavar": "COLUMN=VALUE", "multiple": True},
    "drop_zeros": {"is_flag": True},
    "header": {"metavar": "LINE", "type": click.IntRange(min=0)},
    "delimiter": {"metavar": "CHAR"},
    "decimal": {"metavar": "point|comma"},
    "encoding": {"metavar": "NAME"},
    "sheet": {"metavar": "NAME|N"},
}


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
        names = [flag(name), "-c"] if name == "column" else [flag(name)]
        help = "For --data, as in weibull-gof."
        decorated = click.option(*names, help=help, **settings)(decorated)
    help = (
        "Your own sample, or a table with a column for each input; - is standard input."
    )
    return click.option("--data", metavar="FILE", help=help)(decorated)


def read(
    path: str | None, reading: dict[str, Any], cases: Sequence[Case]
) -> UserData | None:
    """A user-defined case takes the file as a table, and a built-in one as lifetimes.
    With flags for reading it, the file is lifetimes for every case."""
    if path is None:
        if reading:
            raise UsageError(f"{flag(next(iter(reading)))} goes with --data.")
        return None
    if reading or path == "-" or not any(case.user_defined for case in cases):
        return _as_lifetimes(path, reading)
    try:
        table = read_table(Path(path))
    except UsageError as error:
        try:
            return _as_lifetimes(path, {})  # a workbook, or a grid of values
        except UsageError:
            raise error from None
    if not any(map(_takes_one_vector, cases)):
        return UserData(path, table=table)
    try:
        return replace(_as_lifetimes(path, {}), table=table)
    except UsageError as error:
        return UserData(path, table=table, problem=str(error))


def _takes_one_vector(case: Case) -> bool:
    space = case.domain
    return (
        not isinstance(space, Inputs) or len(space.vectors) == 1 and not space.examples
    )


def _as_lifetimes(path: str, reading: dict[str, Any]) -> UserData:
    import weibull_gof as gof

    try:
        with warnings.catch_warnings(action="ignore"):  # they are among the notes
            lives = gof.read(path, **reading)
    except (gof.InputError, ImportError) as error:
        raise UsageError(str(error)) from None
    for note in lives.notes:
        say(note)
    if not lives.exact.all():
        say("Only the failures are used: a case sets its own number of censored units.")
    counts = np.where(lives.exact, np.minimum(lives.counts, 10**6), 0)
    values, lines = (np.repeat(column, counts) for column in (lives.lower, lives.lines))
    return UserData(lives.name, values, place=lambda k: f", line {lines[k]}")
