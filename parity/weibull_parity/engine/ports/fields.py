"""The parts of a result object that hold numbers."""

import inspect
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from ..values.from_python import from_python
from ..values.reshape import as_vector
from ..values.value import LOGICAL, Value

_MOST_FIELDS, _LARGEST = 120, 100_000


def fields_of(result: Any) -> dict[str, Value]:
    """By the code that picks each, such as `.pvalue`, `['T']` or `[0]`."""
    found: dict[str, Value] = {}
    for pick, part in _parts(result):
        with suppress(Exception):
            value = from_python(part)
            vector = None if value is None else as_vector(value)
            if vector and not vector.is_text and vector.type != LOGICAL:
                if len(vector) <= _LARGEST and len(found) < _MOST_FIELDS:
                    found[pick] = value
    return found


def _parts(result: Any) -> Iterator[tuple[str, Any]]:
    """No method is called, but a property may run."""
    if isinstance(result, Mapping) or type(result).__name__ in ("DataFrame", "Series"):
        yield from ((f"[{key!r}]", part) for key, part in result.items())
    elif type(result) in (tuple, list):
        yield from ((f"[{place}]", part) for place, part in enumerate(result))
    elif not hasattr(result, "__array__") and not isinstance(result, (int, float, str)):
        for name in (name for name in dir(result) if not name.startswith("_")):
            with suppress(Exception):
                if not inspect.isroutine(part := getattr(result, name)):
                    yield f".{name}", part
