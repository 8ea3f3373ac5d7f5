"""A port file's choices, outputs and expressions, as they are read."""

import pytest

from weibull_parity.api import port_from
from weibull_parity.engine.errors import UsageError

CASE = {"r": "f(x, how)", "python": "f(x, how)"}
X = {"value": [1.5, 2]}


def cases_of(**keys):
    return port_from({"a": {**CASE, "inputs": {"x": X}, **keys}}).cases


def test_every_combination_is_a_case_with_each_side_s_spelling():
    how = ["holm", {"r_value": "BH", "python_value": "fdr_bh"}]
    flag = [True, {"r": "NULL", "python": "None"}]
    cases = cases_of(inputs={"x": X, "how": {"choices": how}, "b": {"choices": flag}})
    assert list(cases) == [
        "a/how=holm,b=TRUE",
        "a/how=holm,b=NULL",
        "a/how=BH,b=TRUE",
        "a/how=BH,b=NULL",
    ]
    last = cases["a/how=BH,b=NULL"]
    assert last.case.call.constants == ('how <- "BH"', "b <- NULL")
    assert last.constants == {"how": "'fdr_bh'", "b": "None"}


def test_a_known_failure_of_one_choice_covers_no_other():
    known = {"r_value": 3, "python_value": 3, "known_failure": "Rounds to odd."}
    cases = cases_of(inputs={"x": X, "how": {"choices": [1, known]}})
    assert [bool(case.known_failures) for case in cases.values()] == [False, True]


def test_an_output_s_own_keys_win():
    own = {"tolerance": {"relative": 1e-3}, "reason": "Rounded.", "up_to": "sign"}
    outputs = {"own": {**own, "known_failure": "Old."}, "plain": "plain"}
    port_case = cases_of(outputs=outputs, up_to="order")["a"]
    case = port_case.case
    assert [(o.up_to, case.tolerance_of(o).relative) for o in case.outputs] == [
        ("sign", 1e-3),
        ("order", 1e-9),
    ]
    assert list(port_case.known_failures) == ["own"]


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"python": "f(x"}, "python in .* is not Python"),
        ({"python": "y = 1"}, "must end in an expression"),
        ({"setup": "import"}, "setup in .* is not Python"),
        ({"outputs": {"b": {"python": "result."}}}, "python in output 'b'"),
        ({"up_to": "signs"}, "unknown up_to 'signs'"),
        ({"inputs": {"how": {"choices": []}}}, "one at least"),
        ({"inputs": {"how": {"choices": [1, 1]}}}, "twice"),
        ({"inputs": {"how": {"choices": [{"r_value": 1}]}}}, "needs python_value"),
        ({"inputs": {"x": {**X, "r": "1"}}}, "just one of r, file and value"),
        ({"inputs": {"x": {**X, "ties": False}}}, "cannot set ties"),
        ({"inputs": {"x": {"file": "absent.csv"}}}, "file of x"),
        ({"inputs": {"lambda": X}}, "not a name in both"),
    ],
)
def test_a_mistake_is_named_by_its_key(keys, words):
    with pytest.raises(UsageError, match=words):
        cases_of(**keys)
