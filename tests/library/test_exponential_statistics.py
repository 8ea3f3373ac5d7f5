import math

import exact
import numpy as np
import pytest
from scipy import integrate, stats
from steady import Steady

import weibull_gof as gof


def quad(integrand, edges):
    pieces = zip(edges, edges[1:])
    return math.fsum(
        integrate.quad(integrand, a, b, epsabs=1e-15, epsrel=1e-13)[0]
        for a, b in pieces
    )


def by_quadrature(test, x, a):
    """Each definition as its integral, by adaptive quadrature."""
    y = np.sort(x) / np.mean(x)

    def distance(t):
        c, s, decay = np.cos(t * y).mean(), np.sin(t * y).mean(), np.exp(-t * y)
        return {
            "hm": math.sqrt(2) * (c * c + s * s - c),
            "mi": s - t * c,
            "bh": decay.mean() - (1 + t) * (y * decay).mean(),
            "henze": decay.mean() - 1 / (1 + t),
            "klar": np.maximum(y - t, 0).mean() - math.exp(-t),
            "bhc": np.minimum(y, t).mean() - np.mean(y <= t),
        }[test.rstrip("12")]

    power = 2 if test.endswith("2") else 1
    end = (45 / (a or 1)) ** (1 / power)
    edges = np.linspace(0, end, 10 + int(end * y.max() / 5))
    edges = np.union1d(edges, y) if test in ("klar", "bhc") else edges
    value = len(y) * quad(lambda t: distance(t) ** 2 * math.exp(-a * t**power), edges)
    return value * (a**3 or 1) if test == "klar" else value


@pytest.mark.filterwarnings("ignore::scipy.integrate.IntegrationWarning")
@pytest.mark.parametrize("n, a", [(4, 0.3), (7, 1), (150, 1), (600, 2.5), (30, 50)])
@pytest.mark.parametrize("test", ["hm1", "hm2", "mi1", "mi2", "bh", "henze", "klar"])
def test_integrals_agree_with_their_definition_beyond_the_reach_of_r(test, n, a):
    x = Steady(n).weibull(0.8, n)
    found = gof.statistic(x, test, "exponential", a=a)
    assert found == pytest.approx(by_quadrature(test, x, a), rel=1e-9, abs=1e-10)


def test_an_outlier_far_beyond_the_mean_is_integrated_in_full():
    x = np.append(np.linspace(0, 1, 599), 1e4)
    for test in ("hm2", "henze"):
        found = gof.statistic(x, test, "exponential", a=9)
        assert found == pytest.approx(by_quadrature(test, x, 9), rel=1e-9)


def test_piecewise_integrals_agree_with_their_definition(reference_sample):
    x = reference_sample
    assert gof.statistic(x, "bhc", "exponential") == pytest.approx(
        by_quadrature("bhc", x, 1)
    )
    found = gof.statistic(x, "klar", "exponential", a=0)
    assert found == pytest.approx(by_quadrature("klar", x, 0), rel=1e-10)


def test_supremum_starts_at_the_first_value():
    x = np.array([1, 5, 5.1, 5.2, 5.3, 5.4])
    y = x / x.mean()
    grid = np.concatenate([y, y - 1e-12])
    largest = max(abs(np.minimum(y, t).mean() - np.mean(y <= t)) for t in grid)
    assert gof.statistic(x, "bhk", "exponential") == pytest.approx(
        math.sqrt(6) * largest
    )


def test_distances_agree_with_scipy(reference_sample):
    x, law = reference_sample, stats.expon(scale=reference_sample.mean())
    largest = stats.kstest(x, law.cdf).statistic
    expected = {
        "ks": (largest - 0.2 / 50) * (50**0.5 + 0.26 + 0.5 / 50**0.5),
        "cvm": stats.cramervonmises(x, law.cdf).statistic * (1 + 0.16 / 50),
        "ad": float(exact.a_squared(law.cdf(np.sort(x)))) * (1 + 0.6 / 50),
    }
    for test, value in expected.items():
        assert gof.statistic(x, test, "exponential") == pytest.approx(value, rel=1e-11)


def test_likelihood_ratio_compares_the_two_maxima(reference_sample):
    x = reference_sample
    shape, location = map(float, exact.fit(tuple(x), "mle"))
    weibull = stats.weibull_min.logpdf(x, shape, scale=math.exp(location)).sum()
    gain = weibull - stats.expon.logpdf(x, scale=x.mean()).sum()
    assert gof.statistic(x, "lr", "exponential") == pytest.approx(2 * gain, rel=1e-11)


@pytest.mark.parametrize("unit", [2.0**-1000, 2.0**1022])
def test_the_unit_changes_nothing(reference_sample, unit):
    def statistics(x):
        return [r.statistic for r in gof.battery(x, "all", "exponential", 1, rng=0)]

    assert statistics(unit * reference_sample) == pytest.approx(
        statistics(reference_sample)
    )


def test_zeros_are_refused_only_where_a_logarithm_is_taken():
    x = [0, 1, 2, 5]
    assert gof.statistic(x, "gini", "exponential") == pytest.approx(
        32 / 2 / (2 * 4 * 3)
    )
    for test in ("ad", "cox_oakes", "wald", "lr"):
        with pytest.raises(ValueError, match=rf"x\[0\] is zero.*{test}"):
            gof.statistic(x, test, "exponential")


@pytest.mark.parametrize("test", ["hm1", "hm2", "mi1", "mi2", "bh", "henze"])
def test_pairwise_statistics_refuse_a_sample_past_their_limit(test):
    with pytest.raises(ValueError, match="at most 20,000"):
        gof.statistic(np.arange(20_001), test, "exponential")


def test_pairwise_statistics_work_in_bounded_memory():
    import tracemalloc

    x = Steady(0).standard_exponential(3000)
    tracemalloc.start()
    for test in ("hm1", "mi1", "bh", "henze"):
        gof.statistic(x, test, "exponential")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3000**2 * 8 / 10
