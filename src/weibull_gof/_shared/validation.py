"""Checks on data and arguments, kept apart from the arithmetic.

On a small sample, `count_nonzero` costs half as much as `any` or `all`.
"""

import math
from collections.abc import Iterable
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from .errors import InputError, option, refusal, unknown
from .types import Array, Seed


def numbers(x: Any, name: str = "x", infinite: bool = False) -> Array:
    """`x` as a float64 array of one dimension or more; finite, unless `infinite`."""
    if isinstance(x, np.ma.MaskedArray):
        refuse(name, np.ma.getmaskarray(x), "is masked. Drop missing values first.")
    try:
        values = np.asarray(x)
    except ValueError:
        raise InputError(f"The rows of {name} differ in length.") from None
    if values.ndim == 0:
        raise InputError(
            f"{name} must be a list or array of numbers, not {type(x).__name__}."
        )
    if values.dtype == object:
        values = _from_objects(values, name)
    if values.dtype.kind not in "iuf":
        kinds = {"b": "booleans", "c": "complex numbers", "U": "text", "S": "text"}
        kind = kinds.get(values.dtype.kind, f"values of type {values.dtype}")
        raise InputError(f"{name} holds {kind}; it must hold real numbers.")
    if values.ndim > 1 and values.shape[-1] == 1 < values.size and name == "x":
        raise InputError(
            f"x has shape {values.shape}, and each row is a sample, so each is too "
            "short. For one sample in a column, pass the column itself."
        )
    values = values.astype(np.float64, copy=False)
    if np.count_nonzero(np.isfinite(values)) < values.size:
        refuse(name, np.isnan(values), "is NaN. Drop missing values first.")
        if not infinite:
            refuse(name, np.isinf(values), "is infinite. Every value must be finite.")
    return values


def _from_objects(values: Array, name: str) -> Array:
    out = np.empty(values.shape)
    for position, value in np.ndenumerate(values):
        if isinstance(value, bool) or not isinstance(value, (Real, Decimal)):
            raise InputError(
                f"{_cell(name, position)} is {value!r}, not a number. "
                "Drop missing values first.",
                position,
            )
        try:
            out[position] = float(value)
        except OverflowError:
            out[position] = np.inf
    return out


def _cell(name: str, position: tuple[int, ...]) -> str:
    return f"{name}[{', '.join(map(str, position))}]"


def first(mask: Array) -> tuple[int, ...]:
    """The index of the first true entry."""
    return tuple(int(i) for i in np.unravel_index(mask.argmax(), mask.shape))


def refuse(name: str, mask: Array, problem: str) -> None:
    """Name the first of the values that `mask` marks, if there is one."""
    if mask.any():
        position = first(mask)
        raise InputError(
            f"{_cell(name, position)} {problem}", position, problem=problem
        )


def require_positive(
    values: Array, what: str, zeros: bool = False, name: str = "x"
) -> None:
    """Refuse negative values, and zeros unless `zeros` allows them."""
    bad = values < 0 if zeros else values <= 0
    if np.count_nonzero(bad):
        value = values[first(bad)]
        kind = "zero" if value == 0 else f"negative ({value:g})"
        need = "of zero or more" if zeros else "above zero"
        needs = f"{what[0].upper()}{what[1:]} needs positive values"
        refuse(name, bad, f"is {kind}. {needs}, {need}.")


def require_size(n: int, minimum: int, what: str) -> None:
    """Refuse a sample that is too short."""
    if n < minimum:
        raise InputError(
            f"The sample is too short: {what} needs at least {minimum} values, "
            f"and got {n}."
        )


def require_spread(values: Array) -> None:
    """Refuse a sample, or a row of a batch, whose values are all equal."""
    if values.ndim == 1 and values[0] != values[-1]:  # nearly always, and far quicker
        return
    if (constant := (values == values[..., :1]).all(axis=-1)).any():
        position = first(constant) if values.ndim > 1 else ()
        where = f"Row {_cell('x', position)}" if position else "The sample"
        raise InputError(
            f"{where} is constant: every value is {values[position][0]:g}. "
            "At least two distinct values are needed.",
            position or None,
        )


def require_one_sample(values: Array, what: str) -> None:
    """Refuse a batch of rows."""
    if values.ndim != 1:
        raise InputError(
            f"{what} takes one sample, a one-dimensional array; "
            f"got shape {values.shape}."
        )


def invalid(name: str, need: str, value: Any) -> InputError:
    """The error for an argument that is not as it must be."""
    return refusal("{} must {}; got {}.", option(name), need, repr(value))


def integer(name: str, value: Any, minimum: int = 0) -> int:
    """`value` as a whole number no smaller than `minimum`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or value < minimum:
        raise invalid(name, f"be a whole number of at least {minimum}", value)
    return int(value)


def real(name: str, value: Any) -> float:
    """`value` as a finite float."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise invalid(name, "be a number", value)
    if not math.isfinite(value):
        raise invalid(name, "be finite", value)
    return float(value)


def positive(name: str, value: Any) -> float:
    """`value` as a finite float above zero."""
    if real(name, value) <= 0:
        raise invalid(name, "be above zero", value)
    return float(value)


def probability(name: str, value: Any) -> float:
    """`value` as a float strictly between 0 and 1."""
    if not 0 < real(name, value) < 1:
        raise invalid(name, "lie between 0 and 1", value)
    return float(value)


def choice(name: str, value: Any, choices: Iterable[str]) -> str:
    """`value`, which must be one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise unknown(name, value, choices)
    return value


def generator(rng: Seed) -> np.random.Generator:
    """A generator from a seed; a generator is used as it is."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        need = "be None, a whole number of at least 0 or a numpy.random.Generator"
        raise invalid("rng", need, rng) from None


def shape_and_scale(value: Any) -> tuple[float, float]:
    """The option `params`."""
    try:
        shape, scale = value
    except (TypeError, ValueError):
        raise invalid("params", "be (shape, scale)", value) from None
    shape = positive("The shape in params", shape)
    return shape, positive("The scale in params", scale)
