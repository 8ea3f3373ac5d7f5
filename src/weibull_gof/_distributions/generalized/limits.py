"""The distributions of the statistics as n grows, for any θ₁.

The empirical process tends to a Gaussian one on (0, 1), with covariance
min(s, t) − st − g(s)ᵀI⁻¹g(t), where g = ∂F/∂θ for the estimated parameters and I
is their information. W² and A² are integrals of its square, so each is Σ λⱼχ²₁
over the eigenvalues of a kernel. Kolmogorov's statistic is its largest size.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import optimize, special

from ..._shared.numerics import blocks, ranks
from ..._shared.types import Array, Progress
from .fitting import PARAMETERS
from .functions import standard_quantile

_TERMS = 80  # eigenvalues kept; the rest enter by their sum
_NODES = 48  # between two poles, in Smirnov's formula
_CELLS = 64  # steps of a simulated path


@cache
def _quadrature() -> tuple[Array, Array, Array]:
    """A tanh-sinh rule on (0, 1), whose nodes crowd towards the logarithmic poles
    of the scores: u, H = −ln(1 − u), and the weights."""
    t, step = np.linspace(-3.4, 3.4, 1001, retstep=True)
    logit = np.pi * np.sinh(t)
    u = special.expit(logit)
    weights = step * np.pi * np.cosh(t) * u * special.expit(-logit)
    return u, np.logaddexp(0, logit), weights


def _derivatives(
    spent: Array, theta1: float, estimated: tuple[str, ...]
) -> tuple[Array, Array]:
    """The scores and g where the cumulative hazard is `spent`: a column for each
    estimated parameter, in any scale, since the kernel does not depend on it."""
    q = np.log1p(spent)
    y = standard_quantile(spent, theta1)
    rate = special.expit(y) / theta1
    in_y = special.expit(-y) - rate * spent
    scores = np.stack([1 + y * in_y, q * spent - 1, in_y], axis=-1)
    g = np.stack([y * rate, -q, rate], axis=-1) * np.exp(q - spent)[:, None]
    columns = [PARAMETERS.index(name) for name in estimated]
    return scores[:, columns], g[:, columns]


def _whitened(theta1: float, estimated: tuple[str, ...], at: Array) -> list[Array]:
    """The scores on the quadrature's nodes, and g at the cumulative hazards `at`,
    both for parameters whose information is the identity."""
    _, spent, weights = _quadrature()
    scores = _derivatives(spent, theta1, estimated)[0]
    g = _derivatives(at, theta1, estimated)[1]
    if not estimated:
        return [scores, g]
    # QR, not the information itself: as θ₁ falls, two scores become parallel.
    whiten = np.linalg.inv(np.linalg.qr(scores * np.sqrt(weights)[:, None], mode="r"))
    return [scores @ whiten, g @ whiten]


@cache
def _components(test: str) -> tuple[Array, Array]:
    """The eigenvalues with nothing estimated, and the matrix that expands a score
    in the matching orthonormal functions: cosines, or Legendre polynomials."""
    u, _, weights = _quadrature()
    k = ranks(_TERMS)
    if test == "cvm":
        basis = math.sqrt(2) * np.cos(np.pi * np.outer(k, u))
        return 1 / (np.pi * k) ** 2, basis * weights
    basis = np.polynomial.legendre.legvander(2 * u - 1, _TERMS)[:, 1:].T
    return 1 / (k * (k + 1)), np.sqrt(2 * k + 1)[:, None] * basis * weights


@dataclass(frozen=True, eq=False)
class ChiSquareSum:
    """The distribution of shift + Σ λⱼχ²₁. Its tail is a sum of exponentials."""

    eigenvalues: Array
    shift: float
    rates: Array
    weights: Array

    @classmethod
    def of(cls, eigenvalues: Array, shift: float) -> "ChiSquareSum":
        """From an even number of distinct eigenvalues, the largest first.

        Smirnov's formula gives the tail as an alternating sum of integrals of
        e^(−xw/2) / (πw √|Π(1 − λⱼw)|) between successive pairs of the poles 1/λⱼ.
        Chebyshev nodes absorb the two poles at the ends of each.
        """
        low, high = 1 / eigenvalues[0::2, None], 1 / eigenvalues[1::2, None]
        angle = np.pi * (ranks(_NODES) - 0.5) / _NODES
        w = low + (high - low) * np.sin(angle / 2) ** 2
        factors = np.abs(1 - w[:, None, :] * eigenvalues[:, None])
        pair = np.arange(len(w))
        factors[pair, 2 * pair], factors[pair, 2 * pair + 1] = 1 / low, 1 / high
        weights = (-1.0) ** pair[:, None] / (_NODES * w * np.sqrt(factors.prod(axis=1)))
        return cls(eigenvalues, shift, w.ravel() / 2, weights.ravel())

    def sf(self, x: float) -> float:
        """The chance of exceeding x, to several digits however small it is."""
        if x <= self.shift:
            return 1.0
        tail = self.weights @ np.exp(self.rates * (self.shift - x))
        return min(float(tail), 1.0)

    def isf(self, chance: float) -> float:
        """The value that is exceeded with this chance."""
        beyond = self.shift + self.eigenvalues.sum() * (4 - 4 * math.log(chance))
        return optimize.brentq(
            lambda x: math.log(self.sf(x) / chance), self.shift, beyond, xtol=1e-10
        )


def quadratic_limit(
    test: str, theta1: float, estimated: tuple[str, ...]
) -> ChiSquareSum:
    """The limit distribution of W² ("cvm") or A² ("ad")."""
    u, spent, weights = _quadrature()
    scores, g = _whitened(theta1, estimated, spent)
    simple, expand = _components(test)
    removed = np.sqrt(simple)[:, None] * (expand @ scores)
    eigenvalues = np.linalg.eigvalsh(np.diag(simple) - removed @ removed.T)[::-1]
    # Each estimated parameter can leave an eigenvalue at zero.
    eigenvalues = eigenvalues[:-4]
    bridge = u * np.exp(-spent)
    variance = bridge - (g * g).sum(axis=-1)
    trace = weights @ (variance if test == "cvm" else variance / bridge)
    return ChiSquareSum.of(eigenvalues, float(trace - eigenvalues.sum()))


def simulate_supremum(
    theta1: float,
    estimated: tuple[str, ...],
    rng: np.random.Generator,
    count: int,
    progress: Progress | None = None,
) -> Array:
    """`count` draws from the limit distribution of Kolmogorov's statistic.

    A path is exact on a grid. Between two nodes it is all but a Brownian bridge,
    whose maximum is drawn too: the grid alone would fall short by some 8%.
    """
    u = np.arange(_CELLS + 1) / _CELLS
    g = np.zeros((_CELLS + 1, len(estimated)))
    g[1:-1] = _whitened(theta1, estimated, -np.log1p(-u[1:-1]))[1]
    covariance = np.minimum.outer(u, u) - np.outer(u, u) - g @ g.T
    root = np.zeros((_CELLS - 1, _CELLS + 1))
    root[:, 1:-1] = np.linalg.cholesky(covariance[1:-1, 1:-1]).T
    out = np.empty(count)
    for block in blocks(count, _CELLS):
        path = rng.standard_normal((block.stop - block.start, _CELLS - 1)) @ root
        before, after = path[:, :-1], path[:, 1:]
        reach = rng.standard_exponential(before.shape) * (2 / _CELLS)
        peaks = np.abs(before + after) + np.sqrt((after - before) ** 2 + reach)
        out[block] = peaks.max(axis=-1) / 2
        if progress:
            progress(block.stop, count)
    return out
