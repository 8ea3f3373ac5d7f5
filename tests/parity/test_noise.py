"""R's rounding noise. Python functions stand in for R's."""

import math
from fractions import Fraction

import numpy as np
import pytest
from verdicts import result

from weibull_parity.engine.cases.sample import EDGE, PLAIN, Sample
from weibull_parity.engine.r.noise import measured

X = np.array([0.31, 1.7, 0.052, 4.9, 2.3, 0.77])


def noise(function, x, kind=PLAIN):
    def ask(samples):
        return [result(function(sample.array)) for sample in samples]

    sample = Sample.of("", kind, x)
    (found,) = measured(sample, ask([sample])[0], ask)
    return found


def test_a_well_conditioned_answer_has_none():
    assert not noise(np.mean, X).any()


def test_a_tiny_answer_that_does_not_move_has_its_digits():
    assert noise(lambda x: math.erfc(3 * x.max()), X) < 1e-9 * math.erfc(14.7)


def test_a_tiny_element_that_does_not_move_has_its_digits_beside_a_large_one():
    assert not noise(lambda x: [x.mean(), 1e-16 * x.std()], X).any()


def test_the_end_of_a_tail_is_no_rounded_zero():
    assert not noise(lambda x: 0.3 ** np.arange(36), X).any()


def test_it_covers_the_error_of_a_one_pass_variance():
    def one_pass(x):
        return np.mean(x * x) - x.mean() ** 2

    exact = [Fraction(value) for value in 1e5 + X]
    variance = sum(v * v for v in exact) / 6 - (sum(exact) / 6) ** 2
    error = abs(one_pass(1e5 + X) - variance)
    assert 1e-9 < error < noise(one_pass, 1e5 + X) < 1e-3


def test_it_covers_a_tail_that_was_taken_from_one():
    def tail(x):
        return 1 - math.erf(x.max())

    assert abs(tail(X) - math.erfc(4.9)) < noise(tail, X) < 1e-14


@pytest.mark.parametrize("kind", [PLAIN, EDGE])
def test_it_covers_a_remainder_on_whole_numbers(kind):
    def third_moment(x):
        return np.mean((x / 7 - np.mean(x / 7)) ** 3)

    x = np.arange(3.0, 14)
    assert abs(third_moment(x)) < noise(third_moment, x, kind) < 1e-12


def test_a_number_at_the_end_of_the_float_range_may_be_flushed_to_zero():
    assert 1e-310 < noise(lambda x: 1e-310, X) < 1e-290


def last_bit(x):
    return int(x[0] / np.spacing(x[0])) % 2


@pytest.mark.parametrize(
    "function, x, kind",
    [
        (np.round, np.arange(0.5, 9), EDGE),
        (lambda x: np.argmax(np.diff(x)), np.arange(3.0, 40), EDGE),
        (lambda x: (-1) ** last_bit(x) * x.std(), X, PLAIN),
        (lambda x: np.sqrt(5 + np.argmax(x[1:] / x[:-1])), 3.0 ** np.arange(30), PLAIN),
    ],
    ids=["a half", "a position", "a sign", "a tie among ratios"],
)
def test_a_jump_is_no_noise(function, x, kind):
    assert noise(function, x, kind).max() < 1e-9


def test_ties_stay_ties():
    assert not noise(lambda x: len(set(x)) ** 0.5, np.r_[X, X]).any()
