"""The user's own data: checked, and made into a sample for each case that takes it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import UsageError
from ..generate.inputs import Inputs, VectorInput
from ..text import some
from ..values.from_python import from_python
from ..values.reshape import as_vector
from ..values.value import INTEGER, LONG_INTEGER, Array, List, Value, Vector
from ..values.value import (
    data_frame,
    inherits,
    names_of,
    row_count,
    strings,
    strings_of,
)
from .case import Case
from .sample import DATA, Sample

# A model, and some of R's calls, take O(n²) steps or more.
MOST_VALUES = 5_000


@dataclass(frozen=True)
class UserData:
    """One vector, or a table, or both as two readings of one file."""

    name: str
    vector: Array | None = None
    table: List | None = None
    place: Callable[[int], str] = "[{}]".format  # where an element of the vector is
    problem: str = ""  # why the file gave no vector


def user_data(name: str, given: Any) -> UserData:
    """From an array, a dict of columns or a DataFrame."""
    value = from_python(given)
    if isinstance(value, List) and names_of(value):
        columns = dict(zip(names_of(value) or (), value.items))
        table = value if inherits(value, "data.frame") else data_frame(columns)
        return UserData(
            name, table=table, problem=f"{name} must be one row of numbers."
        )
    return UserData(name, _numbers(name, given))


def _numbers(name: str, values: ArrayLike) -> Array:
    try:
        array = Sample.of(name, DATA, values).arrays["x"]
    except (TypeError, ValueError):
        raise UsageError(f"{name} must hold numbers.") from None
    if np.ndim(values) != 1:
        raise UsageError(f"{name} must be one row of 3 values or more, not all equal.")
    return array


def sample_for(case: Case, data: UserData, first: Sample | None = None) -> Sample:
    """Raises `UsageError`, with the reason, if the case cannot take the data.

    Inputs that the data do not have, such as scalars, are those of the `first` sample.
    """
    if isinstance(case.domain, Inputs):
        return _for_inputs(case.domain, data, first)
    sample = lone_sample(data)
    adapted = case.domain.adapt(sample)
    if adapted is not None and case.domain.holds(adapted):
        return adapted
    x = sample.array
    if x.min() <= 0:
        at = int(np.argmax(x <= 0))
        raise UsageError(f"{data.name}{data.place(at)}: {x[at]:g} is not positive.")
    raise UsageError(f"{data.name} is outside the case's domain.")


def lone_sample(data: UserData) -> Sample:
    """The one input x of a built-in case."""
    if data.vector is None:
        raise UsageError(data.problem)
    name, sample = data.name, Sample.of(Path(data.name).name, DATA, data.vector)
    x = sample.array
    if len(x) < 3 or sample.distinct < 2:
        raise UsageError(f"{name} must be one row of 3 values or more, not all equal.")
    if len(x) > MOST_VALUES:
        raise UsageError(
            f"{name} has {len(x):,} values, and a built-in case takes at most "
            f"{MOST_VALUES:,}. A difference shows on a part of them too."
        )
    if not (finite := np.isfinite(x)).all():
        at = int(finite.argmin())
        raise UsageError(f"{name}{data.place(at)}: {x[at]} is not a finite number.")
    return sample


def _for_inputs(space: Inputs, data: UserData, first: Sample | None) -> Sample:
    if first is None:
        raise UsageError("the case has no sample to take its other inputs from.")
    columns = _columns(data)
    wanted = [k for k, value in first.inputs.items() if row_count(value) is not None]
    fixed = [one.name for one in space.examples if not one.vary]
    wanted = [name for name in wanted if name not in fixed or name in columns] or wanted
    if not wanted:
        raise UsageError("the case takes no vector or table.")
    inputs = dict(first.inputs)
    for name in wanted:
        inputs[name] = _input(name, first.inputs[name], data, len(wanted) == 1)
    for one in space.vectors:
        inputs[one.name] = _as_generated(inputs[one.name], one)
    sample = Sample(Path(data.name).name, DATA, inputs)
    for one in space.vectors:
        if not one.holds(sample, may_be_degenerate=True):
            raise UsageError(
                f"{data.name} is outside what the case allows ({one.key})."
            )
    return sample


def _columns(data: UserData) -> Mapping[str, Value]:
    return dict(zip(names_of(data.table) or (), data.table.items)) if data.table else {}


def _input(name: str, like: Value, data: UserData, is_the_only_one: bool) -> Value:
    columns = _columns(data)
    if isinstance(like, List):
        return _table(like, data)
    assert isinstance(like, Vector)
    if len(like.shape) > 1:
        matrix = as_vector(data.table) if data.table else None
        if matrix is None or matrix.is_text != like.is_text:
            raise UsageError(f"the input {name} needs a table of numbers.")
        return matrix
    if name in columns:
        return _typed_as(like, columns[name], name)
    if is_the_only_one and data.vector is not None:
        return Sample.of("", DATA, data.vector).inputs["x"]
    if is_the_only_one and len(columns) == 1:
        return _typed_as(like, next(iter(columns.values())), name)
    raise UsageError(f"{data.name} has no column {name!r}, for the input of that name.")


def _table(like: List, data: UserData) -> List:
    columns, wanted = _columns(data), names_of(like) or []
    if absent := [name for name in wanted if name not in columns]:
        raise UsageError(f"{data.name} lacks the example's columns {some(absent)}.")
    pairs = zip(wanted, like.items)
    return data_frame({k: _typed_as(example, columns[k], k) for k, example in pairs})


def _typed_as(example: Value, column: Value, name: str) -> Value:
    """A column becomes a factor where the example has one."""
    if not (isinstance(example, Vector) and isinstance(column, Vector)):
        return column
    if column.is_text and not example.is_text:
        raise UsageError(f"the column {name!r} holds text, and the case takes numbers.")
    known = strings_of(example.attributes.get("levels"))
    if known is None or "levels" in column.attributes:
        return column
    labels = [str(x).removesuffix(".0") for x in column.data.tolist()]
    present = {label for label, gone in zip(labels, column.is_missing) if not gone}
    levels = [level for level in known if level in present] + sorted(present - {*known})
    codes = [levels.index(label) + 1 if label in present else 0 for label in labels]
    attributes = {"levels": strings(levels), "class": example.attributes["class"]}
    return Vector(INTEGER, np.array(codes, np.int64), column.missing, attributes)


def _as_generated(value: Value, one: VectorInput) -> Value:
    """R gets a generated vector as doubles. A shorter column of the file ends in empty
    cells, which are no missing values."""
    assert isinstance(value, Vector)
    if value.missing is not None and not one.missing:
        known = np.flatnonzero(~value.missing)
        value = value.take(np.arange(known.max(initial=-1) + 1))
    return replace(value, type=LONG_INTEGER) if value.type == INTEGER else value
