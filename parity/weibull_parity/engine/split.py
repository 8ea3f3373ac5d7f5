"""Splits two results into comparisons of single numbers, so the judge stays scalar."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .facts import Facts
from .ports import Entry, Reply
from .reference import Answer
from .samples import Array, Sample


def _size(values: Array) -> str:
    if values.ndim == 2:
        return "a {} × {} matrix".format(*values.shape)
    return "one number" if values.size == 1 else f"{values.size} numbers"


def _any_number(values: tuple[Any, ...]) -> float:
    """What stands for a whole result where the other side has none."""
    flat = (x for value in values for x in np.ravel(value).tolist())
    return next(filter(math.isfinite, flat), math.nan)


def comparisons(
    entry: Entry, sample: Sample, reply: Reply, answer: Answer, strict: bool
) -> Iterator[Facts]:
    """An element is named as in R, counting from 1: "p.value", or "coef[2, 1]"."""
    case, given = entry.case, (entry, sample, reply, answer, strict)
    if case.model:
        yield Facts(*given, reply.value, answer.value)
        return
    if not (reply.values and answer.values):
        yield Facts(*given, _any_number(reply.values), _any_number(answer.values))
        return
    for name, ours, theirs in zip(case.outputs or [""], reply.values, answer.values):
        port, r, bands = np.squeeze(ours), np.squeeze(theirs), None
        if case.simulated:
            r, bands = r[..., 0], r[..., 1:]
        if port.shape != r.shape:
            output = f" for {name}" if name else ""
            sizes = f"returned {_size(port)}{output}, where R has {_size(r)}"
            numbers = _any_number((ours,)), _any_number((theirs,))
            yield Facts(*given, *numbers, name, sizes)
            continue
        for index in np.ndindex(r.shape):
            element = str([place + 1 for place in index]) if index else ""
            band = None if bands is None else (min(bands[index]), max(bands[index]))
            numbers = float(port[index]), float(r[index])
            yield Facts(*given, *numbers, name + element, band=band)
