"""Hypothesis's share of every run."""

import pytest

import weibull_gof as gof
import weibull_parity as parity
from weibull_parity.engine.generate import drawing
from weibull_parity.engine.generate.domains import Domain
from weibull_parity.engine.r.recording import Recording
from weibull_parity.ewgof.suite import SUITE

CASE = "weibull/st1"


def test_the_seed_settles_what_is_drawn():
    first, again, other = (
        [sample.values for sample in drawing.drawn(Domain(), seed)]
        for seed in (3, 3, 4)
    )
    assert len(set(first)) == 10 and first == again != other


def test_hypothesis_shrinks_a_sample_that_it_drew():
    longest = max(drawing.drawn(Domain(), 1), key=len)
    shrunk = drawing.shrunk(longest, Domain(), 1, lambda sample: len(sample) > 4)
    assert len(longest) > len(shrunk) == 5


@pytest.mark.live
def test_a_live_run_counts_the_drawn_samples_under_its_headline():
    report = parity.check(cases=CASE, reference="live", examples=0, seed=7)
    assert report.passed and "Hypothesis drew 10 of the samples" in repr(report)


def test_a_drawn_sample_fails_the_case_but_raises_no_alarm_in_a_baseline(tmp_path):
    recorded = Recording([SUITE.recording], SUITE).samples(SUITE.cases[CASE])
    drawn = {sample.values for sample in recorded if sample.by_hypothesis}

    def run(port, **more):
        return parity.check({CASE: port}, reference="recorded", examples=5, **more)

    run(lambda x: gof.statistic(x, "st1")).write(tmp_path)
    report = run(
        lambda x: gof.statistic(x, "st1") + (tuple(x) in drawn), baseline=tmp_path
    )
    assert report.cases[CASE].verdict == "mismatch" and not report.passed
    assert report.document["baseline"] == []
