"""The layouts of other programs, and lives that two dates give."""

from datetime import date, timedelta

import numpy as np
import pytest
from files.tables import FAILED, HOURS, UNITS, csv, follow_advice, rows

from weibull_gof import InputError

INF = np.inf
STARTS = [date(2019, 3, 4) + timedelta(47 * i) for i in range(10)]
ENDS = [start + timedelta(days) for start, days in zip(STARTS, HOURS)]


def test_minitabs_star_is_a_missing_value(read):
    data = read("hours\n12\n*\n15\n")
    assert data.lower.tolist() == [12, 15] and "1 missing value" in data.notes[0]
    assert rows(read("from\tto\n*\t5\n5\t9\n9\t*\n")) == [
        [0, 5, 1],
        [5, 9, 1],
        [9, INF, 1],
    ]


def test_weibullrs_limits_give_every_kind_of_censoring(read):
    data = read("left,right\n5,5\n7,-1\n9,-1\n0,4\n2,6\n")
    assert [row[:2] for row in rows(data)] == [
        [5, 5],
        [7, INF],
        [9, INF],
        [0, 4],
        [2, 6],
    ]


@pytest.mark.parametrize(
    "header, order, options",
    [
        ("Failure time,Qty,Suspension time,Qty", "0123", {}),
        ("n,failures,n,suspensions", "1032", {}),
        ("suspensions,count,failures,count", "2301", {}),
        ("failures,runouts,no. of runouts,no. of failures", "0231", {}),
        ("a,b,c,d", "0123", {"column": 1, "count": 2, "suspensions": 3}),
    ],
)
def test_failures_and_suspensions_each_have_their_counts(read, header, order, options):
    columns = [14, 27, ""], [1, 3, ""], [35, 80, 90], [2, 6, 5]
    data = read(csv(header, *(columns[int(i)] for i in order)), **options)
    assert rows(data) == [
        [14, 14, 1],
        [27, 27, 3],
        [35, INF, 2],
        [80, INF, 6],
        [90, INF, 5],
    ]


@pytest.mark.parametrize(
    "form",
    ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d-%b-%y", "%d %B %Y", "%Y%m%d"]
    + ['"%b %d, %Y"', "%Y-%m-%dT08:30:00Z", "%m/%d/%Y 1:05 PM"],
)
@pytest.mark.parametrize("header", ["installed,removed,failed", "a,b,event"])
def test_a_life_is_the_days_between_two_dates(read, form, header):
    starts, ends = ([day.strftime(form) for day in days] for days in (STARTS, ENDS))
    assert rows(read(csv(header, starts, ends, FAILED))) == UNITS


def test_times_of_day_and_zones_count(read):
    content = "on;off\n2020-01-01 06:00;2020-01-02 18:00\n"
    content += "2020-01-01 00:00+02:00;2020-01-01 04:00Z\n"
    assert read(content).lower == pytest.approx([1.5, 0.25])


def test_running_units_may_have_a_date_of_their_own(read):
    failures = [end if failed else "" for end, failed in zip(ENDS, FAILED)]
    content = csv("in service,failed on,last seen", STARTS, failures, ENDS)
    assert sorted(rows(follow_advice(read, content))) == sorted(UNITS)


def test_another_number_does_not_stand_in_for_the_dates(read):
    content = csv("installed,removed,status,bar", STARTS, ENDS, FAILED, HOURS[::-1])
    assert rows(follow_advice(read, content)) == UNITS


def test_a_third_date_needs_a_choice(read):
    content = csv("built,installed,removed", [date(2018, 1, 1)] * 10, STARTS, ENDS)
    with pytest.raises(InputError, match="may start the lives.*--ignore"):
        read(content)
    assert read(content, ignore="built").lower.tolist() == HOURS


@pytest.mark.parametrize(
    "last, message",
    [
        ("2019-03-04,", "line 12: this unit has no date under 'end'"),
        ("2019-03-04,2019-02-30", "line 12: '2019-02-30' is not a date"),
        ("2019-03-04,soon", "line 12: 'soon' is not a date"),
        ("2019-03-04,2019-03-01", "line 12: the life ends before"),
    ],
)
def test_a_bad_date_is_refused_by_line(read, last, message):
    with pytest.raises(InputError, match=message):
        read(csv("start,end", STARTS, ENDS) + f"\n{last}")


def test_dates_with_the_day_and_month_in_doubt_are_refused(read):
    with pytest.raises(InputError, match="line 2: .*day or its month first"):
        read("start,end\n03/04/2019,10/05/2020\n04/02/2019,03/06/2020\n")
