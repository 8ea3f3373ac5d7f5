import numpy as np
import pytest
from scipy import special, stats
from steady import Steady

import weibull_gof as gof
from weibull_gof._data.lifetimes import no_data
from weibull_gof._inference.plan import make_plan
from weibull_gof._study.alternatives import choose

WEIBULL = make_plan("weibull", "ad", no_data(9), {}).model
GENERALIZED = {"distribution": "generalized_weibull"}

SURVIVAL = {
    "weibull": lambda x: np.exp(-((x / 40) ** 2.5)),
    "exponential:3": lambda x: np.exp(-x / 3),
    "lognormal": lambda x: special.ndtr(-np.log(x) / 0.8),
    "gamma": lambda x: (1 + x) * np.exp(-x),
    "Log-logistic": lambda x: 1 / (1 + x**3),
    "uniform": lambda x: 1 - x,
    "mixture:2,5,0.2": lambda x: 0.2 * np.exp(-x * x) + 0.8 * np.exp(-x * x / 25),
    "bathtub": lambda x: np.exp(-(x**0.5) - x**4),
    "lomax:2,0,3": lambda x: (1 + x / 3) ** -2,
}


def kind(law, **options):
    result = gof.study("ad", 9, [law], replications=2, n_resamples=19, **options)
    return result.rate().kind


@pytest.mark.parametrize("name", SURVIVAL)
def test_a_named_law_has_its_documented_survival_function(name):
    (law,) = choose(name, WEIBULL)
    x = law.draw(Steady(0), (1, 20_000))[0]
    assert stats.kstest(SURVIVAL[name](x), "uniform").pvalue > 0.001


@pytest.mark.parametrize(
    "law, options, expected",
    [
        ("weibull:0.3", {}, "size"),
        ("gamma:1", {}, "size"),
        (stats.rayleigh, {}, "size"),
        (stats.weibull_min(2, loc=0.01), {}, "power"),
        ("gamma:1.01", {}, "power"),
        ("bathtub", {}, "power"),
        ("weibull", {"distribution": "exponential"}, "power"),
        ("weibull:1", {"distribution": "exponential"}, "size"),
        ("weibull", {"params": (2, 7)}, "size"),
        ("weibull:2,7.1", {"params": (2, 7)}, "power"),
        ("weibull:0.4", {"distribution": "weibull3"}, "size"),
        (stats.weibull_min(9, -50, 3), {"distribution": "weibull3"}, "size"),
        (stats.gumbel_l(), {"distribution": "weibull3"}, "size"),
        ("fisher-tippett", {"distribution": "weibull3"}, "power"),
        ("fisher_tippett", {"distribution": "fisher_tippett"}, "size"),
        ("weibull3", {"distribution": "fisher_tippett"}, "power"),
        ("weibull3", {}, "power"),
        ("weibull", GENERALIZED, "size"),
        ("generalized_weibull:5,0.1", GENERALIZED, "size"),
        ("gamma", GENERALIZED, "power"),
        ("weibull", GENERALIZED | {"theta1": 2}, "power"),
        ("generalized_weibull", GENERALIZED | {"theta0": 7, "theta2": 0.1}, "size"),
        ("generalized_weibull:2,3,40", GENERALIZED | {"theta2": 40}, "size"),
        ("generalized_weibull:2,3,40", GENERALIZED | {"theta2": 41}, "power"),
    ],
)
def test_a_rate_is_a_size_exactly_where_the_null_holds(law, options, expected):
    assert kind(law, **options) == expected


def test_a_law_with_the_interface_of_scipys_random_variables_is_drawn_from():
    class Stub:
        icdf, ccdf = stats.rayleigh.ppf, stats.rayleigh.sf

        def sample(self, shape, *, rng):
            return rng.rayleigh(size=shape)

    assert kind(Stub()) == "size"
    if hasattr(stats, "make_distribution"):
        assert kind(stats.make_distribution(stats.gamma)(a=2)) == "power"


def test_two_spellings_of_a_law_are_one_alternative():
    laws = choose(["gamma", "gamma:2.0", stats.gamma(2, scale=3)], WEIBULL)
    assert [law.label for law in laws] == ["gamma:2", "gamma(2, scale=3)"]


@pytest.mark.parametrize(
    "laws, message",
    [
        ("lognormall", "Did you mean 'lognormal'"),
        ("gamma:two", "must be numbers"),
        ("gamma:-1", "takes shape, above zero"),
        ("uniform:1,2", "takes no parameter"),
        ("mixture:3,3,1", "below 1"),
        ("invgauss", "takes mu"),
        ("invgauss:-1", "outside their range"),
        ("gamma:0.001", "gave 0"),
        (stats.norm(100, 1), "below zero"),
        (stats.gamma, "its parameters: a"),
        (stats.geom(0.1), "continuous distribution"),
        (stats.multivariate_normal([9, 9]), "univariate"),
        (3.5, "must be a name"),
        ({"a\x1b[2J": "gamma"}, "plain text"),
        (
            [stats.rv_histogram(([1, k], [1, 2, 3]))() for k in (1, 2)],
            "Two alternatives",
        ),
    ],
)
def test_a_law_that_gives_no_lifetimes_is_refused(laws, message):
    with pytest.raises(gof.InputError, match=message):
        choose(laws, WEIBULL)
