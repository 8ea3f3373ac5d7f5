"""Upgrades what earlier releases stored, as it is read.

They wrote samples and R's answers as bare numbers, with no types and no names.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .values.codec import encode
from .values.result import Result, encode_result
from .values.value import DOUBLE, Vector, from_numbers, integers


def upgraded_inputs(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """From format 1 of saved failures and format 2 of recordings, where an input is a
    number or a list of them, and null is NA."""
    upgraded = {}
    for name, numbers in inputs.items():
        array = np.array(numbers)
        if array.ndim > 1 or not array.size:
            raise ValueError("an input is a number or a list of them")
        array = array if array.dtype.kind == "i" else array.astype(float)
        upgraded[name] = encode(from_numbers(array))
    return upgraded


def upgraded_sample(stored: Mapping[str, Any], fixed: Mapping[str, Any]) -> dict:
    """In format 1 a sample is only x, and the other inputs were `fixed` in the call."""
    inputs = stored.get("inputs") or {"x": stored["values"], **fixed}
    return {**stored, "inputs": upgraded_inputs(inputs)}


def upgraded_answer(stored: Any) -> Any:
    if isinstance(stored, dict):  # format 2
        values = tuple(map(_vector, stored["values"]))
        result = Result(values, stored.get("error", ""))
    elif not isinstance(stored, list):
        return float(stored)
    elif stored[1].startswith(
        "error: "
    ):  # format 1: a value that is not finite, and why
        result = Result(error=stored[1].removeprefix("error: "))
    else:
        result = Result((_vector(stored[0]),))
    return encode_result(result)


def _vector(numbers: Any) -> Vector:
    """A matrix was a list of rows, and what is not finite a string."""
    array = np.array(numbers, float)
    attributes = {"dim": integers(array.shape)} if array.ndim > 1 else {}
    return Vector(DOUBLE, array.ravel("F"), None, attributes, array.ndim == 0)
