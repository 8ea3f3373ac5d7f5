"""A value as a port gets it: a scalar, a NumPy array, a pandas object or a dict."""

from typing import Any

import numpy as np

from .value import CHARACTER, DOUBLE, Array, List, Opaque, Value, Vector
from .value import attribute, inherits, names_of, strings_of


def to_python(value: Value) -> Any:
    """A fresh copy each time. Only a factor or a data frame needs pandas."""
    if value is None:
        return None
    if isinstance(value, Opaque):
        return value.text
    if isinstance(value, Vector):
        return _from_vector(value)
    if inherits(value, "data.frame"):
        return _data_frame(value)
    items = [to_python(item) for item in value.items]
    names = names_of(value)
    if names and all(names) and len(set(names)) == len(names):
        return dict(zip(names, items))
    return items


def _from_vector(vector: Vector) -> Any:
    if "levels" in vector.attributes:
        return vector.texts()[0] if vector.scalar else _categorical(vector)
    array = _array(vector)
    if vector.scalar:
        return array[0] if array.dtype.kind in "MO" else array.item()
    if "dim" in vector.attributes:
        return array.reshape(vector.shape, order="F").copy()
    return array


def _array(vector: Vector) -> Array:
    if inherits(vector, "Date"):
        return _times(vector.floats(), "D")
    if inherits(vector, "POSIXct"):
        return _times(vector.floats() * 1e6, "us")
    if vector.type == CHARACTER:
        return vector.texts() if vector.missing is not None else vector.data.astype(str)
    if vector.missing is None:
        return vector.data.copy()
    if _has_na_and_nan(vector):
        return np.ma.masked_array(vector.floats(), vector.missing.copy())
    return vector.floats()  # NumPy's integers and booleans have no NA


def _has_na_and_nan(vector: Vector) -> bool:
    if vector.type != DOUBLE or vector.missing is None:
        return False
    return bool(np.isnan(vector.data[~vector.missing]).any())


def _times(counts: Array, unit: str) -> Array:
    known = np.isfinite(counts)
    times = np.full(len(counts), "NaT", f"datetime64[{unit}]")
    times[known] = np.round(counts[known]).astype(np.int64).astype(times.dtype)
    return times


def _categorical(factor: Vector) -> Any:
    import pandas as pd

    codes = np.where(factor.is_missing, 0, factor.data).astype(int) - 1
    levels = strings_of(factor.attributes["levels"])
    return pd.Categorical.from_codes(codes, levels, inherits(factor, "ordered"))


def _data_frame(table: List) -> Any:
    import pandas as pd

    index = strings_of(attribute(table, "row.names"))
    frame = pd.DataFrame(dict(enumerate(map(_column, table.items))), index=index)
    frame.columns = names_of(table) or []
    return frame


def _column(value: Value) -> Any:
    import pandas as pd

    column = to_python(value)
    if np.ma.isMA(column):
        return pd.arrays.FloatingArray(column.data, column.mask)
    if isinstance(column, np.ndarray) and column.ndim > 1:
        return list(column)
    return column
