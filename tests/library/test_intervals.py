"""Confidence intervals keep their level, and agree with what is known exactly."""

import math

import numpy as np
import pytest
from scipy import stats
from steady import Steady

import weibull_gof as gof

SHAPE, SCALE = 2.5, 300.0
TRUTH = {
    "shape": SHAPE,
    "scale": SCALE,
    "b10": stats.weibull_min.ppf(0.1, SHAPE, scale=SCALE),
}
LIVES = [17.9, 33.0, 45.6, 54.1, 68.6, 93.1, 128.0]


@pytest.mark.parametrize(
    "estimator, censored",
    [("mle", 0), ("lse", 0), ("me", 0), ("blom", 0), ("mle", 14)],
)
def test_each_limit_misses_as_often_as_it_should_in_a_tiny_sample(estimator, censored):
    # The limits are exact for any number of resamples, so a few will do.
    rng, runs, n = Steady(1), 1000, 6
    samples = np.sort(SCALE * rng.weibull(SHAPE, (runs, n + censored)))[:, :n]
    options = {"estimator": estimator, "right_censored": censored, "n_resamples": 39}
    results = [
        gof.confidence_intervals(x, level=0.9, rng=rng, **options) for x in samples
    ]
    fewest, most = stats.binom.interval(0.9999, runs, 0.05)
    for name, truth in TRUTH.items():
        _, low, high = np.transpose([getattr(result, name) for result in results])
        assert fewest <= (truth < low).sum() <= most, name
        assert fewest <= (truth > high).sum() <= most, name


def test_large_samples_agree_with_the_fisher_information():
    n = 1000
    x = SCALE * Steady(2).weibull(SHAPE, n)
    result = gof.confidence_intervals(x, n_resamples=3999, rng=3)
    width = 2 * stats.norm.ppf(0.975) / math.sqrt(n)
    shape_sd = math.sqrt(6) / math.pi
    scale_sd = math.sqrt(1 + 6 * (1 - np.euler_gamma) ** 2 / math.pi**2)
    for interval, sd in (
        (result.shape, shape_sd),
        (result.scale, scale_sd / result.fit.shape),
    ):
        spread = math.log(interval.high / interval.low)
        assert spread == pytest.approx(width * sd, rel=0.06)


@pytest.mark.parametrize("censored", [0, 5])
def test_the_exponential_interval_is_the_chi_square_one(censored):
    result = gof.confidence_intervals(
        LIVES,
        distribution="exponential",
        right_censored=censored,
        n_resamples=199_999,
        rng=0,
    )
    total = sum(LIVES) + censored * max(LIVES)
    exact = [total / 7, *(2 * total / stats.chi2.ppf([0.975, 0.025], 14))]
    assert list(result.scale) == pytest.approx(exact, rel=0.01)
    assert result.shape == (1, 1, 1)


def test_the_estimates_are_the_fit_and_its_quantiles():
    result = gof.confidence_intervals(LIVES, estimator="lse", rng=0)
    assert result.fit == gof.fit(LIVES, "lse")
    law = stats.weibull_min(result.fit.shape, scale=result.fit.scale)
    assert result.b10.estimate == pytest.approx(law.ppf(0.1))
    assert result.quantile(0.5).estimate == pytest.approx(law.median())
    assert "95% interval" in repr(result) and "B10 life" in repr(result)


def test_the_unit_does_not_matter():
    a = gof.confidence_intervals(LIVES, rng=0)
    b = gof.confidence_intervals(np.multiply(LIVES, 1e200), rng=0)
    assert list(b.shape) == pytest.approx(list(a.shape))
    assert list(b.b10) == pytest.approx([1e200 * life for life in a.b10])


@pytest.mark.parametrize(
    "x, options, message",
    [
        (LIVES, {"level": 95}, "level must lie between 0 and 1"),
        (LIVES, {"level": 0.999, "n_resamples": 999}, "at least 1,999"),
        (LIVES, {"estimator": "lse", "right_censored": 2}, "Only mle"),
        (LIVES, {"estimator": "lse", "distribution": "exponential"}, "estimator"),
        (LIVES, {"distribution": "weibul"}, "Unknown distribution"),
        ([LIVES, LIVES], {}, "one sample"),
        ([1.0, 0.0, 2.0], {}, r"x\[1\] is zero"),
    ],
)
def test_bad_input_is_refused(x, options, message):
    with pytest.raises(gof.InputError, match=message):
        gof.confidence_intervals(x, **options)
