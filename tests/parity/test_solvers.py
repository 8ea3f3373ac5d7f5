"""A solver that stops early is reproduced, and gets an offer."""

import numpy as np
import pytest
from gate import judged, pasted
from scipy import optimize

import weibull_gof as gof
import weibull_parity as parity
from weibull_parity.engine.diagnose.tight_scipy import tightened

ROOT_OF_A_CUBIC = {
    "inputs": {"a": {"between": [0.5, 50.0]}},
    "r": "uniroot(function(t) t^3 + t - a, c(0, 10))$root",
}


def cardano(a):
    root = np.sqrt(a**2 / 4 + 1 / 27)
    return np.cbrt(a / 2 + root) + np.cbrt(a / 2 - root)


def bisected(a):
    return optimize.bisect(lambda t: t**3 + t - a, 0, 10, xtol=1e-5)


# The case, and what the diagnosis must say.
RIGHT = {
    "uniroot": ({**ROOT_OF_A_CUBIC, "call": cardano}, "With uniroot's tol at 1e-15"),
    "both": ({**ROOT_OF_A_CUBIC, "call": bisected}, "errors of both signs"),
    "glm": (
        {
            "inputs": {"p": {"between": [0.05, 0.45]}},
            "r": "glm(cbind(p, 1 - p) ~ 1, family = quasibinomial)",
            "python": "p",
            "outputs": {
                "p": {"r": "unname(result$y)", "python": "result"},
                "variance": {
                    "r": "summary(result)$cov.unscaled[1]",
                    "python": "1 / (p * (1 - p))",
                },
            },
        },
        "With glm's epsilon",
    ),
    "optim": (
        {
            "inputs": {"a": {"between": [-2.0, 2.0]}},
            "r": "optim(c(0.3, 1), function(p) sum(cosh(p - c(a, 2))))$par",
            "python": "[a, 2]",
        },
        "With optim's control",
    ),
    "port": (
        {
            "inputs": {"a": {"between": [0.5, 50.0]}},
            "r": "a^(1 / 3)",
            "python": "import scipy.optimize as o\n"
            "o.bisect(lambda t: t**3 - a, 0, 10, xtol=1e-5)",
        },
        "The port's solver stops early",
    ),
}
WRONG = {
    "biased": {**ROOT_OF_A_CUBIC, "call": lambda a: cardano(a) * (1 + 1e-5)},
    "shifted": {**ROOT_OF_A_CUBIC, "call": lambda a: bisected(a + 0.01)},
    "rounded": {
        **ROOT_OF_A_CUBIC,
        "r": "a^(1 / 3)",
        "python": "round(a ** (1 / 3), 6)",
    },
}


def run(cases, seed):
    return parity.check(cases, reference="live", examples=10, seed=seed, jobs=1).cases


@pytest.fixture(scope="module")
def first():
    return run({**{id: keys for id, (keys, _) in RIGHT.items()}, **WRONG}, 0)


@pytest.fixture(scope="module")
def with_the_offers(first):
    return run(
        {id: {**keys, **pasted(first[id])} for id, (keys, _) in RIGHT.items()}, 7
    )


@pytest.mark.live
@pytest.mark.slow
@pytest.mark.parametrize("id", RIGHT)
def test_the_offered_tolerance_holds_on_another_seed(first, with_the_offers, id):
    assert first[id].verdict == "mismatch" and RIGHT[id][1] in first[id].diagnosis
    assert with_the_offers[id].passed and with_the_offers[id].sensitivity <= 0.1


@pytest.mark.live
@pytest.mark.slow
def test_only_the_output_that_needs_it_gets_a_tolerance(first):
    outputs = pasted(first["glm"])["outputs"]
    assert [name for name in outputs if "tolerance" in outputs[name]] == ["variance"]


@pytest.mark.live
@pytest.mark.slow
@pytest.mark.parametrize("id", WRONG)
def test_a_small_mistake_gets_no_offer(first, id):
    assert (first[id].verdict, first[id].record["accept_with"]) == ("mismatch", "")


def test_scipy_is_tightened_for_one_call_only():
    with tightened({}):
        assert bisected(3.0) == pytest.approx(cardano(3.0), rel=1e-12)
    assert bisected(3.0) != pytest.approx(cardano(3.0), rel=1e-9)


def simplex_fit(x):
    def deviance(parameters):
        shape, scale = parameters
        if min(shape, scale) <= 0:
            return np.inf
        y = x / scale
        return -np.sum(np.log(shape / scale) + (shape - 1) * np.log(y) - y**shape)

    with np.errstate(all="ignore"):
        return optimize.minimize(deviance, [1, x.mean()], method="Nelder-Mead").x


@pytest.mark.slow
@pytest.mark.parametrize(
    "case, port",
    [
        ("fit/mle", lambda x: simplex_fit(x)[0]),
        ("weibull/ad/mle", lambda x: gof.statistic(x, params=simplex_fit(x))),
    ],
)
def test_a_fit_by_nelder_mead_gets_an_offer_on_a_built_in_case(case, port):
    keys = pasted(judged(case, port, 60))
    assert keys["expected"][0].startswith("inexact-solver=")
    assert judged(case, port, 60, **keys).passed
