"""The one codec: a value as strict JSON, with every bit kept.

It serves R's worker, the port's host, recordings and saved failures.

    null                                     NULL
    2.5                                      one finite number
    {"type": "double", "data": [1.5, "inf"], "missing": [], "attributes": {}}
    {"type": "double", "base64": "..."}      a long vector, as little-endian bytes
    {"list": [...], "attributes": {}}
    {"opaque": "formula", "text": "y ~ x"}
"""

import base64
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .value import CHARACTER, DOUBLE, DTYPES, List, Opaque, Value, Vector, number

_LONGEST_LISTED = 60  # elements that are written out, for a reader


def encode(value: Value) -> Any:
    if value is None:
        return None
    if isinstance(value, Opaque):
        return {"opaque": value.kind, "text": value.text}
    if isinstance(value, List):
        encoded = {"list": [encode(item) for item in value.items]}
    elif _is_a_bare_number(value):
        return float(value.data[0])
    else:
        encoded = _encoded_vector(value)
    if value.attributes:
        return {**encoded, "attributes": encode_each(value.attributes)}
    return encoded


def encode_each(values: Mapping[str, Value]) -> dict[str, Any]:
    return {name: encode(value) for name, value in values.items()}


def _is_a_bare_number(vector: Vector) -> bool:
    if vector.type != DOUBLE or not vector.scalar or vector.attributes:
        return False
    return vector.missing is None and math.isfinite(vector.data[0])


def _encoded_vector(vector: Vector) -> dict[str, Any]:
    encoded: dict[str, Any] = {"type": vector.type}
    if len(vector) > _LONGEST_LISTED and vector.type != CHARACTER:
        data = vector.data.astype(_little_endian(vector.type), copy=False)
        encoded["base64"] = base64.b64encode(data.tobytes()).decode()
    else:
        listed = vector.data.tolist()
        if vector.type == DOUBLE:
            listed = [x if math.isfinite(x) else str(x) for x in listed]
        encoded["data"] = listed[0] if vector.scalar else listed
    if vector.missing is not None:
        encoded["missing"] = np.flatnonzero(vector.missing).tolist()
    return encoded


def _little_endian(type: str) -> Any:
    return np.dtype(DTYPES[type]).newbyteorder("<")


def decode(encoded: Any) -> Value:
    """Anything that `encode` did not write raises ValueError, LookupError or
    TypeError."""
    if encoded is None:
        return None
    if isinstance(encoded, float):
        return number(encoded)
    if "opaque" in encoded:
        return Opaque(encoded["opaque"], encoded["text"])
    attributes = decode_each(encoded.get("attributes", {}))
    if "list" in encoded:
        return List(tuple(map(decode, encoded["list"])), attributes)
    type, scalar = encoded["type"], False
    if "base64" in encoded:
        data = np.frombuffer(base64.b64decode(encoded["base64"]), _little_endian(type))
    else:
        scalar = not isinstance(encoded["data"], list)
        data = np.array(encoded["data"], DTYPES[type]).reshape(-1)
    missing = None
    if "missing" in encoded:
        missing = np.zeros(len(data), bool)
        missing[encoded["missing"]] = True
    return Vector(type, data, missing, attributes, scalar)


def decode_each(encoded: Mapping[str, Any]) -> dict[str, Value]:
    return {name: decode(item) for name, item in encoded.items()}
