import numpy as np
import pandas as pd
import pytest

import weibull_gof as gof
from weibull_gof import Lifetimes


@pytest.mark.parametrize(
    "failed",
    [[True, False, True], [1, 0, 1.0], pd.Series([True, False, True], dtype="boolean")],
)
def test_a_unit_still_running_has_no_upper_limit(failed):
    data = Lifetimes([5, 9, 2], failed, counts=[1, 10**12, 0])
    assert data.lower.tolist() == [5, 9, 2] and data.upper.tolist() == [5, np.inf, 2]
    assert (data.units, data.count(data.running)) == (10**12 + 1, 10**12)


def test_each_row_of_intervals_is_of_one_kind():
    data = Lifetimes.intervals([3, 4, 0, 1, 0], [3, np.inf, 2, 6, 0], [1, 2, 3, 4, 5])
    kinds = np.array([data.exact, data.running, data.before, data.between])
    assert kinds.sum(axis=0).tolist() == [1] * 5
    assert repr(data) == (
        "Lifetimes(15 units in 5 rows: 6 failed, 2 still running, "
        "3 failed before a time, 4 failed between two times)"
    )


def test_the_data_do_not_change_with_the_array_they_came_from():
    times = np.array([1.0, 2.0])
    data = Lifetimes(times)
    times[0] = 7
    assert data.lower[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        data.counts[0] = 2


@pytest.mark.parametrize(
    "make, arguments, message",
    [
        (Lifetimes, ([1, 2], None, [1, 0.5]), r"counts\[1\] is a fraction"),
        (Lifetimes, ([1, 2], None, [-1, 1]), r"counts\[0\] is negative"),
        (Lifetimes, ([1, 2], None, [1e308, 1e308]), "add up to at most"),
        (Lifetimes, ([1, 2], None, [1]), "counts must hold 2 values"),
        (Lifetimes, ([1, 2], [1, 2]), r"failed\[1\] must be true or false"),
        (Lifetimes, ([1, 2], [True, None]), r"failed\[1\] is None"),
        (Lifetimes, ([1, 2], ["F", "S"]), "failed holds text"),
        (Lifetimes, ([1, np.inf],), r"times\[1\] is infinite"),
        (Lifetimes, ([[1, 2], [3, 4]],), "one-dimensional"),
        (Lifetimes.intervals, ([1, 3], [2, 2]), r"upper\[1\] is below"),
        (Lifetimes.intervals, ([-1, 1], [2, 2]), r"lower\[0\] is negative"),
        (Lifetimes.intervals, ([1, 1], [2, np.nan]), r"upper\[1\] is NaN"),
        (Lifetimes.intervals, ([np.inf], [np.inf]), r"lower\[0\] is infinite"),
    ],
)
def test_bad_data_name_the_row_at_fault(make, arguments, message):
    with pytest.raises(gof.InputError, match=message):
        make(*arguments)
