import subprocess
import sys
import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from steady import Steady

import weibull_gof as gof
from weibull_gof._inference.configuration import every_label

LIVES = [12, 30, 7, 55, 21, 90, 41]
LABELS = [
    (label, law)
    for law in ("weibull", "exponential")
    for label in every_label(law)
    if label not in ("t1", "t2", "g")
]


@pytest.mark.parametrize(
    "x",
    [
        LIVES,
        tuple(LIVES),
        np.array(LIVES, np.uint8),
        np.array(LIVES, np.float32),
        np.ma.array(LIVES),
        [Decimal(value) for value in LIVES],
        pd.Series(LIVES, index=range(7, 0, -1)),
        pd.Series(LIVES, dtype="Int64"),
    ],
)
def test_any_sequence_of_numbers_works(x):
    value = gof.statistic(x, "ad")
    assert type(value) is float
    assert value == gof.statistic(np.array(LIVES, float), "ad")


@pytest.mark.parametrize(
    "call", [gof.fit, gof.statistic, gof.goodness_of_fit, gof.battery]
)
@pytest.mark.parametrize(
    "x, cause",
    [
        ([1, 2, 0, 4], r"x\[2\] is zero"),
        ([1, -2, 3, 4], r"x\[1\] is negative"),
        ([1, 2, 3, np.nan], r"x\[3\] is NaN"),
        ([np.inf, 2, 3, 4], r"x\[0\] is infinite"),
        ([1, 10**400, 3], r"x\[1\] is infinite"),
        ([1, None, 3, 4], r"x\[1\] is None"),
        (pd.Series([1, None, 3, 4], dtype="Int64"), r"x\[1\] is (<NA>|NaN)"),
        (np.ma.array([1, 2, 3, 4], mask=[0, 0, 1, 0]), r"x\[2\] is masked"),
        ([3, 3, 3, 3], "constant"),
        ([3], "too short"),
        ([[1], [2], [3]], r"shape \(3, 1\)"),
        ([], "too short"),
        (3.0, "list or array"),
        (["1", "2", "3"], "text"),
        ([True, False, True], "booleans"),
        ([1j, 2, 3], "complex"),
        ([[1, 2, 3], [1, 2]], "differ in length"),
    ],
)
def test_bad_data_names_its_cause(call, x, cause):
    with pytest.raises(gof.InputError, match=cause):
        call(x)


def test_a_bad_row_of_a_batch_is_named():
    with pytest.raises(ValueError, match=r"x\[1, 2\] is zero") as error:
        gof.statistic([[1, 2, 3], [1, 2, 0]])
    assert error.value.position == (1, 2)
    with pytest.raises(ValueError, match=r"Row x\[1\] is constant"):
        gof.fit([[1, 2, 3], [2, 2, 2]])


@pytest.mark.parametrize(
    "test, options, cause",
    [
        ("watsn", {}, "Did you mean 'watson'"),
        (None, {}, "Unknown weibull test"),
        ("ad", {"distribution": "weibul"}, "Did you mean 'weibull'"),
        ("ad", {"estimater": "me"}, "Did you mean 'estimator'"),
        ("ad", {"estimator": "blom"}, "Unknown estimator for a test"),
        ("ad/me", {"estimator": "lse"}, "disagree"),
        ("ad/wald", {}, "Unknown variant of ad"),
        ("spp", {"estimator": "me"}, "choices are: mle"),
        ("rsb", {"estimator": "me"}, "estimator does not apply to rsb"),
        ("rsb", {"params": (1, 1)}, "params does not apply to rsb"),
        ("ad", {"seed": 1}, "seed is rng"),
        ("ad", {"params": (1, 1), "estimator": "me"}, "one or the other"),
        ("ad", {"params": 1}, r"\(shape, scale\)"),
        ("ad", {"params": (0, 1)}, "shape in params must be above zero"),
        ("ad", {"params": (1, np.nan)}, "scale in params must be finite"),
        ("ad", {"scaled": "no"}, "True or False"),
        ("kl", {"window": 0}, "at least 1"),
        ("kl", {"window": 7}, "too short for window=7"),
        ("chi2", {"cells": 2.5}, "whole number"),
        ("cq", {"points": [0.5]}, "below 0.5"),
        ("cq", {"points": [-1]}, "does not vary"),
        ("lt", {"points": []}, "one number or more"),
        ("mo", {"procedure": "lrt"}, "Did you mean 'lr'"),
        ("t1", {}, "goodness_of_fit"),
        ("watson", {"right_censored": 2}, "does not take right_censored"),
        ("ad", {"left_censored": 2}, "Tests that do: ts, los, msf"),
        ("ad", {"right_censored": -1}, "at least 0"),
        ("ad", {"right_censored": 2, "estimator": "me"}, "Only mle"),
        ("ad", {"right_censored": 2, "scaled": True}, "no factor"),
        ("bh", {"distribution": "exponential", "a": 0}, "a must lie between"),
        ("kl", {"params": (1e308, 1)}, "overflow"),
    ],
)
def test_bad_options_name_their_cause(test, options, cause):
    with pytest.raises(gof.InputError, match=cause):
        gof.statistic(LIVES, test, **options)


@pytest.mark.parametrize(
    "x, test, law",
    [
        ([1, 1, 2, 3, 4], "los", "weibull"),
        ([1, 2, 3, 4, 4], "los", "weibull"),
        ([1, 1, 1, 1, 2, 3], "kl", "weibull"),
        ([1, 2, 2, 2], "gnedenko", "exponential"),
    ],
)
def test_ties_that_make_a_statistic_infinite_are_named(x, test, law):
    with pytest.warns(gof.TiesWarning, match="infinite"):
        assert gof.statistic(x, test, law) == np.inf
    with pytest.raises(gof.InputError, match="Tied values make .* infinite"):
        gof.goodness_of_fit(x, test, law)


def test_a_batch_gives_each_row_its_own_value_to_the_last_bit():
    rows = Steady(1).weibull(1.5, (2, 3, 9))
    for label, law in LABELS:
        alone = [[gof.statistic(row, label, law) for row in group] for group in rows]
        assert gof.statistic(rows, label, law).tolist() == alone, label
    assert gof.fit(rows).scale.tolist() == [[gof.fit(r).scale for r in g] for g in rows]
    assert gof.laplace_process(rows, [-1, 0.2]).shape == (2, 3, 2)


def test_an_empty_batch_gives_empty_results():
    assert (
        gof.statistic(np.empty((0, 5))).shape
        == gof.fit(np.empty((0, 5))).shape.shape
        == (0,)
    )


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(
    st.lists(st.floats(1e-300, 1e300), min_size=3, max_size=12).filter(
        lambda x: len(set(x)) > 1
    )
)
def test_no_valid_sample_gives_nan_or_a_numerical_warning(x):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", gof.TiesWarning)
        for label, law in LABELS:
            assert not np.isnan(gof.statistic(x, label, law)), label


def test_the_input_and_global_state_are_left_alone(reference_sample, capsys):
    before, errors = reference_sample.copy(), np.geterr()
    np.random.seed(1)
    gof.battery(reference_sample, "all", n_resamples=9)
    assert np.random.random() == np.random.RandomState(1).random_sample()
    assert (reference_sample == before).all() and np.geterr() == errors
    assert capsys.readouterr() == ("", "")


def test_importing_needs_only_numpy_and_scipy():
    code = "import sys, weibull_gof; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    others = {
        "click",
        "rich",
        "matplotlib",
        "joblib",
        "pandas",
        "rpy2",
        "weibull_parity",
    }
    assert "weibull_gof" in loaded and not others & set(loaded)
