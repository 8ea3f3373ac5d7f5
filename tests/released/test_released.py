"""A program written against a release keeps working, with the same numbers."""

import json
from pathlib import Path

import pytest
from released import surface

import weibull_gof as gof


@pytest.fixture(params=["54a3fca", "a7b7d28"])
def released(request):
    return json.loads(Path(__file__).with_name(f"{request.param}.json").read_text())


# These defaults now depend on the law. A test below holds them for the released ones.
BY_LAW = {"study": {"replications", "n_resamples"}}


@pytest.mark.parametrize("part", ["names", "flags"])
def test_no_name_or_flag_is_gone(released, part):
    now = getattr(surface, part)()
    for owner, names in released[part].items():
        assert set(names) <= set(now[owner]), owner


def test_every_call_that_was_valid_still_is(released):
    signatures = surface.signatures()
    for function, before in released["signatures"].items():
        now = signatures[function]
        positional = [p for p in before if p[1] == "POSITIONAL_OR_KEYWORD"]
        assert now[: len(positional)] == positional, function
        assert {p[0] for p in before if p not in now} <= BY_LAW.get(function, set())
        added = [p for p in now if p not in before and p[1] != "VAR_KEYWORD"]
        assert [name for name, _, default in added if default is None] == [], function


def test_a_study_keeps_its_default_sizes():
    result = gof.study("gini", 3, "gamma", distribution="exponential")
    assert (result.rate().replications, result.n_resamples) == (10_000, 99_999)


def test_no_json_key_is_gone(released):
    for command, keys in released["keys"].items():
        assert set(keys) <= set(surface.json_keys(command)), command


def test_values_are_those_of_the_release(released):
    for number, expected in released["values"].items():
        assert surface.CALLS[int(number)]() == pytest.approx(expected, rel=1e-9), number
