"""The definitions in 50-digit arithmetic, as naively as they can be written."""

import functools

import mpmath

mp = mpmath.mp.clone()
mp.dps = 50
HALF = mp.mpf(1) / 2


def mean(values):
    values = list(values)
    return mp.fsum(values) / len(values)


def logs(x):
    return sorted(mp.log(mp.mpf(float(value))) for value in x)


def score(p):
    return mp.log(-mp.log(1 - p))


@functools.cache
def order_means(n):
    """By the alternating binomial sum, which needs the spare digits."""
    with mp.workdps(50 + n):
        return [
            i
            * mp.binomial(n, i)
            * mp.fsum(
                (-1) ** k
                * mp.binomial(i - 1, k)
                * -(mp.euler + mp.log(n - i + k + 1))
                / (n - i + k + 1)
                for k in range(i)
            )
            for i in range(1, n + 1)
        ]


def solve(function, low, high):
    """The root of a falling function, by bisection on the logarithm."""
    low, high = mp.mpf(low), mp.mpf(high)
    assert function(low) > 0 > function(high)
    for _ in range(64):
        middle = mp.sqrt(low * high)
        low, high = (middle, high) if function(middle) > 0 else (low, middle)
    return low


def regress(columns, response):
    return mp.qr_solve(mp.matrix(columns).T, mp.matrix(response))[0]


@functools.cache
def fit(x, estimator, censored=0):
    """The shape and ln(scale)."""
    z, n = logs(x), len(x)
    if estimator == "mle":
        units = z + [z[-1]] * censored

        def mass(b):
            return mp.fsum(mp.exp(b * v) for v in units)

        def slope(b):
            return 1 / b + mean(z) - mp.fsum(v * mp.exp(b * v) for v in units) / mass(b)

        shape = solve(slope, 1e-4, 1e18)
        return shape, mp.log(mass(shape) / n) / shape
    if estimator == "me":
        variance = mp.fsum((v - mean(z)) ** 2 for v in z) / (n - 1)
        shape = mp.pi / mp.sqrt(6 * variance)
        return shape, mean(z) + mp.euler / shape
    if estimator == "lse":
        location, slope = regress(
            [[1] * n, [score((i + HALF) / n) for i in range(n)]], z
        )
        return 1 / slope, location
    q = [1 - mp.mpf(i + 1) / (n + 1) for i in range(n)]

    def differences(v):
        padded = [0, *(-p * mp.log(p) * value for p, value in zip(q, v)), 0]
        return [b - a for a, b in zip(padded, padded[1:])]

    columns = [differences([1] * n), differences(order_means(n))]
    location, slope = regress(columns, differences(z))
    return 1 / slope, location


def residuals(x, estimator, censored=0):
    shape, location = fit(tuple(x), estimator, censored)
    return [shape * (v - location) for v in logs(x)]


def cdf(y):
    return -mp.expm1(-mp.exp(y))


def a_squared(u):
    n = len(u)
    terms = ((2 * i + 1) * mp.log(u[i] * (1 - u[-1 - i])) for i in range(n))
    return -n - mp.fsum(terms) / n


def edf_integral(u, units, weight, end):
    edges = [0, *u, end]
    with mp.workdps(20):
        return units * mp.fsum(
            mp.quad(
                lambda v: (mp.mpf(i) / units - v) ** 2 * weight(v), edges[i : i + 2]
            )
            for i in range(len(u) + 1)
            if edges[i] < edges[i + 1]
        )


def laplace(y, s):
    s = mp.mpf(s)
    return mp.sqrt(len(y)) * (mean(mp.exp(-s * v) for v in y) - mp.gamma(1 - s))


def on_residuals(y):
    n, u = len(y), [cdf(v) for v in y]
    factor = 1 + mp.mpf("0.2") / mp.sqrt(n)
    gaps = [max(mp.mpf(i + 1) / n - u[i], u[i] - mp.mpf(i) / n) for i in range(n)]
    w2 = 1 / mp.mpf(12 * n) + mp.fsum((u[i] - (i + HALF) / n) ** 2 for i in range(n))
    widths = [y[min(i + 3, n - 1)] - y[max(i - 3, 0)] for i in range(n)]
    counts = [sum(int(4 * v) == cell for v in u) for cell in range(4)]
    star = mp.matrix([laplace(y, "-0.1"), laplace(y, "0.02")])
    matrix = mp.matrix([["1.59", "0.91"], ["0.91", "0.53"]])
    points = [mp.mpf(-k) / 100 for k in range(1, 101)]
    assert 6 <= n < 25, "the window of 3 and the 4 cells are those of this range"
    return {
        "ks": mp.sqrt(n) * max(gaps),
        "cvm": factor * w2,
        "watson": factor * (w2 - n * (mean(u) - HALF) ** 2),
        "ad": factor * a_squared(u),
        "liao_shimokawa": mp.fsum(g / mp.sqrt(v * (1 - v)) for g, v in zip(gaps, u))
        / mp.sqrt(n),
        "kl": mean(mp.exp(v) - v - mp.log(n * w / 6) for v, w in zip(y, widths)),
        "modified_cvm": edf_integral(u, n, lambda v: 1 / v, 1),
        "chi2": mp.fsum((c - mp.mpf(n) / 4) ** 2 for c in counts) * 4 / n,
        "lt": mp.fsum(
            mp.exp(-5 * s - mp.exp(-5 * s)) * laplace(y, s) ** 2 for s in points
        ),
        "cq_star": (star.T * matrix**-1 * star)[0],
    }


def stabilized_plot(y):
    distances = (
        mp.asin(mp.sqrt((i + HALF) / len(y))) - mp.asin(mp.sqrt(cdf(v)))
        for i, v in enumerate(y)
    )
    return 2 / mp.pi * max(map(abs, distances))


def partial_sums(x, left=0, right=0):
    z, m = logs(x), order_means(left + len(x) + right)[left:]
    spacings = [(z[j + 1] - z[j]) / (m[j + 1] - m[j]) for j in range(len(z) - 1)]
    return [mp.fsum(spacings[:j]) / mp.fsum(spacings) for j in range(1, len(z) - 1)]


def on_spacings(x, left=0, right=0):
    sums = partial_sums(x, left, right)
    return {
        "ts": 2 * mean(sums),
        "los": a_squared(sums),
        "msf": 1 - sums[len(x) // 2 - 1],
    }


def on_logarithms(x):
    n, z = len(x), logs(x)
    d = [v - mean(z) for v in z]
    variance = mean(v**2 for v in d)
    w = [mp.log(mp.mpf(n + 1) / (n - i)) for i in range(n - 1)]
    v = [a * (1 + mp.log(a)) - 1 for a in w]
    w, v = [*w, n - mp.fsum(w)], [*v, mp.mpf("0.4228") * n - mp.fsum(v)]
    b = mp.fsum(
        (mp.mpf("0.6079") * p - mp.mpf("0.257") * q) * r for p, q, r in zip(v, w, d)
    )
    t = mp.log(2) * (n - 1) * b / mp.fsum((2 * i + 1 - n) * z[i] for i in range(n))
    root = mp.sqrt(n)

    def r_squared(offset, extra):
        c = [score((i + 1 - mp.mpf(offset)) / (n + mp.mpf(extra))) for i in range(n)]
        spread = mean((a - mean(c)) ** 2 for a in c)
        return mean(a * e for a, e in zip(c, d)) ** 2 / (spread * variance)

    skewness = mean(-(v**3) for v in d) / variance**1.5
    kurtosis = mean(v**4 for v in d) / variance**2
    return {
        "sb": (b / n) ** 2 / variance,
        "ok": (t - 1 - 0.13 / root + 1.18 / n) / (0.49 / root - 0.36 / n),
        "rsb": n * (1 - r_squared(0, 1)),
        "rejg": r_squared("0.3175", "0.365"),
        "st1": n * (skewness - 1.139547) ** 2 / 20,
        "st2": n * (kurtosis - 7.55 * skewness + 3.21) ** 2 / 219.72,
        **on_spacings(x),
    }


# The log-density of y in each family, up to terms without θ.
LOG_DENSITIES = {
    "gg1": lambda y, t, a: a * y - mp.loggamma(a),
    "gg2": lambda y, t, a: (a - HALF) * mp.log(a)
    + mp.sqrt(a) * y
    - a * mp.exp(y / mp.sqrt(a))
    - mp.loggamma(a),
    "ew": lambda y, t, a: mp.log(a) + (a - 1) * mp.log(cdf(y)),
    "pgw": lambda y, t, a: mp.log((1 + t) ** (1 / a - 1) / a) - (1 + t) ** (1 / a),
    "mo": lambda y, t, a: mp.log(a / (1 - (1 - a) * mp.exp(-t)) ** 2),
    "mw": lambda y, t, a: mp.log(1 + a * t) + a * t - t * mp.exp(a * t),
}


def likelihood(family, y):
    """The three tests, with numerical derivatives."""

    def log_likelihood(theta):
        return mp.fsum(LOG_DENSITIES[family](v, mp.exp(v), theta) for v in y)

    def slope(theta):
        step = mp.mpf("1e-18")
        return (log_likelihood(theta + step) - log_likelihood(theta - step)) / (
            2 * step
        )

    null = mp.mpf(family != "mw")
    information = -mp.diff(log_likelihood, null, 2)
    at_edge = family == "mw" and slope(null) <= 0
    theta = null if at_edge else solve(slope, 1e-5, 1e7 if family == "gg2" else 30)
    return {
        "score": slope(null) ** 2 / information,
        "wald": information * (theta - null) ** 2,
        "lr": 2 * (log_likelihood(theta) - log_likelihood(null)),
    }
