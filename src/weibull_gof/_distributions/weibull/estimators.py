"""The four Weibull estimators.

Each takes rows of sorted logarithms z and returns the shape β and the location
ln η, on the origin of z.
"""

from collections.abc import Callable

import numpy as np

from ..._shared.numerics import centred, dot, mean, positive_root, ranks, total
from ..._shared.types import Array, Step
from .order_statistics import order_means


def moments(z: Array) -> tuple[Array, Array]:
    """Match the mean and the variance (over n − 1) of the logarithms."""
    centre = mean(z)
    deviation = z - centre[..., None]
    variance = dot(deviation, deviation) / (z.shape[-1] - 1)
    shape = np.pi / np.sqrt(6 * variance)
    return shape, centre + np.euler_gamma / shape


def maximum_likelihood(
    z: Array, right_censored: int = 0, last_step: float = 1e-4
) -> tuple[Array, Array]:
    """Solve the profile score from the moment estimate, by Householder's steps.

    They converge with order four, so nearly every sample is done in two passes.
    """
    # Shifting by the largest value keeps exp() finite in any unit, and puts the
    # censored units at zero, where each adds 1 to the sum of the powers.
    d = z - z[:, -1:]

    def improve(shape: Array, d: Array, centre: Array) -> Step:
        # In units of 1/β, the score is 1 + centre − m₁, and its derivatives are
        # cumulants of the values weighted by their powers.
        y = shape[..., None] * d
        term = np.exp(y)
        mass = total(term) + right_censored
        m1, m2, m3, m4 = (
            total(np.multiply(term, y, out=term)) / mass for _ in range(4)
        )
        k2 = m2 - m1 * m1
        k3 = m3 - m1 * (m2 + 2 * k2)
        k4 = m4 - m1 * (m3 + 3 * k3) - 3 * k2 * m2
        score = 1 + shape * centre - m1
        newton = score / (1 + k2)
        bend = newton * (k3 - 2) / (1 + k2)
        twist = newton * newton * (k4 + 6) / (1 + k2)
        return score, shape * (1 + newton * (1 + bend / 2) / (1 + bend + twist / 6))

    shape = positive_root(improve, moments(d)[0], (d, mean(d)), last_step)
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
