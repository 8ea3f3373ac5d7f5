"""What one call gives. R and the port share this type."""

import math
from dataclasses import MISSING, dataclass, fields
from typing import Any

from .codec import decode, encode
from .value import Value, Vector

MOST_NUMBERS = 2_000_000  # in one result


@dataclass(frozen=True)
class Result:
    values: tuple[Value, ...] = ()  # one for each output of the case
    error: str = ""  # R's message, or what the port did: "raised KeyError: 3"
    warnings: tuple[str, ...] = ()
    crash: str = ""  # the process died or hung, so no more samples are tried
    timed_out: bool = False
    seconds: float = 0.0

    # Of the port alone.
    raised: tuple[str, ...] = ()  # the exception's class, then its base classes
    refused: bool = False  # the error is a ValueError, or a command's null
    where: str = ""  # the exception's file and line
    unstarted: bool = False  # the port could not be loaded
    fit: tuple[float, ...] = ()  # the port's own parameters, if it declares a fit
    named: tuple[str, ...] = ()  # the arguments that the function took by name
    is_a_dict: bool = False  # what it returned, so that a place's name was a key

    # Of R alone.
    random: bool = False  # the call drew random numbers
    modelled: bool = False  # there is no live R, and the model stood in

    @property
    def number(self) -> float:
        """The number of a case that has just one, or NaN."""
        only = self.values[0] if self.values else None
        if isinstance(only, Vector) and len(only) == 1 and not only.is_text:
            return math.nan if only.missing is not None else float(only.data[0])
        return math.nan


_DEFAULTS = {f.name: f.default for f in fields(Result) if f.default is not MISSING}


def encode_result(result: Result) -> Any:
    """The fields that are set. A result of just one bare number is that number."""
    encoded = {k: v for k, v in vars(result).items() if v != _DEFAULTS[k]}
    if result.values:
        encoded["values"] = values = [encode(value) for value in result.values]
        if len(encoded) == len(values) == 1 and isinstance(values[0], float):
            return values[0]
    return encoded


def decode_result(encoded: Any) -> Result:
    if isinstance(encoded, float):
        return Result((decode(encoded),))
    given: dict[str, Any] = {
        k: tuple(v) if isinstance(v, list) else v for k, v in encoded.items()
    }
    values = tuple(map(decode, given.pop("values", ())))
    return Result(values, **given)
