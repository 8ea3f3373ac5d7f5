"""What a known failure excuses, and the pins that the gate offers."""

from math import nan

import pytest
from verdicts import raised, verdict

from weibull_parity.engine.report.case_notes import hiding
from weibull_parity.engine.report.offers import pins
from weibull_parity.engine.values.result import Result

ANSWERS = range(1, 21)
GAP = {"reason": "A rounded constant.", "largest_gap": 2e-6}
RAISES = {"reason": "No integers yet.", "raises": "TypeError"}


def times(factor):
    return [(factor * r, r) for r in ANSWERS]


def with_one(port):
    return [*times(1), (port, 5)]


@pytest.mark.parametrize(
    "known, pairs, is_excused",
    [
        (GAP, times(1 + 1e-6), True),
        (GAP, times(7000), False),
        (GAP, [*times(1 + 1e-6), (6, 5)], False),
        (GAP, with_one(nan), False),
        (GAP, with_one(raised(NameError)), False),
        (GAP, with_one(Result(crash="timed out")), False),
        (RAISES, with_one(raised(TypeError)), True),
        (RAISES, with_one(raised(NameError)), False),
        (RAISES, [*with_one(raised(TypeError)), (6, 5)], False),
        ({**RAISES, "raises": "LookupError"}, with_one(raised(KeyError)), True),
        ({**GAP, **RAISES}, [*times(1 + 1e-6), (raised(TypeError), 5)], True),
        ({**GAP, "largest_gap": 10}, times(2), True),
        ({**GAP, "largest_gap": 10}, times(0), False),
        ("Anything.", times(7000), True),
        ("Anything.", with_one(raised(NameError)), True),
    ],
)
def test_a_pinned_failure_excuses_only_itself(known, pairs, is_excused):
    found = verdict(pairs, known_failure=known)
    assert (found.verdict, found.passed) == ("mismatch", is_excused)
    assert ("known failure" in found.message) != is_excused


@pytest.mark.parametrize("known", [GAP, RAISES])
def test_a_pinned_failure_is_stale_once_the_case_passes(known):
    assert verdict(times(1), known_failure=known).verdict == "stale"


def test_a_plain_reason_shows_what_it_hides_now():
    pairs = [*times(7001), (raised(NameError), 5)]
    shown = hiding(verdict(pairs, known_failure="A rounded constant."))
    assert "21 of 21 samples fail" in shown and "NameError" in shown
    assert "the largest gap is 7" in shown


def test_a_plain_reason_that_only_a_newer_rule_makes_needless_gets_a_note():
    found = verdict([([r, nan], [r, nan]) for r in ANSWERS], known_failure="NaN.")
    assert found.passed and "That line can go" in found.notes[0]


@pytest.mark.parametrize(
    "now, later",
    [
        (times(1 + 1e-6), times(1 + 1e-5)),
        (with_one(6), with_one(0)),
        (with_one(9.9), with_one(0)),
        (times(2), times(0)),
        (times(2), times(-1)),
        (with_one(0), with_one(-5)),
        (with_one(raised(TypeError)), with_one(raised(NameError))),
    ],
)
def test_an_offered_pin_covers_today_s_failure_and_no_later_bug(now, later):
    known = {"reason": "For now.", **pins(verdict(now))}
    assert verdict(now, known_failure=known).passed
    assert not verdict(later, known_failure=known).passed


def test_no_pin_is_offered_that_would_not_hold():
    assert pins(verdict(times(0))) == pins(verdict(with_one(nan))) == {}
