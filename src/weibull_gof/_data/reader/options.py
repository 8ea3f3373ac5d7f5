"""The reader's options. The commands' flags have the same names."""

from collections.abc import Mapping, Sequence
from typing import TypedDict

Key = str | int  # a column or a sheet: its name, or its number from 1


class ReadOptions(TypedDict, total=False):
    """How to read a file. Whatever is left out is worked out from the file."""

    column: Key | None
    upper: Key | None
    status: Key | None
    failed: str | None
    count: Key | None
    suspensions: Key | None
    entry: Key | None
    ignore: Key | Sequence[Key] | None
    where: str | Sequence[str] | Mapping[str, object] | None
    drop_zeros: bool
    grid: bool
    header: int | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    sheet: Key | None
