"""The Weibull statistics on the distribution function, the plot and the spacings."""

import math
from collections.abc import Callable
from functools import cache
from typing import cast

import numpy as np

from ...engine.values.value import Array
from ..numbers import ROUNDING_STEPS
from .order_means import order_means, positions, scores
from .problem import Problem
from .tails import Tails

# Each window, and the first n that has it. EWGoF's table skips all but the ends.
_WINDOWS = {2: 1, 3: 6, 4: 25, 5: 40, 6: 51, 7: 70, 8: 100, 9: 120, 10: 130}
_WINDOWS |= {12: 160, 13: 190, 14: 201}


def gaps(u: Array, units: int) -> Array:
    i = np.arange(1, len(u) + 1)
    return np.maximum(i / units - u, u - (i - 1) / units)


def w_squared(u: Array) -> float:
    n = len(u)
    return 1 / (12 * n) + ((u - positions(n, "midpoint")) ** 2).sum()


def a_squared(log_u: Array, log_rest: Array) -> float:
    n = len(log_u)
    return -n - ((2 * np.arange(1, n + 1) - 1) * (log_u + log_rest[::-1])).sum() / n


def _stephens(p: Problem, value: float) -> float:
    return p.scaled(value, 1 + 0.2 / math.sqrt(p.n))


def _steps(p: Problem, tails: Tails, antiderivative: Callable[..., Array]) -> float:
    """N ∫ from the first u to the last, step by step of the empirical law."""
    units = p.n + p.censoring[1]
    level = p.i[:-1] / units
    ends = antiderivative(level, *(column[1:] for column in tails))
    starts = antiderivative(level, *(column[:-1] for column in tails))
    return units * (ends - starts).sum()


def ks(p: Problem) -> float:
    return p.scaled(gaps(p.tails().u, p.n + p.censoring[1]).max(), math.sqrt(p.n))


def cvm(p: Problem) -> float:
    tails = p.tails()
    if not p.censoring[1]:
        return _stephens(p, w_squared(tails.u))
    before_first = (p.n + p.censoring[1]) * tails.u[0] ** 3 / 3
    return before_first + _steps(p, tails, lambda c, u, *_: (u - c) ** 3 / 3)


def watson(p: Problem) -> float:
    u = p.tails().u
    return _stephens(p, w_squared(u) - p.n * (u.mean() - 0.5) ** 2)


def ad(p: Problem) -> float:
    tails = p.tails()
    if not p.censoring[1]:
        return _stephens(p, a_squared(tails.log_u, tails.log_rest))

    def antiderivative(c: Array, u: Array, log_u: Array, log_rest: Array) -> Array:
        return c**2 * log_u - (1 - c) ** 2 * log_rest - u

    before_first = (p.n + p.censoring[1]) * (-tails.log_rest[0] - tails.u[0])
    return before_first + _steps(p, tails, antiderivative)


def liao_shimokawa(p: Problem) -> float:
    u, log_u, log_rest = p.tails()
    weights = np.exp(-(log_u + log_rest) / 2)
    if "guarded-survival" in p.on:
        guarded = np.exp(log_rest) + float(p.on["guarded-survival"])
        weights = np.exp(-log_u / 2) / np.sqrt(guarded)
    if "guarded-variance" in p.on:
        weights = (weights**-2 + float(p.on["guarded-variance"])) ** -0.5
    if "guarded-divisor" in p.on:
        weights = 1 / (1 / weights + float(p.on["guarded-divisor"]))
    return (gaps(u, p.n) * weights).sum() / math.sqrt(p.n)


@cache
def default_window(n: int) -> int:
    return max(window for window, first in _WINDOWS.items() if first <= n)


def kl(p: Problem) -> float:
    n, y = p.n, p.view.y
    window = p.whole("window", default_window(n))
    if "kl-window-table" in p.on:
        window = 14 if n in _WINDOWS.values() else default_window(n)
    i = np.arange(n)
    width = y[np.minimum(i + window, n - 1)] - y[np.maximum(i - window, 0)]
    return -np.log(n * width / (2 * window)).mean() - y.mean() + p.view.t.mean()


def modified_cvm(p: Problem) -> float:
    def antiderivative(c: Array | int, u: Array, log_u: Array, _: Array) -> Array:
        return c**2 * log_u - 2 * c * u + u**2 / 2

    tails = p.tails()
    before_first = tails.u[0] ** 2 / 2
    after_last = -1.5 - antiderivative(1, *tails)[-1]
    return p.n * (before_first + after_last) + _steps(p, tails, antiderivative)


def chi2(p: Problem) -> float:
    # The least k with k ≥ 2n^0.4, in whole numbers.
    rule = next(k for k in range(1, p.n + 9) if k ** 5 >= 32 * p.n**2)
    cells = p.whole("cells", max(4, min(rule, p.n // 5)))
    u = p.tails().u
    if np.isnan(u).any():
        return math.nan
    counts = np.bincount(np.digitize(u, np.arange(1, cells) / cells), minlength=cells)
    return float(((counts - p.n / cells) ** 2).sum() / (p.n / cells))


def _linear_estimate(p: Problem) -> float:
    n = p.n
    w = np.log((n + 1) / (n + 1 - p.i))
    v = w * (1 + np.log(w)) - 1
    w[-1], v[-1] = n - w[:-1].sum(), 0.4228 * n - v[:-1].sum()
    z = p.view.z
    logs = z + math.log(p.view.origin) if "uncentred-logs" in p.on else z - z.mean()
    return (0.6079 * v - 0.257 * w) @ logs


def sb(p: Problem) -> float:
    variance = p.view.z.var(ddof=1 if "variance-over-n-1" in p.on else 0)
    return (_linear_estimate(p) / p.n) ** 2 / variance


def ok(p: Problem) -> float:
    n, root = p.n, math.sqrt(p.n)
    log_two = 0.693147 if "rounded-constants" in p.on else math.log(2)
    ratio = (
        log_two * (n - 1) * _linear_estimate(p) / float((2 * p.i - n - 1) @ p.view.z)
    )
    if "unscaled" in p.on:
        return ratio
    return (ratio - 1 - 0.13 / root + 1.18 / n) / (0.49 / root - 0.36 / n)


def _r_squared(p: Problem, default_positions: str) -> float:
    c = scores(positions(p.n, p.on.get("positions", default_positions)))
    c, z = c - c.mean(), p.view.z - p.view.z.mean()
    return cast(float, (c @ z) ** 2 / ((c @ c) * (z @ z)))


def rsb(p: Problem) -> float:
    return p.n * (1 - _r_squared(p, "mean"))


def rejg(p: Problem) -> float:
    return _r_squared(p, "filliben") ** (2 if "rejg-squared" in p.on else 1)


def spp(p: Problem) -> float:
    u, _, log_rest = p.tails()
    if p.on.keys() & {"rounded-tails", "rounded-survival"}:
        angle = np.arcsin(np.sqrt(u))
    else:
        upper = np.arccos(np.exp(log_rest / 2))
        angle = np.where(u < 0.5, np.arcsin(np.sqrt(u)), upper)
    angle = angle[::-1] if "spp-reversed" in p.on else angle
    expected = np.arcsin(np.sqrt(positions(p.n, p.on.get("positions", "midpoint"))))
    return 2 / math.pi * np.abs(expected - angle).max()


def _standard_moment(p: Problem, power: int) -> float:
    z = p.view.z
    deviation = z.std(ddof=1 if "variance-over-n-1" in p.on else 0)
    return (((p.view.centre - z) / deviation) ** power).mean()


def st1(p: Problem) -> float:
    return p.n * (_standard_moment(p, 3) - 1.139547) ** 2 / 20


def st2(p: Problem) -> float:
    distance = _standard_moment(p, 4) - 7.55 * _standard_moment(p, 3) + 3.21
    return p.n * distance**2 / 219.72


def _spacings(p: Problem) -> Array:
    left, right = p.censoring
    means = order_means(left + p.n + right, p.on)[left : left + p.n]
    return np.diff(p.view.z) / np.diff(means)


def ts(p: Problem) -> float:
    spacings = _spacings(p)
    return 2 * (spacings.cumsum()[:-1] / spacings.sum()).mean()


def los(p: Problem) -> float:
    spacings = _spacings(p)
    below = spacings.cumsum()[:-1] / spacings.sum()
    above = spacings[::-1].cumsum()[::-1][1:] / spacings.sum()
    if p.tweak.sums and p.tweak.nudge != "x":
        # Code that takes 1 − Z from a rounded Z has the errors of Z's two sums.
        above = above - p.tweak.sign * 2 * ROUNDING_STEPS * p.tweak.step
    return a_squared(np.log(below), np.log(above))


def msf(p: Problem) -> float:
    spacings = _spacings(p)
    return spacings[p.i[:-1] > p.whole("split", p.n // 2)].sum() / spacings.sum()


FORMULAS = {
    formula.__name__: formula
    for formula in (ks, cvm, watson, ad, liao_shimokawa, kl, modified_cvm, chi2)
    + (sb, ok, rsb, rejg, spp, st1, st2, ts, los, msf)
}
