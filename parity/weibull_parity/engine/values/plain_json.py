"""A value as everyday JSON: what a command reads, and what a report shows.

A matrix is a list of rows, a data frame an object of columns, a factor its labels, and
a date its ISO text. NA and NaN are null.
"""

from typing import Any

import numpy as np

from .to_python import to_python
from .value import List, Opaque, Value, Vector, inherits, names_of


def to_plain_json(value: Value) -> Any:
    if value is None:
        return None
    if isinstance(value, Opaque):
        return value.text
    if isinstance(value, List):
        items = [to_plain_json(item) for item in value.items]
        names = names_of(value)
        return dict(zip(names, items)) if names and all(names) else items
    elements = _elements(value)
    if value.scalar:
        return elements[0]
    return elements.reshape(value.shape, order="F").tolist()


def _elements(vector: Vector) -> Any:
    if vector.is_text:
        return vector.texts()
    if inherits(vector, "Date") or inherits(vector, "POSIXct"):
        elements = np.ravel(to_python(vector), "F").astype(str).astype(object)
    else:
        elements = vector.data.astype(object)
    elements[np.isnan(vector.floats())] = None
    return elements
