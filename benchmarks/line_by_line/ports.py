"""Right ports of 40 R functions, written from the textbook definitions.

mistakes.toml has the R call for each, and the mistake that the benchmark puts in.
"""

import math

import numpy as np
from scipy import special, stats


def tie_sizes(values):
    return np.unique(values, return_counts=True)[1].astype(float)


# Tests of normality and of fit


def anderson_darling(x):
    """With the p-value of D'Agostino and Stephens (1986), table 4.9."""
    n = len(x)
    z = np.sort((x - x.mean()) / x.std(ddof=1))
    weights = 2 * np.arange(1, n + 1) - 1
    terms = weights * (stats.norm.logcdf(z) + stats.norm.logsf(z)[::-1])
    a2 = -n - terms.sum() / n
    modified = a2 * (1 + 0.75 / n + 2.25 / n**2)
    if modified >= 0.6:
        return math.exp(1.2937 - 5.709 * modified + 0.0186 * modified**2)
    if modified >= 0.34:
        return math.exp(0.9177 - 4.279 * modified - 1.38 * modified**2)
    if modified >= 0.2:
        return 1 - math.exp(-8.318 + 42.796 * modified - 59.938 * modified**2)
    return 1 - math.exp(-13.436 + 101.14 * modified - 223.73 * modified**2)


def cramer_von_mises(x):
    n = len(x)
    u = stats.norm.cdf(np.sort(x), x.mean(), x.std(ddof=1))
    midpoints = (np.arange(n) + 0.5) / n
    return np.sum((u - midpoints) ** 2) + 1 / (12 * n)


def lilliefors(x):
    n = len(x)
    u = stats.norm.cdf(np.sort(x), x.mean(), x.std(ddof=1))
    above = np.max(np.arange(1, n + 1) / n - u)
    below = np.max(u - np.arange(n) / n)
    return max(above, below)


def pearson_normality(x):
    n = len(x)
    classes = math.ceil(2 * n**0.4)
    u = stats.norm.cdf(x, x.mean(), x.std(ddof=1))
    observed = np.bincount((u * classes).astype(int), minlength=classes)
    expected = n / classes
    chi2 = np.sum((observed - expected) ** 2) / expected
    return stats.chi2.sf(chi2, classes - 3)


def shapiro_francia(x):
    """With Royston's (1993) p-value."""
    n = len(x)
    scores = stats.norm.ppf((np.arange(1, n + 1) - 3 / 8) / (n + 1 / 4))
    w = np.corrcoef(np.sort(x), scores)[0, 1] ** 2
    log_n = math.log(n)
    loglog_n = math.log(log_n)
    mean = -1.2725 + 1.0521 * (loglog_n - log_n)
    spread = 1.0308 - 0.26758 * (loglog_n + 2 / log_n)
    return stats.norm.sf((math.log(1 - w) - mean) / spread)


def kolmogorov(x):
    n = len(x)
    u = stats.norm.cdf(np.sort(x), 12, 3)
    gaps = u - np.arange(n) / n
    return max(gaps.max(), (1 / n - gaps).max())


# Means and variances


def one_sample_t(x):
    n = len(x)
    variance = np.var(x, ddof=1)
    error = math.sqrt(variance / n)
    t = (np.mean(x) - 12) / error
    return 2 * stats.t.sf(abs(t), n - 1)


def welch_t(x, y):
    n1, n2 = len(x), len(y)
    a = x.var(ddof=1) / n1
    b = y.var(ddof=1) / n2
    t = (x.mean() - y.mean()) / math.sqrt(a + b)
    freedom = (a + b) ** 2 / (a**2 / (n1 - 1) + b**2 / (n2 - 1))
    return 2 * stats.t.sf(abs(t), freedom)


def pooled_t(x, y):
    n1, n2 = len(x), len(y)
    freedom = n1 + n2 - 2
    pooled = ((n1 - 1) * x.var(ddof=1) + (n2 - 1) * y.var(ddof=1)) / freedom
    error = math.sqrt(pooled * (1 / n1 + 1 / n2))
    t = (x.mean() - y.mean()) / error
    return 2 * stats.t.sf(abs(t), freedom)


def variance_ratio(x, y):
    top, bottom = len(x) - 1, len(y) - 1
    ratio = x.var(ddof=1) / y.var(ddof=1)
    lower = stats.f.cdf(ratio, top, bottom)
    return 2 * min(lower, 1 - lower)


def bartlett(x, y, z):
    groups = [x, y, z]
    k = len(groups)
    freedoms = np.array([len(group) - 1 for group in groups])
    variances = np.array([group.var(ddof=1) for group in groups])
    total = freedoms.sum()
    pooled = np.sum(freedoms * variances) / total
    correction = 1 + (np.sum(1 / freedoms) - 1 / total) / (3 * (k - 1))
    chi2 = (total * np.log(pooled) - np.sum(freedoms * np.log(variances))) / correction
    return stats.chi2.sf(chi2, k - 1)


def welch_anova(x, y, z):
    groups = [x, y, z]
    k = len(groups)
    sizes = np.array([len(group) for group in groups])
    means = np.array([group.mean() for group in groups])
    weights = sizes / np.array([group.var(ddof=1) for group in groups])
    centre = np.sum(weights * means) / weights.sum()
    lam = np.sum((1 - weights / weights.sum()) ** 2 / (sizes - 1)) / (k**2 - 1)
    between = np.sum(weights * (means - centre) ** 2) / (k - 1)
    f = between / (1 + 2 * (k - 2) * lam)
    return stats.f.sf(f, k - 1, 1 / (3 * lam))


def paired_interval(u, v):
    differences = u - v
    n = len(differences)
    error = differences.std(ddof=1) / math.sqrt(n)
    critical = stats.t.ppf(0.975, n - 1)
    return differences.mean() + np.array([-critical, critical]) * error


# Ranks


def rank_sum(x, y):
    n1, n2 = len(x), len(y)
    n = n1 + n2
    ranks = stats.rankdata(np.concatenate([x, y]))
    u = ranks[:n1].sum() - n1 * (n1 + 1) / 2
    ties = tie_sizes(ranks)
    spread = math.sqrt(
        n1 * n2 / 12 * (n + 1 - np.sum(ties**3 - ties) / (n * (n - 1)))
    )
    centred = u - n1 * n2 / 2
    z = (centred - 0.5 * np.sign(centred)) / spread
    return 2 * stats.norm.sf(abs(z))


def signed_rank(x):
    d = x - 12
    d = d[d != 0]
    n = len(d)
    ranks = stats.rankdata(np.abs(d))
    positive = ranks[d > 0].sum()
    ties = tie_sizes(ranks)
    spread = math.sqrt(n * (n + 1) * (2 * n + 1) / 24 - np.sum(ties**3 - ties) / 48)
    z = (positive - n * (n + 1) / 4) / spread
    return 2 * stats.norm.sf(abs(z))


def kruskal_wallis(x, y, z):
    pooled = np.concatenate([x, y, z])
    n = len(pooled)
    ranks = stats.rankdata(pooled)
    by_group = np.split(ranks, [len(x), len(x) + len(y)])
    total = sum(group.sum() ** 2 / len(group) for group in by_group)
    ties = tie_sizes(pooled)
    h = 12 / (n * (n + 1)) * total - 3 * (n + 1)
    h /= 1 - np.sum(ties**3 - ties) / (n**3 - n)
    return stats.chi2.sf(h, 2)


def fligner_killeen(x, y, z):
    centred = np.concatenate([group - np.median(group) for group in (x, y, z)])
    n = len(centred)
    scores = stats.norm.ppf(0.5 + stats.rankdata(np.abs(centred)) / (2 * (n + 1)))
    by_group = np.split(scores, [len(x), len(x) + len(y)])
    between = sum(len(s) * (s.mean() - scores.mean()) ** 2 for s in by_group)
    return between / scores.var(ddof=1)


def friedman(m):
    blocks, k = m.shape
    ranks = stats.rankdata(m, axis=1)
    excess = ranks.sum(axis=0) - blocks * (k + 1) / 2
    ties = sum(np.sum(tie_sizes(row) ** 3 - tie_sizes(row)) for row in ranks)
    chi2 = 12 * np.sum(excess**2) / (blocks * k * (k + 1) - ties / (k - 1))
    return stats.chi2.sf(chi2, k - 1)


def quade(m):
    blocks, k = m.shape
    ranks = stats.rankdata(m, axis=1)
    weights = stats.rankdata(m.max(axis=1) - m.min(axis=1))
    scores = weights[:, None] * (ranks - (k + 1) / 2)
    total = np.sum(scores**2)
    treatments = np.sum(scores.sum(axis=0) ** 2) / blocks
    f = (blocks - 1) * treatments / (total - treatments)
    return stats.f.sf(f, k - 1, (blocks - 1) * (k - 1))


# Correlation


def pearson_interval(u, v):
    n = len(u)
    r = np.corrcoef(u, v)[0, 1]
    centre = np.arctanh(r)
    error = 1 / math.sqrt(n - 3)
    reach = stats.norm.ppf(0.975) * error
    return np.tanh([centre - reach, centre + reach])


def spearman(u, v):
    n = len(u)
    rho = np.corrcoef(stats.rankdata(u), stats.rankdata(v))[0, 1]
    t = rho * np.sqrt((n - 2) / (1 - rho**2))
    return 2 * stats.t.sf(abs(t), n - 2)


def kendall(u, v):
    n = len(u)
    signs = np.sign(u[:, None] - u) * np.sign(v[:, None] - v)
    score = signs.sum() / 2
    s, t = tie_sizes(u), tie_sizes(v)
    untied = n * (n - 1) * (2 * n + 5)
    tied = np.sum(s * (s - 1) * (2 * s + 5)) + np.sum(t * (t - 1) * (2 * t + 5))
    pairs = np.sum(s * (s - 1)) * np.sum(t * (t - 1))
    triples = np.sum(s * (s - 1) * (s - 2)) * np.sum(t * (t - 1) * (t - 2))
    variance = (untied - tied) / 18 + pairs / (2 * n * (n - 1))
    variance += triples / (9 * n * (n - 1) * (n - 2))
    return score / math.sqrt(variance)


def ljung_box(x):
    n, lags = len(x), np.arange(1, 3)
    centred = x - x.mean()
    products = np.array([centred[lag:] @ centred[:-lag] for lag in lags])
    correlations = products / (centred @ centred)
    q = n * (n + 2) * np.sum(correlations**2 / (n - lags))
    return stats.chi2.sf(q, len(lags))


def weighted_covariance(m):
    weights = np.arange(1.0, len(m) + 1)
    weights = weights / weights.sum()
    centre = weights @ m
    centred = m - centre
    scatter = centred.T @ (weights[:, None] * centred)
    return scatter / (1 - np.sum(weights**2))


def classical_scaling(m):
    """The largest eigenvalue."""
    n = len(m)
    distances = np.sqrt(((m[:, None] - m) ** 2).sum(axis=2))
    squared = distances**2
    centring = np.eye(n) - 1 / n
    inner = -0.5 * centring @ squared @ centring
    return np.linalg.eigvalsh(inner)[-1]


# Counts


def independence(table):
    total = table.sum()
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / total
    chi2 = np.sum((table - expected) ** 2 / expected)
    freedom = (table.shape[0] - 1) * (table.shape[1] - 1)
    return stats.chi2.sf(chi2, freedom)


def yates(square):
    expected = np.outer(square.sum(axis=1), square.sum(axis=0)) / square.sum()
    gaps = np.abs(square - expected)
    correction = min(0.5, gaps.min())
    chi2 = np.sum((gaps - correction) ** 2 / expected)
    return stats.chi2.sf(chi2, 1)


def mcnemar(square):
    b, c = square[0, 1], square[1, 0]
    excess = abs(b - c) - 1 if b != c else 0
    chi2 = excess**2 / (b + c)
    return stats.chi2.sf(chi2, 1)


def wilson_interval(square):
    successes, n = square[0, 0], square.sum()
    share = successes / n
    z = stats.norm.ppf(0.975)
    centre = share + z**2 / (2 * n)
    reach = z * math.sqrt(share * (1 - share) / n + z**2 / (4 * n**2))
    return np.array([centre - reach, centre + reach]) / (1 + z**2 / n)


def clopper_pearson(square):
    successes, n = square[0, 0], square.sum()
    tail = 0.05 / 2
    lower, upper = 0.0, 1.0
    if successes > 0:
        lower = special.betaincinv(successes, n - successes + 1, tail)
    if successes < n:
        upper = special.betaincinv(successes + 1, n - successes, 1 - tail)
    return [lower, upper]


def power_of_proportions(x):
    n, first, second = len(x), 0.3, 0.55
    average = (first + second) / 2
    null_spread = math.sqrt(2 * average * (1 - average))
    spread = math.sqrt(first * (1 - first) + second * (1 - second))
    critical = stats.norm.isf(0.05 / 2)
    shift = math.sqrt(n) * abs(first - second)
    return stats.norm.cdf((shift - critical * null_spread) / spread)


def benjamini_hochberg(p):
    n = len(p)
    order = np.argsort(p)
    scaled = p[order] * n / np.arange(1, n + 1)
    monotone = np.minimum.accumulate(scaled[::-1])[::-1]
    adjusted = np.empty(n)
    adjusted[order] = np.minimum(monotone, 1)
    return adjusted


# Summaries


def silverman_bandwidth(x):
    deviation = np.std(x, ddof=1)
    lower, upper = np.percentile(x, [25, 75])
    spread = min(deviation, (upper - lower) / 1.34) or deviation
    return 0.9 * spread * len(x) ** -0.2


def scott_bandwidth(x):
    quartiles = np.quantile(x, [0.25, 0.75])
    robust = (quartiles[1] - quartiles[0]) / 1.34
    return 1.06 * min(np.std(x, ddof=1), robust) / len(x) ** 0.2


def quantiles(x):
    """Hyndman and Fan's definition 7."""
    ordered = np.sort(x)
    position = (len(x) - 1) * np.array([0.1, 0.45, 0.9])
    below = np.floor(position).astype(int)
    above = np.ceil(position).astype(int)
    fraction = position - below
    return (1 - fraction) * ordered[below] + fraction * ordered[above]


def trimmed_mean(x):
    n = len(x)
    cut = math.floor(n * 0.15)
    kept = np.sort(x)[cut : n - cut]
    return kept.mean()


def tukey_hinges(x):
    ordered = np.sort(x)
    n = len(ordered)
    hinge = math.floor((n + 3) / 2) / 2
    depths = np.array([1, hinge, (n + 1) / 2, n + 1 - hinge, n])
    below, above = np.floor(depths).astype(int), np.ceil(depths).astype(int)
    return (ordered[below - 1] + ordered[above - 1]) / 2


def standardized(m):
    centre = m.mean(axis=0)
    centred = m - centre
    spread = np.sqrt((centred**2).sum(axis=0) / (len(m) - 1))
    return centred / spread


def mahalanobis(m):
    centred = m - m.mean(axis=0)
    precision = np.linalg.inv(np.diag([2.0, 3.0, 5.0]) + 1)
    return np.sum(centred @ precision * centred, axis=1)


def huber_location(x):
    location = np.median(x)
    scale = 1.4826 * np.median(np.abs(x - location))
    while scale > 0:
        clipped = np.clip(x, location - 1.5 * scale, location + 1.5 * scale)
        updated = clipped.mean()
        if abs(updated - location) < 1e-6 * scale:
            break
        location = updated
    return location
