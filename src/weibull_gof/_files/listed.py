"""A file's failures as a plain list, for work that takes type II censoring only."""

from typing import Any

from .._errors import InputError
from .sample import FileLifetimes, Path, read


class FileSample:
    """The failures in the file's order. Censored units are counted, not listed."""

    def __init__(self, data: FileLifetimes):
        listed = data._type_ii()
        if listed is None:
            raise InputError(f"{data.name}: this work takes type II censoring only.")
        self.values, self.left_censored, self.right_censored = listed
        self.data, self.name, self.column = data, data.name, data.column
        self.notes = data.notes
        rows = FileLifetimes(self.values)
        rows.name = data.name
        self.lines = rows.lines = data.lines.repeat(data.counts * data.exact)
        self.naming_lines = rows.naming_lines


def read_sample(path: Path, **options: Any) -> FileSample:
    return FileSample(read(path, by=None, **options))
