"""What every command shares: errors, messages, progress and JSON."""

import json
import math
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import click
import numpy as np

from .._errors import InputError
from .._extras import MissingExtra
from .flags import in_flags

_PATIENCE = 10  # seconds of work that need no word


class Refusal(click.ClickException):
    """Bad input or usage: one message on standard error, and exit status 2."""

    exit_code = 2

    def format_message(self) -> str:
        return "\n".join(map(printable, self.message.split("\n")))


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that it stays text."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


@contextmanager
def friendly_errors() -> Iterator[None]:
    """Turn the errors that a user can mend into a `Refusal`.

    Use it in a `with` statement, or as the decorator `@friendly_errors()`.
    """
    try:
        yield
    except (InputError, MissingExtra) as error:
        raise Refusal(in_flags(error)) from None
    except BrokenPipeError:
        raise  # Click ends quietly when the reader of a pipe has left
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        raise Refusal(f"{where}{error.strerror or error}.") from None
    except MemoryError:
        raise Refusal("Out of memory. Use fewer resamples or less data.") from None


def say(message: str, label: str = "Note") -> None:
    """Tell the user something on standard error, apart from the result."""
    click.echo(f"{label}: {printable(message)}", err=True)


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """Show that work goes on, and how long it will take, on standard error.

    It yields `report(done, total)`. A terminal gets a bar, which is erased at the
    end. Anything else gets one line, and only for long work.
    """
    if not (sys.stderr and sys.stderr.isatty()):
        yield _forecaster(description)
        return
    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeRemainingColumn(),
        bars.TextColumn("left"),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    ) as display:
        task = display.add_task(printable(description), total=None)
        yield lambda done, total: display.update(task, completed=done, total=total)


def _forecaster(description: str) -> Callable[[int, int], None]:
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


def json_text(document: Any) -> str:
    """Strict JSON: NumPy values become plain ones, and NaN and infinities null."""
    return json.dumps(_plain(document), indent=2, allow_nan=False)


def print_json(document: Any) -> None:
    """Print `json_text(document)` on standard output."""
    click.echo(json_text(document))


def _plain(value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
