"""Maximum likelihood for the laws with a shift, and what holds for every method."""

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from steady import Steady

import weibull_gof as gof
from weibull_gof._distributions.fisher_tippett import likelihood
from weibull_parity.paths import PUBLISHED

LOADS = np.loadtxt(PUBLISHED / "fisher-tippett-sample.txt").ravel()
METHODS = [
    {},
    {"method": "grid"},
    {"method": "grid", "intervals": 0},
    {"method": "grid", "shift": "straightest"},
]


def parameters(fit):
    return fit.scale, fit.shape, fit.shift


def weibull_quantiles(shape, n):
    return stats.weibull_min.ppf((np.arange(n) + 0.5) / n, shape)


def test_fit_agrees_with_r_on_the_papers_sample():
    expected = 104.4040203692, 3.283245050241, 255.3226055037  # ft_mle
    assert parameters(gof.fit_fisher_tippett(LOADS)) == pytest.approx(expected, 1e-11)


# A tail just short of Gumbel's, for a fitted shape in the thousands.
NEAR_GUMBEL = np.log(weibull_quantiles(1, 40)) - 0.14 * (np.arange(40) == 0)


@pytest.mark.parametrize(
    "x", [*(weibull_quantiles(shape, 40) for shape in (1.3, 3, 40)), NEAR_GUMBEL]
)
def test_fit_is_a_stationary_point_of_the_likelihood_in_high_precision(x):
    fit = gof.fit_weibull3(x)

    def scores(b, c):
        distance = [mpmath.mpf(value) - c for value in x]
        mass = sum(r**b for r in distance) / len(x)
        return (
            sum(1 / b + mpmath.log(r) * (1 - r**b / mass) for r in distance),
            sum((b - 1 - b * r**b / mass) / r for r in distance),
        )

    with mpmath.workdps(50):
        exact = [float(v) for v in mpmath.findroot(scores, (fit.shape, fit.shift))]
    assert [fit.shape, fit.shift] == pytest.approx(exact, rel=1e-10)


@pytest.mark.parametrize("seed", range(5))
def test_scipy_finds_no_higher_likelihood(seed):
    x = stats.weibull_max.rvs(2.5, 10, 4, size=80, random_state=seed)
    theirs = stats.weibull_max(*stats.weibull_max.fit(x, 2.5, loc=11, scale=4))
    gain = (gof.fit_fisher_tippett(x).law.logpdf(x) - theirs.logpdf(x)).sum()
    assert -1e-10 < gain < 1e-5


@pytest.mark.parametrize("v", [0.01, 0.04, 0.06, 1, 5])
def test_slope_and_curvature_are_the_derivatives_of_scipys_profile(v):
    x = weibull_quantiles(2, 25)
    d = (x - x[0]) / (x[-1] - x[0])

    def height(v):
        fit = gof.fit(distance := d + 1 / np.expm1(v))
        return stats.weibull_min.logpdf(distance, fit.shape, 0, fit.scale).sum()

    h = 1e-3
    below, at, above = map(height, (v - h, v, v + h))
    slope, curvature, _ = likelihood.profile(d[None], np.array([v]))
    assert slope[0] == pytest.approx((above - below) / (2 * h), rel=1e-5)
    assert curvature[0] == pytest.approx((above - 2 * at + below) / h**2, rel=1e-4)


@pytest.mark.parametrize("n", [6, 15, 40])
def test_the_walk_finds_the_maximum_that_a_dense_scan_finds(n):
    rng = Steady(n)
    shape = rng.uniform(1, 6, (400, 1))
    cluster = rng.uniform(0, 6, (400, 1)) * (rng.random((400, n)) < 0.6)
    x = rng.standard_exponential((400, n)) ** (1 / shape)
    x[100:] += cluster[100:]
    x.sort()
    d = (x - x[:, :1]) / (x[:, -1:] - x[:, :1])
    v = np.append(0, np.arange(0.001, 12, 0.04))
    heights = np.array([likelihood._height(d, np.full(400, t)) for t in np.expm1(v)])
    falls = np.diff(heights, axis=0) < 0
    peaks = falls & np.vstack([np.ones(400, bool), ~falls[:-1]])
    best = v[np.where(peaks, heights[:-1], -np.inf).argmax(axis=0)]
    expected = np.where(peaks.any(axis=0), best, np.inf)
    assert (expected == 0).any() and np.isinf(expected).any()
    np.testing.assert_allclose(np.log1p(likelihood.nearness(d)), expected, atol=0.04)


@pytest.mark.parametrize("seed", [36, 1484])  # the nearer wins; the farther wins
def test_of_two_local_maxima_the_higher_is_taken(seed):
    x = Steady(seed).normal([0] * 36 + [6] * 44)
    shifts = x.min() - np.ptp(x) * np.geomspace(0.005, 20, 100)
    heights = np.array(
        [gof.fit_weibull3(x, shift=c).law.logpdf(x).sum() for c in shifts]
    )
    assert np.sum(np.diff(np.sign(np.diff(heights))) < 0) == 2
    assert gof.fit_weibull3(x).law.logpdf(x).sum() >= heights.max()


def test_a_given_shift_leaves_scipys_two_parameter_fit():
    shape, _, scale = stats.weibull_max.fit(LOADS, floc=250)
    fit = gof.fit_fisher_tippett(LOADS, shift=250)
    assert parameters(fit) == pytest.approx((scale, shape, 250), rel=1e-5)
    assert str(fit).endswith("shift 250 (mle, given shift)")


@pytest.mark.parametrize("options", METHODS)
@pytest.mark.parametrize(
    "unit, origin", [(1e-300, 0), (1e300, 0), (1, -200), (1, 1e6), (-1, 0), (-3, 50)]
)
def test_fits_follow_the_unit_the_origin_and_a_reflection(options, unit, origin):
    scale, shape, shift = parameters(gof.fit_fisher_tippett(LOADS, **options))
    fitter = gof.fit_fisher_tippett if unit > 0 else gof.fit_weibull3
    fit = fitter(LOADS * unit + origin, **options)
    restored = fit.scale / abs(unit), fit.shape, (fit.shift - origin) / unit
    assert restored == pytest.approx((scale, shape, shift), rel=1e-10)


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=3, max_size=9)
    | st.lists(st.integers(-20, 20), min_size=5, max_size=40),
    st.sampled_from([*METHODS, {"shift": 1e3}, {"method": "grid", "shift": 1e3}]),
)
@pytest.mark.filterwarnings("error")
def test_any_sample_gets_a_law_that_covers_it_or_a_refusal(x, options):
    try:
        fit = gof.fit_fisher_tippett(x, **options)
    except gof.InputError:
        return
    assert 0 < fit.scale < np.inf and 0 < fit.shape < np.inf
    assert max(x) < fit.shift < np.inf
    assert "nan" not in f"{fit} {fit.table}"


@pytest.mark.parametrize(
    "x, options, message",
    [
        (-weibull_quantiles(0.7, 50), {}, "likelihood is unbounded"),
        (weibull_quantiles(1, 50), {}, "no finite shift.*no upper bound"),
        (LOADS, {"shift": 241.3}, "inside the data.*above the largest value, 241.3"),
        (LOADS, {"shift": 1e30}, "so far from the data"),
        (LOADS, {"shift": np.nan}, "shift must be finite"),
        (LOADS, {"shift": "straightest"}, "only to method='grid'"),
        (LOADS, {"intervals": 10}, "only to method='grid'"),
        (LOADS, {"method": "gird"}, "Did you mean 'grid'"),
        ([1, 2], {}, "at least 3 values"),
        ([1, 1, 1], {}, "constant"),
        ([1, 2, 2, 1], {}, "only 2 distinct"),
        ([1, np.nan, 3], {}, r"x\[1\] is NaN"),
        ([[1, 2, 3], [4, 5, 6]], {}, "one sample"),
        ([-1e308, 0, 1e308], {}, "larger unit"),
    ],
)
def test_input_without_an_answer_is_refused_with_its_cause(x, options, message):
    with pytest.raises(gof.InputError, match=message):
        gof.fit_fisher_tippett(x, **options)


@pytest.mark.parametrize(
    "name, family",
    [("fit_fisher_tippett", stats.weibull_max), ("fit_weibull3", stats.weibull_min)],
)
def test_quantiles_and_samples_are_those_of_scipys_law(name, family):
    fit = getattr(gof, name)(LOADS)
    law = family(fit.shape, fit.shift, fit.scale)
    p = [0, 1e-300, 0.01, 0.5, 1 - 1e-15, 1]
    np.testing.assert_allclose(fit.quantile(p), law.ppf(p), rtol=1e-13)
    assert fit.quantile(0.5) == pytest.approx(fit.law.median())
    assert isinstance(fit.quantile(np.array(0.5)), float)
    assert stats.kstest(fit.sample(5000, rng=0), law.cdf).pvalue > 0.01
    assert np.array_equal(fit.sample(3, rng=1), fit.sample(3, rng=1))
    with pytest.raises(gof.InputError, match="between 0 and 1; got 99"):
        fit.quantile([0.5, 99])


def test_a_fit_far_from_the_origin_prints_the_digits_that_matter():
    assert "shift 1000000255.3" in str(gof.fit_fisher_tippett(LOADS + 1e9))
