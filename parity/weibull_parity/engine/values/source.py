"""A value as source code in R and in Python, for lines that can be run as they are."""

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .to_python import to_python
from .value import CHARACTER, DOUBLE, INTEGER, LOGICAL, List, Opaque, Value, Vector
from .value import inherits, row_count

_ON_A_LINE = 150  # elements; R's console takes no more than 4,096 characters

_R_MISSING = {INTEGER: "NA_integer_", CHARACTER: "NA_character_", LOGICAL: "NA"}
_R_EMPTY = {INTEGER: "integer(0)", CHARACTER: "character(0)", LOGICAL: "logical(0)"}


def _joined(words: Sequence[str]) -> str:
    starts = range(0, len(words), _ON_A_LINE)
    return ",\n".join(", ".join(words[k : k + _ON_A_LINE]) for k in starts)


def r_source(value: Value) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, Opaque):
        return value.text or "NULL"
    if isinstance(value, List):
        items = [r_source(item) for item in value.items]
        separator = ",\n" if sum(map(len, items)) > 1000 else ", "
        source = f"list({separator.join(items)})"
    else:
        source = _r_vector(value)
    attributes = [f"{_r_name(k)} = {r_source(v)}" for k, v in value.attributes.items()]
    if inherits(value, "data.frame") and "row.names" not in value.attributes:
        attributes.append(f"row.names = seq_len({row_count(value) or 0})")
    if not attributes:
        return source
    separator = ",\n" if len(source) > 1000 else ", "
    return f"structure({separator.join([source, *attributes])})"


def _r_name(name: str) -> str:
    return name if name.replace(".", "_").isidentifier() else r_string(name)


def r_string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _r_vector(vector: Vector) -> str:
    if not len(vector):
        return _R_EMPTY.get(vector.type, "numeric(0)")
    words = [
        _R_MISSING.get(vector.type, "NA_real_") if missing else _r_element(x, vector)
        for x, missing in zip(vector.data.tolist(), vector.is_missing)
    ]
    return words[0] if len(words) == 1 else f"c({_joined(words)})"


def _r_element(element: Any, vector: Vector) -> str:
    if vector.type == CHARACTER:
        return r_string(element)
    if vector.type == LOGICAL:
        return "TRUE" if element else "FALSE"
    if vector.type == INTEGER:
        return f"{element}L"
    if vector.type == DOUBLE and not math.isfinite(element):
        return {"inf": "Inf", "-inf": "-Inf", "nan": "NaN"}[str(element)]
    return repr(element)


def python_source(value: Value) -> str:
    """It may use `np` for NumPy and `pd` for pandas."""
    return _literal(to_python(value))


def _literal(thing: Any) -> str:
    kind = type(thing).__name__
    if kind == "DataFrame":
        columns = {name: column.values for name, column in thing.items()}
        index = "" if thing.index.dtype.kind == "i" else f", index={list(thing.index)}"
        return f"pd.DataFrame({_literal(columns)}{index})"
    if kind == "Categorical":
        codes, levels = _literal(thing.codes.tolist()), list(thing.categories)
        return f"pd.Categorical.from_codes({codes}, {levels}, ordered={thing.ordered})"
    if kind == "FloatingArray":
        data = _literal(thing.to_numpy(float, na_value=np.nan))
        return f"pd.arrays.FloatingArray({data}, {_literal(thing.isna())})"
    if np.ma.isMA(thing):
        return f"np.ma.masked_array({_literal(thing.data)}, {_literal(thing.mask)})"
    if isinstance(thing, (np.ndarray, np.datetime64)):
        return _array_literal(np.asarray(thing))
    if hasattr(thing, "to_numpy"):  # pandas' own strings
        return _array_literal(thing.to_numpy(object))
    if isinstance(thing, dict):
        return f"{{{', '.join(f'{k!r}: {_literal(v)}' for k, v in thing.items())}}}"
    if isinstance(thing, list):
        return f"[{_joined([_literal(item) for item in thing])}]"
    if isinstance(thing, float) and not math.isfinite(thing):
        return str(thing).replace("inf", "np.inf").replace("nan", "np.nan")
    return repr(thing)


def _array_literal(array: Any) -> str:
    if array.dtype.kind == "M":
        source = f"np.array({_literal(array.astype(str).tolist())}, '{array.dtype}')"
        return source if array.ndim else f"{source}[()]"
    if not array.size:
        return f"np.empty({array.shape}, '{array.dtype}')"
    return f"np.array({_literal(array.tolist())})"
