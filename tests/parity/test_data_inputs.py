"""The user's own data reach each user-defined case that can take them."""

import numpy as np
import pandas as pd
import pytest
from gate import check, write_port

from weibull_parity.api import port_from
from weibull_parity.engine.cases.sample import PINNED, REFERENCE, Sample
from weibull_parity.engine.cases.user_data import sample_for, user_data
from weibull_parity.engine.errors import UsageError
from weibull_parity.engine.values.plain_json import to_plain_json

FRAME = pd.DataFrame({"g": pd.Categorical(["u", "v"], ["v", "u"]), "y": [1.5, 2]})
MATRIX = {"value": [[1, 2], [3, 4], [5, 7]]}
X, P = {"value": [1.5, 2, 4]}, {"value": [0.1, 0.9]}


def inputs_from(data, **inputs):
    (port_case,) = port_from(
        {"a": dict(r="0", python="0", inputs=inputs)}
    ).cases.values()
    case = port_case.case
    first = case.domain.adapt(Sample.of(REFERENCE, PINNED, np.arange(1.0, 9)))
    return sample_for(case, user_data("data", data), first).inputs


@pytest.mark.parametrize(
    "inputs, data, expected",
    [
        ({"x": X}, [7, 8, 9.5], {"x": [7, 8, 9.5]}),
        ({"x": X}, {"any": [7, 8]}, {"x": [7, 8]}),
        ({"x": X, "p": P}, [7, 8, 9], {"x": [7, 8, 9], "p": [0.1, 0.9]}),
        ({"x": X, "p": P}, {"p": [0.5]}, {"x": [1.5, 2, 4], "p": [0.5]}),
        (
            {"x": {}, "y": {}},
            {"y": [1, 2, 3, None], "x": [4, 5, 6, 7]},
            {"x": [4, 5, 6, 7], "y": [1, 2, 3]},
        ),
        (
            {"x": {}, "k": {"between": [1, 9]}},
            {"x": [4, 5, 6], "k": 2},
            {"x": [4, 5, 6], "k": 2},
        ),
        ({"m": MATRIX}, np.eye(2), {"m": [[1, 0], [0, 1]]}),
        ({"m": MATRIX}, {"m": np.eye(2)}, {"m": [[1, 0], [0, 1]]}),
        (
            {"m": MATRIX, "x": X},
            {"gene": ["a", "b"], "s1": [1, 2], "x": [8, 9], "s2": [3, 4]},
            {"m": [[1, 3], [2, 4]], "x": [8, 9]},
        ),
        (
            {"d": {"value": FRAME}},
            {"y": [3, 4], "other": [0, 0], "g": ["u", "w"]},
            {"d": {"g": ["u", "w"], "y": [3, 4]}},
        ),
    ],
)
def test_the_data_take_the_place_of_inputs(inputs, data, expected):
    found = inputs_from(data, **inputs)
    assert {name: to_plain_json(value) for name, value in found.items()} == expected


def test_a_column_becomes_a_factor_with_the_example_s_first_level():
    found = inputs_from({"g": ["w", "u", "v"], "y": [1, 2, 3]}, d={"value": FRAME})
    assert to_plain_json(found["d"].items[0].attributes["levels"]) == ["v", "u", "w"]


@pytest.mark.parametrize(
    "inputs, data, words",
    [
        ({"x": {}, "y": {}}, [1, 2, 3], "no column 'y'"),
        ({"x": X, "y": X}, {"x": [1, 2], "z": [3, 4]}, "no column 'y'"),
        ({"x": X}, {"x": ["a", "b"]}, "holds text"),
        ({"x": {}}, [1, -2, 3], "outside what the case allows"),
        ({"d": {"value": FRAME}}, {"y": [1, 2]}, "lacks the example's columns g"),
        ({"m": MATRIX}, [1, 2, 3], "needs a table of numbers"),
        ({"k": {"between": [1, 9]}}, [1, 2, 3], "takes no vector or table"),
    ],
)
def test_a_case_that_cannot_take_the_data_says_why(inputs, data, words):
    with pytest.raises(UsageError, match=words):
        inputs_from(data, **inputs)


@pytest.mark.live
@pytest.mark.slow
def test_a_file_is_judged_on_every_output_and_the_other_cases_are_named(tmp_path):
    toml = """
        [cases.takes]
        inputs = { x = { value = [1, 2], vary = false }, y.value = [3, 4] }
        r = "list(first = sum(x), second = sum(y))"
        python = "dict(first=x.sum(), second=y[:2].sum())"
        outputs = { first = "first", second = "second" }
        [cases.cannot]
        inputs.w = { value = [1, 2], vary = false }
        r = "sum(w)"
        python = "w.sum()"
    """
    (tmp_path / "mine.csv").write_text("x;y\n1;2,5\n2;3\n4;7\n")
    given = "--port", write_port(tmp_path, toml), "--data", tmp_path / "mine.csv"
    run = check(tmp_path, *given, "--examples", 0, reference="live")
    assert [case["verdict"] for case in run.report["cases"]] == ["mismatch", "match"]
    assert "mine.csv: mismatch; second: port 5.5, R 12.5" in run.output
    assert "did not reach cannot" in run.output and "no column 'w'" in run.output
