"""The flags that tell how to read a file."""

import functools
from collections.abc import Callable
from typing import Any

import click

_FLAGS = {
    "column": ("COLUMN", "The column of values, by name or by number from 1."),
    "status": ("COLUMN|none", "The column that tells failures from censored units."),
    "failed": ("MARK,...", "The status of a failure; any other is right-censored."),
    "count": ("COLUMN|none", "The number of units in each row."),
    "upper": ("COLUMN|none", "The end of the interval in which each unit failed."),
    "suspensions": ("COLUMN|none", "The times of further units, which did not fail."),
    "where": ("COLUMN=VALUE", "Keep only these rows. Repeat for several."),
    "by": ("COLUMN", "Give a result for each value of this column."),
    "drop_zeros": (None, "Leave out zeros, such as the calms in wind data."),
    "grid": (None, "Every number is one unit's value, whatever its column."),
    "header": ("LINE", "The line that names the columns; 0 if none does."),
    "delimiter": ("CHAR", "A character, or comma, semicolon, tab, space or none."),
    "decimal": ("point|comma", "The decimal mark. The other separates thousands."),
    "encoding": ("NAME", "Such as utf-8 or cp1251."),
    "sheet": ("NAME|N", "The sheet of a workbook."),
}


def reader_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the flags to a command, which gets those that were given as `reading`."""

    @functools.wraps(command)
    def with_reading(*args: Any, **kwargs: Any) -> Any:
        flags = {name: kwargs.pop(name) for name in _FLAGS}
        given = {
            k: v for k, v in flags.items() if v not in (None, ()) and v is not False
        }
        return command(*args, reading=given, **kwargs)

    for name, (metavar, text) in reversed(_FLAGS.items()):
        kind: dict[str, Any] = {"metavar": metavar} if metavar else {"is_flag": True}
        kind |= {"type": click.IntRange(min=0)} if name == "header" else {}
        names = [f"--{name.replace('_', '-')}", *["-c"] * (name == "column")]
        flag = click.option(*names, help=text, multiple=name == "where", **kind)
        with_reading = flag(with_reading)
    return with_reading
