"""The ports that do not fit on one line of honest.toml or wrong.toml."""

import numpy as np
from numpy.typing import NDArray
from scipy import special

Array = NDArray[np.float64]


def welford_variance(x: Array) -> float:
    mean = squares = 0.0
    for count, value in enumerate(x.tolist(), 1):
        step = value - mean
        mean += step / count
        squares += step * (value - mean)
    return squares / (len(x) - 1)


def poisson_regression(x: Array, y: Array, penalty: float) -> Array:
    design, b = np.c_[np.ones(len(x)), x], np.array([np.log(y.mean()), 0])
    for _ in range(50):
        mean = np.exp(design @ b)
        information = design.T @ (design * mean[:, None]) + penalty * np.eye(2)
        b += np.linalg.solve(information, design.T @ (y - mean) - penalty * b)
    return b


def logistic_regression(x: Array, y: Array) -> tuple[Array, Array]:
    """The coefficients and their standard errors, by Newton's method."""
    design, b = np.c_[np.ones(len(x)), x - x.mean()], np.zeros(2)
    for _ in range(50):
        p = special.expit(design @ b)
        covariance = np.linalg.inv(design.T @ (design * (p * (1 - p))[:, None]))
        b += covariance @ design.T @ (y - p)
    uncentre = np.array([[1, -x.mean()], [0, 1]])
    return uncentre @ b, np.sqrt(np.diag(uncentre @ covariance @ uncentre.T))


def median_by_a_stuck_loop(x: Array) -> float:
    """It counts the values in ten bits, and so never gets to the end of 1,024."""
    count = 0
    while count < len(x):
        count = (count + 1) % 1024
    return float(np.median(x))
