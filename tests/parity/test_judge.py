"""The rules for one comparison and for a case, with a row for each."""

from math import inf, nan

import numpy as np
import pytest
from verdicts import outcome, port_case, raised, result, verdict

from weibull_parity.engine.cases.sample import EDGE, LONG
from weibull_parity.engine.judge.case_verdict import case_verdict
from weibull_parity.engine.values.result import Result

HANGS = Result(crash="timed out", timed_out=True)
STOPS = Result(error="not enough observations")
CONSTANT = {"x": [2.0, 2.0, 2.0]}
LIMITED = {"limits": {"max_n": 2}, "reason": "Slow."}


def warns(value, warning):
    return Result(result(value).values, warnings=(warning,))


# The port's result, R's, the case's keys, the sample, the verdict and its reason.
COMPARISONS = {
    "beyond the limits": (2, 1, LIMITED, {}, "undefined", "declared limits"),
    "slow on a long sample": (HANGS, 1, {}, {"kind": LONG}, "undefined", "too slow"),
    "R hangs on an edge": (1, HANGS, {}, {"kind": EDGE}, "undefined", "edge sample"),
    "R hangs": (1, HANGS, {}, {}, "error", "timed out"),
    "degenerate, NaN": (nan, 0, {}, CONSTANT, "undefined", "degenerate"),
    "degenerate, raises": (raised(KeyError), 0, {}, CONSTANT, "undefined", "degen"),
    "degenerate, numbers": (1, 0, {}, CONSTANT, "mismatch", "differs from R"),
    "degenerate, errors": (1, STOPS, {"errors": True}, CONSTANT, "mismatch", "raise"),
    "the port hangs": (HANGS, 1, {}, {}, "mismatch", "timed out"),
    "the port raises": (raised(KeyError), 1, {}, {}, "mismatch", "KeyError"),
    "the port refuses": (raised(ValueError), 1, {}, {}, "mismatch", "valid sample"),
    "the port gives NaN": (nan, 1, {}, {}, "mismatch", "NaN"),
    "another length": ([1, 1], [1, 1, 1], {}, {}, "mismatch", "where R has"),
    "no warning": (1, warns(1, "ties"), {"warnings": True}, {}, "mismatch", "warn"),
    "equal": (1 + 9e-10, 1, {}, {}, "match", ""),
    "both NaN": ([1, nan], [1, nan], {}, {}, "match", ""),
    "both stop": (raised(KeyError), STOPS, {"errors": True}, {}, "match", ""),
    "within noise": (1 + 1e-6, 1, {}, {"noise": 2e-6}, "match", ""),
    "beside an exact zero": (1e-17, 0, {}, {}, "match", ""),
    "unequal": (1 + 2e-9, 1, {}, {}, "mismatch", "differs from R"),
    "beyond noise": (1 + 1e-5, 1, {}, {"noise": 2e-6}, "mismatch", "differs from R"),
    "zero for a tiny number": (0, 3e-59, {}, {}, "mismatch", "differs from R"),
    "a number for infinity": (1e308, inf, {}, {}, "mismatch", "differs from R"),
    "R stops": (1, STOPS, {}, {}, "undefined", "not enough observations"),
    "R doubts": (2, warns(1, "did not converge"), {}, {}, "undefined", "doubts"),
    "R overflows": (2, warns(nan, "integer overflow"), {}, {}, "undefined", "doubts"),
}


@pytest.mark.parametrize("name", COMPARISONS)
def test_a_comparison_of_a_user_defined_case(name):
    port, r, keys, sample, expected, reason = COMPARISONS[name]
    found = outcome(port_case(**keys), port, r, **sample)
    assert found.verdict == expected and reason in found.reason


# Smith and Bain's statistic is n(1 − r²). EWGoF does not sort the sample for it.
UNSORTED = np.array([3.0, 1.0, 7.0, 2.0, 4.5])
SCORES = np.log(-np.log(1 - np.arange(1, 6) / 6))
DEFINED, AS_IN_R = (
    5 * (1 - np.corrcoef(np.log(x), SCORES)[0, 1] ** 2)
    for x in (np.sort(UNSORTED), UNSORTED)
)


@pytest.mark.parametrize(
    "port, r, strict, expected, reason",
    [
        (AS_IN_R, AS_IN_R, True, "mismatch", "differs from the definition"),
        (AS_IN_R, AS_IN_R, False, "match", ""),
        (42, AS_IN_R, False, "mismatch", "from R and from the definition"),
        (DEFINED, nan, False, "undefined", "no finite value"),
        (DEFINED, 42, False, "mismatch", "unexplained"),
        (42, 42, False, "mismatch", "unexplained"),
        (DEFINED, AS_IN_R, False, "explained", ""),
    ],
)
def test_a_comparison_of_a_case_with_a_model(port, r, strict, expected, reason):
    found = outcome(port_case("weibull/rsb"), port, r, UNSORTED, strict=strict)
    assert found.verdict == expected and reason in found.reason


RIGHT = [(k, k) for k in range(1, 5)]
TINY = [(k * 1e-30, k * 1e-30) for k in range(1, 5)]
ABSOLUTE = {"tolerance": {"absolute": 1e-10}}

CASES = {
    "all match": (RIGHT, {}, "match", ""),
    "tiny numbers match": (TINY, {}, "match", ""),
    "R stops on half": ([*RIGHT, *[(1, STOPS)] * 4], {}, "match", ""),
    "R crashes": ([*RIGHT, (2, 1), (1, HANGS)], {}, "error", "timed out"),
    "one mismatch": ([*RIGHT, (2, 1)], {}, "mismatch", "1 of 5 samples fail"),
    "R mostly stops": ([*RIGHT, *[(1, STOPS)] * 5], {}, "error", "5 of 9 samples"),
    "a long vector outvotes no error": (
        [(range(1000), range(1000)), (1, STOPS), (1, STOPS)],
        {},
        "error",
        "2 of 3 samples",
    ),
    "all beyond the limits": (RIGHT, LIMITED, "undefined", "No sample lies within"),
    "only zero or infinite": ([(0, 0), (inf, inf)], {}, "undefined", "twice"),
    "too loose": (TINY, ABSOLUTE, "undefined", "absolute = 0"),
    "a known failure passes": (RIGHT, {"known_failure": "Old."}, "stale", "remove"),
}


@pytest.mark.parametrize("name", CASES)
def test_the_verdict_on_a_case(name):
    pairs, keys, expected, message = CASES[name]
    found = verdict(pairs, **keys)
    assert found.verdict == expected and message in found.message
    assert found.passed == (expected == "match")


def test_a_case_is_stale_if_its_port_does_not_follow_a_declared_convention():
    case = port_case("weibull/rsb", expected=["unsorted"], reason="As in R.")
    found = case_verdict(case, [outcome(case, DEFINED, AS_IN_R, UNSORTED)])
    assert found.verdict == "stale" and "without unsorted" in found.message
