"""What a port returns, as a value. Labels become names, as in R."""

import dataclasses
import datetime
import reprlib
import sys
from collections.abc import Mapping, Set, ValuesView
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from .value import CHARACTER, DOUBLE, INTEGER, LOGICAL, LONG_INTEGER
from .value import Array, List, Opaque, Value, Vector
from .value import any_or_none, data_frame, integers, named_list, number, strings

_DEEPEST = 12
_LARGEST_INTEGER = 2**31 - 1  # in R


def from_python(thing: Any, depth: int = 0) -> Value:
    """What is not data becomes opaque, with a short description."""
    if thing is None:
        return None
    if isinstance(thing, float):
        return number(thing)
    if depth > _DEEPEST:
        return _opaque(thing)
    if _is_an_element(thing):
        return replace(_from_objects(np.array([thing], object)), scalar=True)
    if type(thing).__module__.startswith("pandas") or _is_a_pandas_table(thing):
        return _from_pandas(thing, depth)
    if fields := _fields_of(thing):
        return named_list({k: from_python(v, depth + 1) for k, v in fields.items()})
    if isinstance(thing, Mapping):
        return List(())
    if isinstance(thing, complex):
        thing = np.array(thing)
    if isinstance(thing, (Set, ValuesView)):
        thing = list(thing)
    if hasattr(thing, "toarray"):  # a sparse matrix
        thing = thing.toarray()
    if isinstance(thing, (list, tuple, range)) or hasattr(thing, "__array__"):
        return _from_sequence(thing, depth)
    return _opaque(thing)


def _opaque(thing: Any) -> Opaque:
    return Opaque(type(thing).__name__, reprlib.repr(thing))


def _fields_of(thing: Any) -> dict[str, Any]:
    """Of a dict, a named tuple or a dataclass."""
    if isinstance(thing, Mapping):
        return {str(key): item for key, item in thing.items()}
    if isinstance(thing, tuple) and hasattr(thing, "_fields"):
        return dict(zip(thing._fields, thing))
    if dataclasses.is_dataclass(thing) and not isinstance(thing, type):
        names = [field.name for field in dataclasses.fields(thing)]
        return {name: getattr(thing, name) for name in names if name[0] != "_"}
    return {}


def _is_missing(thing: Any) -> bool:
    if thing is None or thing is np.ma.masked:
        return True
    return type(thing).__name__ in ("NAType", "NaTType")


def _is_an_element(thing: Any) -> bool:
    times = (np.datetime64, datetime.date, datetime.timedelta)
    kinds = (Real, Decimal, str, np.bool_, *times)
    return isinstance(thing, kinds) or _is_missing(thing)


def _from_sequence(thing: Any, depth: int) -> Value:
    """A list of equally long lists is a matrix, by rows."""
    is_plain = isinstance(thing, (list, tuple))
    if is_plain and any(_has_labels(item) for item in thing[:50]):
        return List(tuple(from_python(item, depth + 1) for item in thing))
    try:
        array = np.asanyarray(thing)
        if is_plain and array.dtype.kind == "U":  # numbers may have become text
            array = np.array(thing, object)
        return _from_array(array)
    except (TypeError, ValueError):
        if not np.iterable(thing):
            return _opaque(thing)
        return List(tuple(from_python(item, depth + 1) for item in thing))


def _has_labels(thing: Any) -> bool:
    return isinstance(thing, Mapping) or _is_a_pandas_table(thing)


def _from_array(array: Array) -> Value:
    flat = np.asarray(array).ravel("F")
    if flat.dtype.kind == "c":
        parts = {"real": array.real, "imaginary": array.imag}
        return named_list({name: _from_array(part) for name, part in parts.items()})
    vector = _from_flat(flat)
    if np.ma.isMA(array):
        masked = np.ma.getmaskarray(array).ravel("F") | vector.is_missing
        vector = replace(vector, missing=any_or_none(masked))
    if array.ndim > 1:
        return _with(vector, dim=integers(array.shape))
    return replace(vector, scalar=array.ndim == 0)


def _from_flat(flat: Array) -> Vector:
    kind = flat.dtype.kind
    if kind == "f":
        return Vector(DOUBLE, flat.astype(float, copy=False))
    if kind == "b":
        return Vector(LOGICAL, flat)
    if kind in "iu":
        sizes = np.abs(flat.astype(float))
        if (largest := sizes.max(initial=0)) >= 2.0**63:
            return Vector(DOUBLE, flat.astype(float))
        type = INTEGER if largest <= _LARGEST_INTEGER else LONG_INTEGER
        return Vector(type, flat.astype(np.int64))
    if kind == "M":
        return _from_times(flat)
    if kind == "m":
        attributes = {"class": strings(["difftime"]), "units": strings(["secs"])}
        seconds = flat / np.timedelta64(1, "s")
        return Vector(DOUBLE, seconds, any_or_none(np.isnat(flat)), attributes)
    if kind in "UOT":
        return _from_objects(flat.astype(object))
    raise TypeError(kind)


def _from_times(times: Array) -> Vector:
    missing = any_or_none(np.isnat(times))
    seconds = (times - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    if times.dtype == "datetime64[D]":
        return Vector(DOUBLE, seconds / 86400, missing, {"class": strings(["Date"])})
    attributes = {"class": strings(["POSIXct", "POSIXt"]), "tzone": strings(["UTC"])}
    return Vector(DOUBLE, seconds, missing, attributes)


def _from_objects(objects: Array) -> Vector:
    """Raises TypeError unless the elements are all of one kind."""
    missing = np.array([_is_missing(item) for item in objects], bool)
    if any(isinstance(item, str) for item in objects):
        # Among strings, pandas marks a missing one with NaN.
        missing |= np.array([isinstance(x, float) and x != x for x in objects], bool)
        if not all(isinstance(item, str) for item in objects[~missing]):
            raise TypeError("strings among other things")
        texts = ["" if gone else str(item) for item, gone in zip(objects, missing)]
        return Vector(CHARACTER, np.array(texts, object), any_or_none(missing))
    items = objects[~missing].tolist()
    if not all(map(_is_an_element, items)):
        raise TypeError("not plain data")
    if items and isinstance(items[0], (datetime.date, np.datetime64)):
        known = np.array(items, "datetime64")
    elif items and isinstance(items[0], datetime.timedelta):
        known = np.array(items, "timedelta64[us]")
    elif (known := np.array(items)).dtype.kind == "O":
        known = known.astype(float)  # fractions, decimals and huge integers
    filled = np.zeros(len(objects), known.dtype)
    filled[~missing] = known
    return replace(_from_flat(filled), missing=any_or_none(missing))


def _with(vector: Vector, **attributes: Value) -> Vector:
    return replace(vector, attributes={**vector.attributes, **attributes})


def _is_a_pandas_table(thing: Any) -> bool:
    pd = sys.modules.get("pandas")
    return pd is not None and isinstance(thing, (pd.Series, pd.DataFrame))


def _from_pandas(thing: Any, depth: int) -> Value:
    import pandas as pd

    if isinstance(thing, pd.DataFrame):
        columns = [_from_column(column, depth) for _, column in thing.items()]
        table = data_frame({}, _labels(thing.index))
        names = _labels(thing.columns) or [""] * len(columns)
        return List(tuple(columns), {**table.attributes, "names": strings(names)})
    if not hasattr(thing, "dtype"):
        return _opaque(thing)
    column = _from_column(thing, depth)
    labels = _labels(thing.index) if isinstance(thing, pd.Series) else None
    if labels and isinstance(column, (Vector, List)):
        named: dict[str, Value] = {"names": strings(labels)}
        return replace(column, attributes={**column.attributes, **named})
    return column


def _from_column(column: Any, depth: int) -> Value:
    import pandas as pd

    if isinstance(column.dtype, pd.CategoricalDtype):
        factor = pd.Categorical(column)
        levels = strings([_label(level) for level in factor.categories])
        classes = ["ordered", "factor"] if factor.ordered else ["factor"]
        attributes = {"levels": levels, "class": strings(classes)}
        codes = factor.codes.astype(np.int64) + 1
        return Vector(INTEGER, codes, any_or_none(codes == 0), attributes)
    if isinstance(column.dtype, np.dtype):
        return _from_sequence(np.asarray(column), depth)
    return _from_sequence(column.to_numpy(object), depth)


def _labels(index: Any) -> list[str] | None:
    """An index that only counts from 0 has no labels."""
    if index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index))):
        return None
    return [_label(label) for label in index]


def _label(label: Any) -> str:
    if isinstance(label, tuple):
        return ".".join(map(_label, label))
    if isinstance(label, (bool, np.bool_)):
        return str(label).upper()
    return f"{label:.15g}" if isinstance(label, float) else str(label)
