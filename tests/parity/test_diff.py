"""How the port's result is lined up with R's: by structure, by name and with up_to."""

import numpy as np
import pandas as pd
import pytest

from weibull_parity.engine.cases.case import Output
from weibull_parity.engine.judge.difference import difference
from weibull_parity.engine.values.from_python import from_python
from weibull_parity.engine.values.names import matching_order
from weibull_parity.engine.values.tolerance import STANDARD

NAMED = pd.Series([1.0, 2.0, 3.0], ["a", "b", "c"])
TABLE = pd.DataFrame({"x": [1.0, 2.0], "word": ["u", "v"]})
MATRIX = np.array([[1.0, 2.0], [3.0, -4.0], [5.0, 6.0]])


def compared(port, r, up_to=""):
    output = Output("out", up_to=up_to)
    return difference(from_python(port), from_python(r), output, STANDARD)


AGREEING = {
    "names in another order": (NAMED[::-1], NAMED),
    "a dict for a named vector": ({"c": 3, "a": 1, "b": 2}, NAMED),
    "no names": ([1, 2, 3], NAMED),
    "other names": (NAMED.set_axis(list("xyz")), NAMED),
    "columns in another order": (TABLE[["word", "x"]], TABLE),
    "records for a table": (TABLE.to_dict("records"), TABLE),
    "a table for a matrix": (pd.DataFrame(MATRIX), MATRIX),
    "a column for a vector": (MATRIX[:, :1], MATRIX[:, 0]),
    "nested lists": ({"b": {"c": True}, "a": "x"}, {"a": "x", "b": {"c": True}}),
    "strings for a factor": (["u", "v"], pd.Categorical(["u", "v"], ["v", "u"])),
    "NaN beside NaN": ([1, np.nan], [1, np.nan]),
    "pd.NA beside NA": (pd.array([1, pd.NA]), [1, None]),
    "NaN from a port that has no NA": ([np.nan, np.nan], [None, np.nan]),
    "two empty results": ([], np.empty(0)),
    "an empty table": ([], TABLE[:0]),
    "text for a date": ("2024-03-01", np.datetime64("2024-03-01")),
    "a time for a date": (pd.Timestamp("2024-03-01"), np.datetime64("2024-03-01")),
}


@pytest.mark.parametrize("port, r", AGREEING.values(), ids=AGREEING)
def test_results_agree(port, r):
    assert compared(port, r).agrees


@pytest.mark.parametrize(
    "port, r, label",
    [
        (pd.Series([1.0, 2.0, 3.0], ["b", "a", "c"]), NAMED, 'out["a"]'),
        ([1.001, 2, 4], NAMED, 'out["c"]'),  # the worst, and not the first
        (MATRIX * [[1, 1], [2, 1], [1, 1]], MATRIX, "out[2, 1]"),
        (TABLE.assign(word=["u", "w"]), TABLE, "out$word[2]"),
        ({"a": {"b": [1, 5]}}, {"a": {"b": [1, 2]}}, "out$a$b[2]"),
        ([True, True], [True, False], "out[2]"),
        ([1, np.nan], [1, 2], "out[2]"),
        ([1, None, np.nan], [1, np.nan, None], "out[2]"),
    ],
)
def test_a_difference_is_named_by_its_path(port, r, label):
    found = compared(port, r)
    assert not found.agrees and found.worst.label == label


@pytest.mark.parametrize(
    "port, r, words",
    [
        (MATRIX.T, MATRIX, "a 2 × 3 matrix for out, where R has a 3 × 2 matrix"),
        ([], [1.0, 2.0], "0 numbers for out, where R has 2 numbers"),
        ({"a": [1, 2]}, {"a": [1, 2, 3]}, "2 numbers for out$a, where R has 3"),
        ({"a": 1}, {"a": 1, "b": 2}, "where R has the fields a"),
    ],
)
def test_another_structure_is_described(port, r, words):
    assert words in compared(port, r).misshapen


@pytest.mark.parametrize(
    "up_to, r, right, wrong",
    [
        ("sign", MATRIX, MATRIX * [-1, 1], np.abs(MATRIX)),
        ("labels", [1, 1, 2, 3], ["c", "c", "a", "b"], [7, 7, 8, 8]),
        ("labels", [1, 1, 2, 2], [0, 0, 5, 5], [0, 1, 2, 2]),
        ("order", [1, 1, 2], [2, 1, 1], [2, 2, 1]),
        ("order", MATRIX, MATRIX[::-1], np.sort(MATRIX, axis=0)),
        ("order", TABLE, TABLE[::-1], TABLE.assign(x=[2.0, 1.0])),
        ("order", NAMED, [3, 1, 2], pd.Series([2.0, 1.0, 3.0], NAMED.index)),
    ],
)
def test_up_to_allows_its_freedom_and_no_more(up_to, r, right, wrong):
    assert not compared(right, r).agrees
    assert compared(right, r, up_to).agrees
    assert not compared(wrong, r, up_to).agrees


@pytest.mark.parametrize(
    "python, r",
    [
        ("Intercept", "(Intercept)"),
        ("const", "(Intercept)"),
        ("wool[T.B]", "woolB"),
        ("wool[A]", "woolA"),
        ("wool[T.B]:C(cyl)[T.6]", "factor(cyl)6:woolB"),
        ("C(dose)[T.1.0]", "factor(dose)1"),
        ("np.log(x)", "log(x)"),
        ("I(x ** 2)", "I(x^2)"),
        ("Q('my x')", "`my x`"),
        ("smoker[T.True]", "smokerTRUE"),
        ("p_value", "p.value"),
    ],
)
def test_the_names_of_patsy_are_those_of_r(python, r):
    assert matching_order(["other", python], [r, "other"]) == [1, 0]


@pytest.mark.parametrize(
    "python, r",
    [
        (["a", "b"], ["a", "c"]),
        (["a", "a"], ["a", "a"]),
        (["x1.5", "b"], ["b", "x15"]),
    ],
)
def test_other_sets_of_names_are_not_paired(python, r):
    assert matching_order(python, r) is None
