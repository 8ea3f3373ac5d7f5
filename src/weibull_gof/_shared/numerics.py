"""Numerical building blocks.

Each treats the rows of a block independently, to the last bit, so that a result
does not depend on which other rows were computed with it.
"""

import inspect
import math
from collections.abc import Callable, Iterator
from typing import Any, cast

import numpy as np

from .types import Array, Step

# Values in a block of rows: enough to hide the cost of a NumPy call, and few
# enough that the block's arrays stay in the cache.
BLOCK_VALUES = 2**16

_SHORT_ROW = 400
_einsum = inspect.unwrap(np.einsum)  # its dispatch costs as much as a short sum
_MAX_STEPS = 300
_WIDEST = math.log(1e300)  # beyond this, a ratio nears the ends of floating point


def blocks(rows: int, width: int, values: int | None = None) -> Iterator[slice]:
    """Split `rows` rows of `width` values into runs, by default cache-sized."""
    step = max(1, (values or BLOCK_VALUES) // width)
    for start in range(0, rows, step):
        yield slice(start, min(start + step, rows))


def total(a: Array) -> Array:
    """The sum over the last axis; on short rows, faster than `sum`."""
    return _einsum("...i->...", a) if a.shape[-1] <= _SHORT_ROW else a.sum(axis=-1)


def mean(a: Array) -> Array:
    """The mean over the last axis."""
    return total(a) / a.shape[-1]


def dot(a: Array, b: Array) -> Array:
    """The sum of products over the last axis.

    Not `@`: BLAS rounds a row differently according to its place in the block.
    """
    if a.shape[-1] <= _SHORT_ROW:
        return _einsum("...i,...i->...", a, b)
    return (a * b).sum(axis=-1)  # pairwise summation keeps long rows accurate


def centred(a: Array) -> Array:
    """Each row less its mean."""
    return a - mean(a)[..., None]


def ranks(n: int) -> Array:
    """1, 2, ..., n as floats."""
    return np.arange(1.0, n + 1)


def log_ratio(x: Array, origin: Array | float) -> Array:
    """ln(x / origin), to full precision whether the two are close or far apart."""
    ratio = x / origin
    out = np.log(ratio)
    np.log1p((x - origin) / origin, out=out, where=ratio > 0.5)
    if np.count_nonzero(beyond := np.abs(out) > _WIDEST):
        out = np.where(beyond, np.log(x) - np.log(origin), out)
    return out


def exp_remainders(w: Array, order: int) -> list[Array]:
    """φ₀ ... φ_order, where φₖ(w) = Σⱼ wʲ/(j + k)!.

    φₖ is what remains of exp(w) after k terms of its series, over wᵏ. Near zero
    that subtraction cancels, so there the recurrence runs down from the series.
    """
    phi = [np.exp(w)]
    for k in range(order):
        phi.append((phi[k] - 1 / math.factorial(k)) / w)
    small = np.flatnonzero(np.abs(w) < 0.5)
    near = w.take(small)
    series = np.zeros_like(near)
    for k in range(15, 0, -1):
        series *= near
        series += 1 / math.factorial(k)
        if k <= order:
            phi[k].put(small, series)
    return phi


def positive_root(
    improve: Callable[..., Step],
    start: Array,
    data: tuple[Array, ...],
    tolerance: float = 1e-8,
) -> Array:
    """For each row, the root in (0, ∞) of a score that is positive below it.

    `improve(x, *data)` returns the score at x and a proposal for the root. A
    row is finished by a proposal within `tolerance` of x: the error left is then
    its square, or a higher power. A proposal that leaves the bracket, or does not close
    in, gives way to bisection. A row that never settles is NaN.

    A lone row first takes the same steps without its axis, since scalars cost a tenth
    as much as arrays. It starts again as a block only if it needs bisection.
    """
    if start.size == 1:
        x, row = start[0], [a[0] for a in data]
        low, high, moved = cast(Any, (0, math.inf, math.inf))
        for _ in range(_MAX_STEPS):
            score, proposal = improve(x, *row)
            if (step := abs(proposal - x)) <= tolerance * x:
                return proposal.reshape(1)
            low, high = (x, high) if score > 0 else (low, x)
            if not (low < proposal < high and step < 0.7 * moved):
                break
            x, moved = proposal, step
    root = np.full(start.shape, np.nan)
    rows = np.arange(start.size)
    x, low = start, np.zeros_like(start)
    high = moved = np.full_like(start, np.inf)
    for _ in range(_MAX_STEPS):
        score, proposal = improve(x, *data)
        step = np.abs(proposal - x)
        done = step <= tolerance * x
        root[rows[done]] = proposal[done]
        if done.all():
            break
        below = score > 0
        low, high = np.where(below, x, low), np.where(below, high, x)
        trusted = (low < proposal) & (proposal < high) & (step < 0.7 * moved)
        if not (trusted | done).all():
            middle = np.where(low > 0, np.sqrt(low) * np.sqrt(high), high / 8)
            middle = np.where(np.isinf(high), 8 * low, middle)
            proposal = np.where(trusted, proposal, middle)
            pinched = ~done & (high - low <= 1e-15 * x)
            root[rows[pinched]] = x[pinched]
            done |= pinched
        x, moved = proposal, np.abs(proposal - x)
        if done.all():
            break
        if done.any():
            keep = ~done
            rows, x, low, high, moved = (a[keep] for a in (rows, x, low, high, moved))
            data = tuple(a[keep] for a in data)
    return root
