"""The output of every command: messages, progress, files, tables and JSON."""

import json
import os
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from .._shared.errors import InputError
from .._shared.types import Progress

FORMAT = 1

_PATIENCE = 10  # seconds of work that need no word


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that it stays text."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(message: str, label: str = "Note") -> None:
    """Tell the user something on standard error, apart from the result."""
    click.echo(f"{label}: {printable(message)}", err=True)


@contextmanager
def progress(description: str) -> Iterator[Progress]:
    """Show that work goes on, and how long it will take, on standard error.

    It yields `report(done, total)`. A terminal gets a bar, which is erased at the
    end. Anything else gets one line, and only for long work.
    """
    if not (sys.stderr and sys.stderr.isatty()):
        yield _forecaster(description)
        return
    from rich.console import Console
    from rich.progress import Progress as Bar

    console = Console(stderr=True)
    columns: list[Any] = [*Bar.get_default_columns(), "left"]
    with Bar(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _forecaster(description: str) -> Progress:
    first: tuple[float, int] | None = None  # a resumed study starts with work done
    told = False

    def report(done: int, total: int) -> None:
        nonlocal first, told
        first = first or (time.monotonic(), done)
        spent, made = time.monotonic() - first[0], done - first[1]
        left = spent / made * (total - done) if made and spent > 2 else 0
        if left > _PATIENCE and not told:
            told = True
            wait = f"{left:.0f} seconds" if left < 100 else f"{left / 60:,.0f} minutes"
            say(f"{description} will take about {wait}. Fewer --resamples are quicker.")

    return report


def require_writable(out: str | Path, kept: str | Path | None, role: str) -> None:
    """Refuse now an --out that would fail after long work, or replace a `kept` file."""
    folder = Path(out).parent
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"{out}: its folder does not exist or is not writable.")
    if kept and os.path.realpath(out) == os.path.realpath(kept):
        raise InputError(f"{out} cannot be both --out and {role}.")


def table(rows: Sequence[Sequence[str]], numeric: Sequence[int] = ()) -> str:
    """Indented columns; those in `numeric` are set to the right."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    align = [str.rjust if j in numeric else str.ljust for j in range(len(widths))]
    lines = ("  ".join(a(c, w) for a, c, w in zip(align, row, widths)) for row in rows)
    return "\n".join(f"  {line}".rstrip() for line in lines)


def json_text(document: Any) -> str:
    """Strict JSON: NumPy values become plain ones, and NaN and infinities null."""
    lax = json.dumps(document, default=lambda value: value.tolist())
    return json.dumps(json.loads(lax, parse_constant=lambda name: None), indent=2)


def print_json(**fields: Any) -> None:
    """Print one object, which starts with its format, on standard output."""
    click.echo(json_text({"format": FORMAT, **fields}))
