"""The reader's limits, its error, and the wording that its messages share."""

from collections.abc import Sequence

from ..._shared.types import Array

MAX_VALUES = 10_000_000
MAX_BYTES = 2**30


class Problem(Exception):
    """What is wrong with a file. `read` adds the file's name."""

    def __init__(self, message: str, line: int | None = None):
        super().__init__(message)
        self.line = line


def require_few(values: int) -> None:
    if values > MAX_VALUES:
        limit = f"the file holds more than {MAX_VALUES:,} values or rows, the limit."
        raise Problem(f"{limit} Pass an array to the library instead.")


def require_small(size: int) -> None:
    if size > MAX_BYTES:
        limit = f"the file holds more than {MAX_BYTES // 2**20:,} MiB, the limit."
        raise Problem(f"{limit} Save only the columns that you need.")


def quoted(cell: str) -> str:
    """A cell for a message: short, and with control characters spelled out."""
    return repr(cell if len(cell) <= 40 else cell[:37] + "...")


def some(items: Sequence[object] | Array, most: int = 8) -> str:
    """The first few items, and how many more there are."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def on_lines(numbers: Sequence[int] | Array) -> str:
    noun = "lines" if len(numbers) > 1 else "line"
    return f"{noun} {some(numbers)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
