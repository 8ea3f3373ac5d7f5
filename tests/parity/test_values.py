"""The value type: its codec, and its conversion to and from Python and source code."""

import datetime
import json
from collections import namedtuple

import numpy as np
import pandas as pd
import pytest

from weibull_parity.engine.values.codec import decode, encode
from weibull_parity.engine.values.from_python import from_python
from weibull_parity.engine.values.plain_json import to_plain_json
from weibull_parity.engine.values.source import python_source, r_source
from weibull_parity.engine.values.to_python import to_python

FRAME = pd.DataFrame(
    {
        "n": [1, 2, 3],
        "x": [0.1, np.nan, 1e300],
        "group": pd.Categorical(["b", None, "a"], ["b", "a"], ordered=True),
        "word": ["é", 'a "b"', ""],
        "flag": [True, False, True],
    },
    index=["p", "q", "r"],
)

THINGS = {
    "a float": 0.1 + 0.2,
    "an integer": 3,
    "a string": "two\nlines",
    "a logical": True,
    "nothing": None,
    "one element": np.array([2.5]),
    "special floats": np.array([-0.0, 5e-324, np.inf, -np.inf, np.nan]),
    "a long vector": np.random.RandomState(0).normal(size=400),
    "large integers": np.array([2**53 + 1, -1]),
    "an empty vector": np.empty(0),
    "a matrix": np.array([[1, 2, 3], [4, 5, 6]]),
    "an array": np.arange(24.0).reshape(2, 3, 4),
    "NA beside NaN": np.ma.masked_array([1.0, np.nan, np.nan], [False, True, False]),
    "dates": np.array(["2024-02-29", "NaT"], "datetime64[D]"),
    "times": np.array(["2024-02-29T12:30:01.5"], "datetime64[us]"),
    "a factor": FRAME.group.values,
    "a data frame": FRAME,
    "a nested dict": {"a": np.array([1.5, 2]), "b": {"c": "text"}},
}

each_thing = pytest.mark.parametrize("thing", THINGS.values(), ids=THINGS)


def assert_same(found, expected):
    assert type(found) is type(expected)
    if isinstance(expected, dict):
        assert list(found) == list(expected)
        for key in expected:
            assert_same(found[key], expected[key])
    elif isinstance(expected, pd.DataFrame):
        pd.testing.assert_frame_equal(found, expected, check_exact=True)
    elif isinstance(expected, pd.Categorical):
        pd.testing.assert_extension_array_equal(found, expected)
    elif isinstance(expected, np.ndarray):
        assert (found.dtype, found.shape) == (expected.dtype, expected.shape)
        assert found.tobytes() == expected.tobytes()
        assert np.ma.getmask(found).tolist() == np.ma.getmask(expected).tolist()
    else:
        assert found == expected


@each_thing
def test_the_codec_keeps_every_bit_in_strict_json(thing):
    text = json.dumps(encode(from_python(thing)), allow_nan=False)
    assert_same(to_python(decode(json.loads(text))), thing)


@each_thing
def test_python_source_rebuilds_the_value(thing):
    source = python_source(from_python(thing))
    assert_same(eval(source, {"np": np, "pd": pd}), thing)


@pytest.mark.parametrize(
    "thing, source",
    [
        ([[1, 2], [3, 4]], "structure(c(1L, 3L, 2L, 4L), dim = c(2L, 2L))"),
        ([1, None], "c(1L, NA_integer_)"),
        ([np.nan, pd.NA, -np.inf], "c(NaN, NA_real_, -Inf)"),
        ([True, pd.NA], "c(TRUE, NA)"),
        (["a", np.nan], 'c("a", NA_character_)'),
        (datetime.date(1970, 1, 11), 'structure(10.0, class = "Date")'),
        (pd.Series([1.5], ["a"]), 'structure(1.5, names = "a")'),
        (pd.Series([1.5, 2]), "c(1.5, 2.0)"),
        (namedtuple("Fit", "a")(2.0), 'structure(list(2.0), names = "a")'),
        ([1.0, "a"], 'list(1.0, "a")'),
        ({7}, "7L"),
    ],
)
def test_python_objects_become_those_of_r(thing, source):
    assert r_source(from_python(thing)) == source


def test_a_command_gets_everyday_json():
    assert to_plain_json(from_python(FRAME[["n", "x", "group"]])) == {
        "n": [1, 2, 3],
        "x": [0.1, None, 1e300],
        "group": ["b", None, "a"],
    }
    assert to_plain_json(from_python(THINGS["a matrix"])) == [[1, 2, 3], [4, 5, 6]]
    assert to_plain_json(from_python(THINGS["dates"])) == ["2024-02-29", None]
