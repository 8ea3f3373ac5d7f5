"""The exponential statistics. Every integral is done as an integral."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import integrate, special

from ...engine.values.value import Array
from ..numbers import EPSILON, QUADRATURE
from .problem import Problem
from .tails import Tails, tails
from .weibull import a_squared, gaps, w_squared

_NEGLIGIBLE = 42  # an integral stops where its weight is e^−42
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)

Sides = Callable[[Array, Array, Array], tuple[Array, Array]]


def _mean(p: Problem) -> float:
    if p.view.fixed:
        return p.view.fixed[1]
    if "mean" not in (memo := p.view.memo):
        x = p.view.x
        memo["mean"] = x.max() * (x / x.max()).mean()
    return memo["mean"]


def _y(p: Problem) -> Array:
    return p.view.x / _mean(p)


def _log_y(p: Problem) -> Array:
    return p.view.z + np.log(p.view.origin / _mean(p))


def _tails(p: Problem) -> Tails:
    return tails(_log_y(p), _y(p), p.on, p.tweak, rest_from_u=True)


def _spacings(p: Problem) -> Array:
    return (p.n + 1 - p.i) * np.diff(p.view.x, prepend=0) / _mean(p)


def ks(p: Problem) -> float:
    largest, root = gaps(_tails(p).u, p.n).max(), math.sqrt(p.n)
    if "unscaled" in p.on:
        return largest
    return (largest - 0.2 / p.n) * (root + 0.26 + 0.5 / root)


def cvm(p: Problem) -> float:
    return p.scaled(w_squared(_tails(p).u), 1 + 0.16 / p.n)


def ad(p: Problem) -> float:
    return p.scaled(a_squared(*_tails(p)[1:]), 1 + 0.6 / p.n)


def sw(p: Problem) -> float:
    if "unknown-origin" in p.on:
        y = _y(p)
        return p.n * (y.mean() - y[0]) ** 2 / ((p.n - 1) * ((y - y.mean()) ** 2).sum())
    return p.n / ((p.n + 1) * (_y(p) ** 2).sum() - p.n**2)


def patwardhan(p: Problem) -> float:
    return (p.n + 1) * (_spacings(p) ** 2).sum() / p.n


def gnedenko(p: Problem) -> float:
    early, late = np.split(_spacings(p), [p.whole("split", p.n // 2)])
    return (early.sum() / len(early)) / (late.sum() / len(late))


def _parts(y: Array) -> list[Array]:
    """Pieces of y, so that a table of all pairs never has to be held at once."""
    return np.array_split(y, 1 + len(y) ** 2 // 50_000)


def gini(p: Problem) -> float:
    y = _y(p)
    pairs = sum(np.abs(part[:, None] - y).sum() for part in _parts(y))
    return pairs / (2 * p.n * (p.n - 1))


def cox_oakes(p: Problem) -> float:
    n, y, log = p.n, _y(p), _log_y(p)
    score = n + (1 - y) @ log
    if "raw-score" in p.on:
        return float(score)
    return float(score**2 / (n + y @ log**2 - (y @ log) ** 2 / n))


def wald(p: Problem) -> float:
    return p.n * math.pi**2 * (p.view.fit[0] - 1) ** 2 / 6


def lr(p: Problem) -> float:
    # Both are densities of ln x, so the Jacobian cancels.
    weibull = np.log(p.view.fit[0]) + p.view.y - p.view.t
    return 2 * (weibull - (_log_y(p) - _y(p))).sum()


def epps_pulley(p: Problem) -> float:
    return math.sqrt(48 * p.n) * (np.exp(-_y(p)).mean() - 0.5)


def _integral(integrand: Callable[[Array], Array], edges: Array) -> float:
    """Gauss-Legendre between each pair of edges. `integrand` takes a column of t."""
    half = np.diff(edges)[:, None] / 2
    t, weights = (edges[:-1, None] + half * (1 + _NODES)), half * _WEIGHTS
    pieces = range(0, len(t), 50)
    values = [integrand(t[k : k + 50].reshape(-1, 1)).ravel() for k in pieces]
    return np.dot(np.concatenate(values), weights.ravel())


def _average(terms: Array) -> Array:
    return terms.sum(axis=1, keepdims=True) / terms.shape[1]


def _squared(p: Problem, a: Array, b: Array) -> Array:
    """(a − b)², where a is a mean over the sample.

    The closed form of its integral sums a² over all pairs. Each addition can be off
    by half a step of the running sum, which on average is half the whole.
    """
    return (a - b) ** 2 + p.tweak.pairs * p.n**2 * EPSILON / 4 * a**2


def _characteristic(p: Problem, power: int, sides: Sides) -> float:
    """n ∫ D² exp(−a t^power) dt, where D is the gap between `sides(t, C, S)`."""
    y, a = _y(p), p.options.get("a", 1)
    end = (_NEGLIGIBLE / a) ** (1 / power)
    if not y.max() <= 2 * p.n:  # only an unfitted sample, which no rule could follow
        return math.nan

    def integrand(t: Array) -> Array:
        # The panels are alike, so e^ity is a factor for the panel times one for the
        # place in it. That spares nearly all the sines and cosines.
        nodes = t.reshape(-1, len(_NODES))
        first, steps = nodes[:, :1], nodes[0] - nodes[0, 0]
        sums = np.exp(1j * first * y) @ np.exp(1j * np.outer(y, steps))
        phi = sums.reshape(t.shape) / p.n
        return _squared(p, *sides(t, phi.real, phi.imag)) * np.exp(-a * t**power)

    panels = 3 + math.ceil(2 * y.max() * end / 24)  # 24 radians to a panel
    return p.n * _integral(integrand, np.linspace(0, end, panels + 1))


def hm1(p: Problem) -> float:
    return 2 * _characteristic(p, 1, lambda t, c, s: (c**2 + s**2, c))


def hm2(p: Problem) -> float:
    return 2 * _characteristic(p, 2, lambda t, c, s: (c**2 + s**2, c))


def mi1(p: Problem) -> float:
    return _characteristic(p, 1, lambda t, c, s: (s, t * c))


def mi2(p: Problem) -> float:
    return _characteristic(p, 2, lambda t, c, s: (s, t * c))


def _laplace(p: Problem, other: Callable[..., Array]) -> float:
    """n ∫ (mean e^−ty − other)² e^−at dt, on panels that widen as the terms decay."""
    y, a = _y(p), p.options.get("a", 1)
    edges = np.append(0, np.geomspace(2 / max(y.max(), 4), _NEGLIGIBLE / a, 10))

    def integrand(t: Array) -> Array:
        terms = np.exp(-t * y)
        return _squared(p, _average(terms), other(t, y, terms)) * np.exp(-a * t)

    return p.n * _integral(integrand, edges)


def bh(p: Problem) -> float:
    return _laplace(p, lambda t, y, terms: (1 + t) * _average(y * terms))


@lru_cache(maxsize=2**15)
def _quadrature_error(x: float) -> float:
    """What QUADPACK at R's default tolerance adds to e^x E₁(x)."""
    rough = integrate.quad(
        lambda t: math.exp(-t) / t, x, math.inf, epsabs=QUADRATURE, epsrel=QUADRATURE
    )[0]
    return np.exp(x) * (rough - special.exp1(x))


def henze(p: Problem) -> float:
    value = _laplace(p, lambda t, y, terms: 1 / (1 + t))
    if "henze-quadrature" in p.on and math.isfinite(value):
        # The closed form holds −2 Σ e^(y+a) E₁(y + a) − n·a·e^a E₁(a).
        a = p.options.get("a", 1)
        value -= 2 * sum(_quadrature_error(y + a) for y in _y(p).tolist())
        value -= p.n * a * _quadrature_error(a)
    return value


def _piecewise(y: Array, rate: float, integrand: Callable[[Array], Array]) -> float:
    """n ∫ of a function that has a kink or a jump at each y."""
    edges = np.union1d(y, np.linspace(0, _NEGLIGIBLE / max(rate, 1), 11))
    return len(y) * _integral(integrand, edges)


def _below(y: Array, t: Array) -> tuple[Array, Array]:
    """Fₙ(t), and mean min(y, t)."""
    y = np.sort(y)
    count = np.searchsorted(y, t, side="right")
    return count / len(y), (
        np.append(0, y.cumsum())[count] + (len(y) - count) * t
    ) / len(y)


def klar(p: Problem) -> float:
    y, a = _y(p), p.options.get("a", 1)

    def integrand(t: Array) -> Array:
        excess = y.mean() - _below(y, t)[1]  # mean max(y − t, 0)
        return _squared(p, excess, np.exp(-t)) * np.exp(-a * t)

    return (a**3 if a else 1) * _piecewise(y, a, integrand)


def bhc(p: Problem) -> float:
    y = _y(p)
    return _piecewise(y, 1, lambda t: _squared(p, *_below(y, t)) * np.exp(-t))


def bhk(p: Problem) -> float:
    y = _y(p)
    reached = np.concatenate(
        [np.minimum(part[:, None], y).mean(axis=1) for part in _parts(y)]
    )
    before, after = reached - (p.i - 1) / p.n, p.i / p.n - reached
    if "bhk-first-step" in p.on:
        before[0] = y[1]
    return math.sqrt(p.n) * max(before.max(), after.max())


FORMULAS = {
    formula.__name__: formula
    for formula in (ks, cvm, ad, sw, patwardhan, gnedenko, gini, cox_oakes, wald, lr)
    + (epps_pulley, hm1, hm2, mi1, mi2, bh, henze, klar, bhc, bhk)
}
