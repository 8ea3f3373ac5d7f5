"""The command-line flags that set the reader's options."""

import functools
from collections.abc import Callable
from typing import Any

import click

from .options import Reading

_FLAGS = (
    click.option(
        "--column",
        "-c",
        metavar="NAME|N",
        help="The column of values, by name (any case) or by number from 1.",
    ),
    click.option("--grid", is_flag=True, help="Pool all columns into one sample."),
    click.option(
        "--status",
        metavar="NAME|N|none",
        help="The column that tells failures from censored units.",
    ),
    click.option(
        "--failed",
        metavar="MARK,...",
        help="The status of a failure; any other is right-censored.",
    ),
    click.option(
        "--header",
        type=click.IntRange(min=0),
        metavar="LINE",
        help="The line that names the columns; 0 if none does.",
    ),
    click.option(
        "--delimiter",
        metavar="CHAR",
        help="Between columns: a character, or comma, semicolon, tab, space or none.",
    ),
    click.option(
        "--decimal",
        metavar="point|comma",
        help="The decimal mark. The other mark then separates thousands.",
    ),
    click.option("--encoding", metavar="NAME", help="Such as utf-8 or cp1251."),
    click.option("--sheet", metavar="NAME|N", help="The sheet of a workbook."),
)


def reader_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the reader's flags to a command, which gets them as `reading: dict`.

    The dict holds only the flags that were given: `read_sample(path, **reading)`.
    """

    @functools.wraps(command)
    def with_reading(*args: Any, **kwargs: Any) -> Any:
        flags = {k: kwargs.pop(k) for k in Reading.__annotations__ if k in kwargs}
        given = {k: v for k, v in flags.items() if v is not None and v is not False}
        return command(*args, reading=given, **kwargs)

    for flag in reversed(_FLAGS):
        with_reading = flag(with_reading)
    return with_reading
