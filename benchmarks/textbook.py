"""Ports as one would write them from a textbook, with no care for far tails or units.

wrong_ports.py checks them as they are, and with one mistake at a time put in.
"""

import math

import numpy as np
from scipy import optimize, special, stats


def shape_equation(b, x):
    return 1 / b + np.mean(np.log(x)) - np.sum(x**b * np.log(x)) / np.sum(x**b)


def with_scale(b, x):
    return b, np.mean(x**b) ** (1 / b)


def mle(x):
    return with_scale(optimize.brentq(shape_equation, 0.05, 50, (x,), 1e-14), x)


def loose_mle(x):
    x = x / 1.0
    return with_scale(optimize.bisect(shape_equation, 0.05, 50, (x,), rtol=1e-6), x)


def newton_mle(x):
    z = np.log(x)
    b = 1.28 / z.std()
    for _ in range(60):
        w = x**b / np.sum(x**b)
        b += shape_equation(b, x) / (1 / b**2 + w @ z**2 - (w @ z) ** 2)
    return with_scale(b, x)


def scipy_mle(x):
    shape, _, scale = stats.weibull_min.fit(x, floc=0)
    return shape, scale


def moments(x):
    b = math.pi / (math.sqrt(6) * np.std(np.log(x), ddof=1))
    return b, math.exp(np.mean(np.log(x)) + np.euler_gamma / b)


def least_squares(x):
    p = (np.arange(1, len(x) + 1) - 0.5) / len(x)
    slope, intercept = np.polyfit(np.log(-np.log(1 - p)), np.log(np.sort(x)), 1)
    return 1 / slope, math.exp(intercept)


def hazards(x, fit):
    shape, scale = fit(x)
    return (np.sort(x) / scale) ** shape


def cdf(x, fit):
    return 1 - np.exp(-hazards(x, fit))


def stephens(n):
    return 1 + 0.2 / math.sqrt(n)


def ks(x, fit=mle):
    u, n = cdf(x, fit), len(x)
    above, below = np.arange(1, n + 1) / n - u, u - np.arange(n) / n
    return math.sqrt(n) * max(above.max(), below.max())


def w_squared(u):
    n = len(u)
    return 1 / (12 * n) + np.sum((u - (2 * np.arange(1, n + 1) - 1) / (2 * n)) ** 2)


def cvm(x, fit=mle):
    return w_squared(cdf(x, fit)) * stephens(len(x))


def watson(x, fit=mle):
    u = cdf(x, fit)
    return (w_squared(u) - len(x) * (u.mean() - 0.5) ** 2) * stephens(len(x))


def a_squared(u):
    weights = 2 * np.arange(1, len(u) + 1) - 1
    return -len(u) - np.mean(weights * (np.log(u) + np.log(1 - u[::-1])))


def ad(x, fit=mle):
    return a_squared(cdf(x, fit)) * stephens(len(x))


def liao_shimokawa(x, fit=least_squares):
    u, n = cdf(x, fit), len(x)
    gaps = np.maximum(np.arange(1, n + 1) / n - u, u - np.arange(n) / n)
    return np.sum(gaps / np.sqrt(u * (1 - u))) / math.sqrt(n)


def cq_star(x, fit=moments):
    t, s = hazards(x, fit), np.array([-0.1, 0.02])
    v = math.sqrt(len(x)) * (np.mean(t[:, None] ** -s, axis=0) - special.gamma(1 - s))
    return v @ np.linalg.solve([[1.59, 0.91], [0.91, 0.53]], v)


def ew_wald(x, fit=moments):
    return len(x) * (-len(x) / np.sum(np.log(cdf(x, fit))) - 1) ** 2


def rsb(x):
    n = len(x)
    scores = np.log(-np.log(1 - np.arange(1, n + 1) / (n + 1)))
    return n * (1 - np.corrcoef(np.log(np.sort(x)), scores)[0, 1] ** 2)


def st1(x):
    return len(x) * (stats.skew(-np.log(x)) - 1.139547) ** 2 / 20


def shape(x):
    return mle(x)[0]


def scale(x):
    return moments(x)[1]


def exponential_ad(x):
    return a_squared(1 - np.exp(-np.sort(x) / np.mean(x))) * (1 + 0.6 / len(x))


def gini(x):
    pairs = np.abs(np.subtract.outer(x, x)).sum(dtype=float)
    return pairs / (2 * len(x) * (len(x) - 1) * np.mean(x))


def shapiro_wilk(x):
    x, n = np.asarray(x, float), len(x)
    return np.sum(x) ** 2 / (n * ((n + 1) * np.sum(x**2) - np.sum(x) ** 2))


def gnedenko(x):
    n = len(x)
    spacings = np.arange(n, 0, -1) * np.diff(np.sort(x), prepend=0)
    return spacings[: n // 2].mean() / spacings[n // 2 :].mean()


def epps_pulley(x):
    return math.sqrt(48 * len(x)) * (np.mean(np.exp(-x / np.mean(x))) - 0.5)


def pvalue(x, null_samples):
    null = np.array([st1(row) for row in null_samples])
    return (1 + np.sum(null >= st1(x))) / (1 + len(null))
