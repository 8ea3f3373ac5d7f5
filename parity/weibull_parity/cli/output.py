"""What the commands print with: messages, progress and JSON."""

import codecs
import io
import json
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from ..engine.text import plain

_SPELLED = {
    "→": "->",
    "−": "-",
    "–": "-",
    "√": "sqrt ",
    "×": "x",
    "≥": ">=",
    "…": "...",
}


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)

    def nearest(char: str) -> str:
        bare = unicodedata.normalize("NFKD", char).encode("ascii", "ignore").decode()
        return _SPELLED.get(char) or bare or ascii(char)[1:-1]

    return "".join(map(nearest, error.object[error.start : error.end])), error.end


def spell_out_what_cannot_be_encoded() -> None:
    """A Windows pipe, for one, has no arrow and no minus sign."""
    codecs.register_error("weibull-parity", _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="weibull-parity")


def say(message: str, label: str = "Note") -> None:
    """Tell the user something on standard error, apart from the result."""
    click.echo(f"{label}: {plain(message)}", err=True)


def print_json(document: dict[str, Any]) -> None:
    click.echo(json.dumps({"format": 1, **document}, indent=2, allow_nan=False))


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """Yields `report(done, total)`, which moves a bar where there is a terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
