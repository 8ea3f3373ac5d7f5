"""The user's data as the inputs of two calls, and variants of them."""

import keyword
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..engine.cases.csv_file import read_table
from ..engine.cases.sample import EXAMPLE, PINNED, Sample
from ..engine.errors import UsageError
from ..engine.generate.inputs import Example, Inputs
from ..engine.generate.recipes import generate
from ..engine.values.from_python import from_python
from ..engine.values.rows import parts_of
from ..engine.values.value import List, Opaque, Value, Vector
from ..engine.values.value import data_frame, inherits, names_of, row_count

TABLE = "d"

_VARIANTS = 36


@dataclass(frozen=True)
class Given:
    examples: tuple[Example, ...]  # which are varied
    columns: tuple[
        str, ...
    ] = ()  # of the table, which the calls also name on their own
    file: Path | None = None  # that the table came from
    notes: list[str] = field(default_factory=list)

    def samples(self, space: Inputs) -> list[Sample]:
        """The user's own, then variants of it. `space` has the examples evaluated."""
        own = Sample(EXAMPLE, PINNED, {one.name: one.value for one in space.examples})
        seeds = (seed for seed in generate(_VARIANTS, 0) if len(seed) <= 500)
        found = {own.encoded: own}
        for variant in filter(None, map(space.adapt, seeds)):
            found.setdefault(variant.encoded, variant)
        return list(map(self._with_columns, found.values()))

    def _with_columns(self, sample: Sample) -> Sample:
        if not self.columns:
            return sample
        columns = _columns(sample.inputs[TABLE])
        inputs = {**sample.inputs, **{name: columns[name] for name in self.columns}}
        return Sample(sample.name, sample.kind, inputs)


def _columns(table: Value) -> dict[str, Value]:
    assert isinstance(table, List)
    return dict(zip(names_of(table) or (), table.items))


def given(data: Any, in_r: Mapping[str, str], r: str, python: str) -> Given:
    """Only what the calls name becomes an input. `in_r` has inputs as R code."""
    # Not a field, as in d$x or d.x; nor, in Python, a part of a string.
    bare_python = re.sub(r"""(["']).*?\1""", "", python)
    words = set(re.findall(r"(?<![\w.$])[A-Za-z]\w*(?![\w(])", f"{r} {bare_python}"))
    examples = [Example(_checked(name), None, code) for name, code in in_r.items()]
    file = Path(data) if isinstance(data, (str, os.PathLike)) else None
    value = (
        read_table(file) if file else _as_a_value("data", {} if data is None else data)
    )
    if isinstance(value, Vector):
        return Given((*examples, Example("x", value)))
    named = {k: v for k, v in _columns(value).items() if k not in in_r}
    used = [name for name in named if name in words and _is_a_name(name)]
    is_a_table = file or type(data).__name__ == "DataFrame"
    if (
        TABLE in words
        and TABLE not in (*named, *in_r)
        and inherits(value, "data.frame")
    ):
        return Given((*examples, Example(TABLE, value)), tuple(used), file)
    notes: list[str] = []
    for name in used:
        column = (
            _without_empty_end(name, named[name], notes) if is_a_table else named[name]
        )
        examples.append(Example(name, column))
    if not examples and named:
        raise UsageError(
            f"Neither call uses the data. They have {', '.join(named)}, and a whole "
            f"table is {TABLE}."
        )
    return Given(tuple(examples), notes=notes)


def _is_a_name(name: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII)) and not keyword.iskeyword(
        name
    )


def _checked(name: str) -> str:
    if not _is_a_name(name):
        raise UsageError(f"{name!r} is not a name in both R and Python.")
    return name


def _as_a_value(name: str, thing: Any) -> Value:
    """A dict of columns of one length is a table."""
    if not isinstance(thing, Mapping):
        value = from_python(thing)
        if any(isinstance(part, Opaque) for part in parts_of(value)):
            raise UsageError(f"{name} must hold numbers, strings or tables.")
        return value
    items = {str(key): _as_a_value(str(key), item) for key, item in thing.items()}
    table = data_frame(items)
    are_columns = all(
        isinstance(v, Vector) and len(v.shape) == 1 for v in items.values()
    )
    counts = set(map(row_count, items.values()))
    if are_columns and len(counts) == 1 and None not in counts:
        return table
    return List(table.items, {"names": table.attributes["names"]})


def _without_empty_end(name: str, column: Value, notes: list[str]) -> Value:
    """Two samples of different sizes are often saved side by side."""
    if not (isinstance(column, Vector) and len(column) and column.is_missing[-1]):
        return column
    length = np.flatnonzero(~column.is_missing).max(initial=-1) + 1
    notes.append(f"{name} ends in empty cells, so it is taken to have {length} values.")
    return column.take(np.arange(length))
