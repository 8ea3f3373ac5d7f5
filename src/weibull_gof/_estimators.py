"""The four Weibull estimators.

Each takes rows of sorted logarithms z and returns the shape β and the location
ln η, on the origin of z.
"""

from collections.abc import Callable

import numpy as np

from ._numerics import centred, dot, mean, positive_root, ranks, total
from ._order_statistics import order_means
from ._types import Array, Step


def moments(z: Array) -> tuple[Array, Array]:
    """Match the mean and the variance (over n − 1) of the logarithms."""
    deviation = centred(z)
    variance = dot(deviation, deviation) / (z.shape[-1] - 1)
    shape = np.pi / np.sqrt(6 * variance)
    return shape, mean(z) + np.euler_gamma / shape


def maximum_likelihood(z: Array, right_censored: int = 0) -> tuple[Array, Array]:
    """Solve the profile score by Halley's method from the moment estimate."""
    # Shifting by the largest value keeps exp() finite in any unit, and puts the
    # censored units at zero, where each adds 1 to the sum of the powers.
    d = z - z[:, -1:]

    def improve(shape: Array, d: Array, d2: Array, centre: Array) -> Step:
        weight = shape[:, None] * d
        np.exp(weight, out=weight)
        mass = total(weight) + right_censored
        weight *= d
        m1, m2, m3 = total(weight) / mass, dot(weight, d) / mass, dot(weight, d2) / mass
        inverse = 1 / shape
        score = inverse + centre - m1
        slope = inverse * inverse + m2 - m1 * m1
        bend = 2 * inverse * inverse * inverse - m3 + m1 * (3 * m2 - 2 * m1 * m1)
        return score, shape + score / (slope - 0.5 * score * bend / slope)

    shape = positive_root(improve, moments(d)[0], (d, d * d, mean(d)), tolerance=2e-6)
    mass = total(np.exp(shape[:, None] * d)) + right_censored
    return shape, z[:, -1] + np.log(mass / z.shape[-1]) / shape


def plot_scores(positions: Array) -> Array:
    """The ordinate of Weibull paper, ln(−ln(1 − p))."""
    return np.log(-np.log1p(-positions))


def least_squares(z: Array) -> tuple[Array, Array]:
    """Regress the logarithms on the scores of the positions (i − ½)/n."""
    n = z.shape[-1]
    scores = plot_scores((ranks(n) - 0.5) / n)
    spread = centred(scores)
    slope = dot(centred(z), spread) / dot(spread, spread)
    return 1 / slope, mean(z) - slope * mean(scores)


def blom(z: Array) -> tuple[Array, Array]:
    """Blom's nearly best linear estimator: least squares on weighted differences."""
    n = z.shape[-1]
    survival = 1 - ranks(n) / (n + 1)
    density = -survival * np.log(survival)

    def differences(v: Array) -> Array:
        return np.diff(density * v, prepend=0, append=0)

    design = np.stack([differences(np.ones(n)), differences(order_means(n))])
    weights = np.linalg.solve(design @ design.T, design)
    response = differences(centred(z))
    return 1 / dot(response, weights[1]), mean(z) + dot(response, weights[0])


ESTIMATORS: dict[str, Callable[[Array], tuple[Array, Array]]] = {
    "mle": maximum_likelihood,
    "lse": least_squares,
    "me": moments,
    "blom": blom,
}
