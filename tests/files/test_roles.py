"""Every column gets a role, and one that could change the answer is never guessed."""

import numpy as np
import pytest
from files.tables import DATA, rows

import weibull_gof as gof
from weibull_gof import InputError

INF = np.inf


def roles(data):
    return [role for _, role in data.roles]


@pytest.mark.parametrize(
    "name", ["Count", "qty", "Freq", "n", "Failures", "No. of units"]
)
@pytest.mark.parametrize("options", [{}, {"column": "Month"}])
def test_a_count_column_weights_the_rows(read, name, options):
    data = read(f"Month,{name}\n1,3\n2,0\n3,14\n", **options)
    assert rows(data) == [[1, 1, 3], [2, 2, 0], [3, 3, 14]]
    assert data.roles == (("Month", "time"), (name, "count"))


@pytest.mark.parametrize(
    "head, options",
    [
        ("hours,No.", {}),
        ("hours,No.", {"column": 1}),
        ("hours,weight", {"column": 1}),
        ("hours,k", {}),
        ("hours,k", {"column": 1}),
        ("x,n", {}),
        ("# no header", {"column": 1}),
    ],
)
def test_a_column_that_may_count_units_stops_the_reading(read, head, options):
    content = f"{head}\n10.5,2\n20.5,5\n30.5,9\n40.5,4\n50.5,1\n"
    with pytest.raises(InputError, match="no clear role.*--count .*--count none"):
        read(content, **options)
    assert read(content, count=2, **options).counts.tolist() == [2, 5, 9, 4, 1]
    assert read(content, count="none", column=1).units == 5


def test_classes_that_count_the_rows_are_still_the_values(read):
    content = "x,{}\n1,10\n2,23\n3,48\n4,80\n"
    assert rows(read(content.format("frequency")))[-1] == [4, 4, 80]
    with pytest.raises(InputError, match="--count n"):
        read(content.format("n"))
    with pytest.raises(InputError, match="--count claims"):
        read(content.format("claims").replace("x", "month"))


@pytest.mark.parametrize("numbers", [range(1, 13), range(12, 0, -1), range(1, 24, 2)])
def test_an_index_may_be_reordered_or_have_gaps(read, numbers):
    data = read("No.,hours\n" + "".join(f"{i},{i * i}.5\n" for i in numbers))
    assert (roles(data), data.units) == (["index", "time"], 12)


@pytest.mark.parametrize("count", ["2.5", "-1", ""])
def test_a_bad_count_is_refused_by_line(read, count):
    with pytest.raises(InputError, match="line 3: .*count"):
        read(f"hours,count\n10,1\n20,{count}\n30,2\n")


@pytest.mark.parametrize("head", ["Hours Lower,Hours Upper", "from,to", "left,right"])
@pytest.mark.parametrize("options", [{}, {"column": 1}, {"upper": 2}])
def test_two_limits_give_every_kind_of_censoring(read, head, options):
    data = read(f"{head}\n,5\n0,6\n5,9\n7,7\n9,\n8,Inf\n", **options)
    limits = [[0, 5], [0, 6], [5, 9], [7, 7], [9, INF], [8, INF]]
    assert [row[:2] for row in rows(data)] == limits


def test_a_censored_units_time_may_stand_in_both_columns(read):
    data = read("lower,upper,status\n1,1,Left\n1,3,Interval\n3,3,Right\n")
    assert rows(data) == [[0, 1, 1], [1, 3, 1], [3, INF, 1]]


@pytest.mark.parametrize(
    "last, message", [("9,8,I", "below the lower"), ("8,9,S", "has two limits")]
)
def test_limits_that_contradict_are_refused(read, last, message):
    with pytest.raises(InputError, match=f"line 7: .*{message}"):
        read("lower,upper,status\n" + "1,2,I\n" * 5 + last)


def test_unnamed_limits_are_not_offered_as_a_grid(read):
    content = "a,b\n1.5,10\n10,100\n100,1000\n"
    with pytest.raises(InputError, match="--upper b") as refusal:
        read(content)
    assert "--grid" not in str(refusal.value)
    assert read(content, upper="b").between.all()


@pytest.mark.parametrize("options", [{}, {"column": "Failures"}, {"suspensions": 2}])
def test_suspension_times_are_units_of_their_own(options):
    data = gof.read(DATA / "suspension-column.csv", **options)
    assert data.lower[data.exact].tolist() == [30, 49, 82, 90, 96]
    assert data.lower[data.running].tolist() == [100, 45, 10]


def test_a_life_table_counts_failures_and_suspensions(read):
    data = read("Month,Failures,Suspensions\n1,3,0\n2,8,2\n3,4,30\n")
    assert rows(data)[:3] == [[1, 1, 3], [2, 2, 8], [3, 3, 4]]
    assert rows(data)[3:] == [[1, INF, 0], [2, INF, 2], [3, INF, 30]]
    with pytest.raises(InputError, match="'removed' seems to count suspended units"):
        read("hours,removed\n1.5,0\n2.5,3\n3.5,0\n")


GROUPS = "hours,temp,Maker\n1.5,40.0,Acme\n2.5,40,Bolt\n3.5,80,Acme\n4.5,80,bolt\n"


def test_groups_are_pooled_only_aloud(read):
    with pytest.raises(InputError, match="--column hours.*--by temp"):
        read(GROUPS)
    data = read(GROUPS, column="hours")
    assert roles(data) == ["time", "group", "group"]
    assert "Pooled the 2 groups of column 'temp': '40', '80'" in data.notes[0]
    assert "--by Maker" in data.notes[1]


@pytest.mark.parametrize(
    "where, expected",
    [
        ("temp=40", [1.5, 2.5]),
        ({"temp": 80.0, "maker": "BOLT"}, [4.5]),
        (["temp=40", "temp=80", "3=acme"], [1.5, 3.5]),
    ],
)
def test_where_keeps_the_rows_that_match(read, where, expected):
    data = read(GROUPS, where=where)
    assert data.lower.tolist() == expected


def test_a_value_that_no_row_has_is_refused(read):
    with pytest.raises(InputError, match="'60' in 'temp', only '40', '80'"):
        read(GROUPS, where="temp=60")


def test_by_gives_each_group(read):
    groups = read(GROUPS, by="maker")
    assert {k: v.lines.tolist() for k, v in groups.items()} == {
        "Acme": [2, 4],
        "Bolt": [3, 5],
    }
    assert not any("'Maker':" in note for note in groups["Acme"].notes)


def test_zeros_are_dropped_only_on_request():
    assert gof.read(DATA / "zeros.csv").units == 15
    data = gof.read(DATA / "zeros.csv", drop_zeros=True)
    assert data.units == 12 and "Left out 3 zeros, 20.0% of all." in data.notes


@pytest.mark.parametrize(
    "name, advice, options, units",
    [
        ("label-rows.csv", "--header 2", {"header": 2}, 8),
        ("pooled.txt", "--column 1", {"column": 1}, 6),
        ("count-as-index.csv", "--count No.", {"count": "No."}, 21),
        ("preamble.csv", "--column", {"column": "Average Speed"}, 10),
    ],
)
@pytest.mark.filterwarnings("ignore:Column .Direction. is not used")
def test_the_advice_leads_to_the_right_units(name, advice, options, units):
    with pytest.raises(InputError, match=advice) as refusal:
        gof.read(DATA / name)
    assert "--grid" not in str(refusal.value)
    assert gof.read(DATA / name, **options).units == units


def test_a_list_of_whole_numbers_has_no_decimal_comma():
    data = gof.read(DATA / "comma-note.txt")
    assert data.units == 5 and not any("comma" in note for note in data.notes)


@pytest.mark.parametrize("head", ["x,f", "strength,Observed", ""])
@pytest.mark.parametrize("options", [{}, {"column": 1}])
def test_a_histogram_is_not_taken_for_an_index_and_values(read, head, options):
    counts = [10, 23, 48, 80, 63, 65, 47, 33, 19, 11]
    content = f"{head}\n" + "".join(f"{x}, {n}\n" for x, n in enumerate(counts, 32))
    with pytest.raises(InputError, match="no clear role.*--count"):
        read(content, **options)
    assert rows(read(content, count=2, **options))[0] == [32, 32, 10]


def test_a_chain_of_limits_is_not_left_unused(read):
    content = "start,stop,count\n0,5,3\n5,10,7\n10,15,2\n"
    with pytest.raises(InputError, match="--upper stop"):
        read(content, column="start")
    assert read(content, upper="stop").upper.tolist() == [5, 10, 15]


def test_the_frequency_of_a_fatigue_test_is_not_taken_for_a_count(read):
    with pytest.raises(InputError, match="--count none"):
        read("cycles,frequency\n900,10\n2500,10\n3500,20\n700,20\n", column=1)


def test_ones_and_a_few_twos_are_not_taken_for_groups(read):
    content = "hours,k\n" + "".join(f"{i * i}.5,{k}\n" for i, k in enumerate("1121112"))
    with pytest.raises(InputError, match="--count k"):
        read(content, column="hours")
