"""A status column is read rightly, or the reading stops with advice that works."""

import re
import shlex

import numpy as np
import pytest

from weibull_gof import InputError

FAILURES = [29.5, 10.5, 68.5, 43.5]


def table(name, failed, censored, times=(20, 90)):
    rows = [f"{v},{failed}" for v in FAILURES] + [f"{v},{censored}" for v in times]
    return "\n".join([f"hours,{name}" if name else "# no header", *rows])


def split(data):
    return data.lower[data.exact].tolist(), data.lower[data.running].tolist()


RIGHT = FAILURES, [20, 90]


@pytest.mark.parametrize(
    "name, failed, censored",
    [
        ("status", 1, 0),
        ("Event", "1.0", "0.0"),
        ("is_failed", "TRUE", "FALSE"),
        ("failure", "T", "F"),
        ("censored", 0, 1),
        ("IsCensored", "no", "yes"),
        ("uncensored", 1, 0),
        ("State", "F", "S"),
        ("outcome", "Failed", "right-censored"),
        ("mark", "", "+"),
        (None, 1, 0),
        (None, "F", "S"),
        ("Result", "Fail", "Pass"),
        ("outcome", "failed", "ok"),
        ("State", "failed", "in service"),
        ("Result", "Failed", "Not failed"),
        ("Result", "Fracture", "Survived"),
        ("Event", "Failure", "Removed"),
        ("failed", "x", ""),
        ("suspended", "", "x"),
        ("Ausfall", "Y", "N"),
        ("Ausfall", "ja", "nein"),
        ("note", "", "still running"),
        ("Censoring Indicator", "Exact", "Right"),
        ("Failure mode", "wear", "no failure"),
        ("Failure mode", "C", "None"),
        ("Failure mode", "wear", "No"),
        ("cause", "wear", "suspended"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"column": 1}])
def test_marks_of_censoring_are_understood(read, name, failed, censored, options):
    assert split(read(table(name, failed, censored), **options)) == RIGHT


def test_left_censoring_is_understood(read):
    for options in ({}, {"failed": "F"}):
        data = read(table("status", "F", "left"), **options)
        assert data.lower.tolist() == [*FAILURES, 0, 0]
        assert data.upper.tolist() == [*FAILURES, 20, 90]


def test_whole_hours_and_a_status_are_not_decimal_commas(read):
    assert split(read("12,1\n30,1\n45,1\n45,0\n")) == ([12, 30, 45], [45])


@pytest.mark.parametrize("place", [1500, 30_000, 59_999])
@pytest.mark.parametrize("remark", ["", "unit {}"])
def test_a_mark_is_seen_in_any_row(read, place, remark):
    marks = [remark.format(i) for i in range(60_000)]
    marks[place] = "suspended"
    content = "hours,remark\n" + "".join(f"{i}.5,{m}\n" for i, m in enumerate(marks))
    if remark:
        with pytest.raises(InputError, match="line 2: the status 'unit 0'"):
            read(content)
    else:
        assert np.flatnonzero(read(content).running).tolist() == [place]


@pytest.mark.parametrize(
    "name, failed, censored",
    [
        ("status", 2, 1),
        ("status", "F", ""),
        ("status", 1, ""),
        ("Result", "Failed", "shelved"),
        ("Failure mode", "wear", ""),
        ("Failure mode", "wear", "N/A"),
        ("note", "", "*"),
        ("note", "", "removed"),
        ("note", "worn out", "suspended"),
    ],
)
def test_the_advice_on_an_unknown_mark_gives_the_right_units(
    read, name, failed, censored
):
    content = table(name, failed, censored)
    with pytest.raises(InputError) as refusal:
        read(content)
    assert "--status none" not in str(refusal.value)
    (marks,) = shlex.split(
        re.search(r"perhaps --failed (.*)\.$", str(refusal.value))[1]
    )
    assert split(read(content, failed=marks)) == RIGHT


@pytest.mark.parametrize(
    "content, options, message",
    [
        (table("status", "F", "interval"), {}, "line 6: .* interval.*--upper"),
        (table("status", 1, 0) + "\n5,", {}, "line 8: the status .* is missing"),
        (table("status", 2, 1) + "\n5,NA", {"failed": "2"}, "line 8: .* is missing"),
        (table("status", 1, 0, [""]), {}, "line 6: this censored unit has no time"),
        (table("status", "", ""), {}, "no unit has a status"),
        (table("status", "F", "S"), {"failed": "X"}, "names no mark.*'F', 'S'"),
        (table("failed", "tak", "nie"), {}, "line 2: .*--failed"),
        ("t,status,censored\n1.5,1,1\n2.5,0,0\n", {}, "several columns .* --status"),
    ],
)
def test_a_status_that_cannot_be_read_is_refused(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize("name", ["cens", "Censor", "Censoring Indicator"])
def test_a_heading_that_programs_code_both_ways_needs_a_flag(read, name):
    with pytest.raises(InputError, match="--failed 0 .* --failed 1"):
        read(table(name, 1, 0))
    assert split(read(table(name, 1, 0), failed="1")) == RIGHT
    assert split(read(table(name, 0, 1, [68.5, 90]))) == (FAILURES, [68.5, 90])


def test_columns_that_agree_are_one_status(read):
    content = "t,result,status\n1.5,Fail,left\n2.5,Pass,right\n3.5,Pass,right\n"
    assert read(content).upper.tolist() == [1.5, np.inf, np.inf]


def test_one_mode_of_failure_can_be_chosen(read):
    content = "hours,mode\n1.5,wear\n2.5,crack\n3.5,wear\n4.5,crack\n"
    assert "--status mode and --failed" in read(content).notes[-1]
    assert split(read(content, status="mode", failed="wear")) == (
        [1.5, 3.5],
        [2.5, 4.5],
    )


def test_a_status_can_be_ignored_on_purpose(read):
    assert read(table("status", "F", "S"), status="none").exact.all()


@pytest.mark.parametrize("options", [{}, {"column": "hours"}])
def test_an_unknown_column_of_flags_stops_the_reading(read, options):
    with pytest.raises(InputError, match="'d' has no clear role.*--status d"):
        read(table("d", 1, 0), **options)
    assert split(read(table("d", 1, 0), status="d", **options)) == RIGHT


@pytest.mark.parametrize("row", ["{}", "a {}", "a,{}"])
@pytest.mark.parametrize("place", [0, 3])
def test_a_remark_on_censoring_is_not_dropped(read, row, place):
    rows = ["1.5", "2.5 # not censored", "3.5"]
    rows.insert(place, "9 # Suspended")
    with pytest.raises(InputError, match=f"line {place + 2}: .* a censored unit"):
        read("\n".join(["# none # suspended", *map(row.format, rows)]))


@pytest.mark.parametrize("name, one, other", [("sex", "F", "M"), ("note", "", "noisy")])
def test_other_text_with_two_values_gets_a_note(read, name, one, other):
    data = read(table(name, one, other))
    assert data.exact.all() and "name it with --status" in data.notes[-1]


@pytest.mark.parametrize("name", ["Cens90", "censor_2", "CNSR", "RightCens"])
def test_a_number_or_a_prefix_does_not_settle_the_coding(read, name):
    with pytest.raises(InputError, match="--failed 0 .* --failed 1"):
        read(table(name, 1, 0))
    assert split(read(table(name, 1, 0), failed="1")) == RIGHT


@pytest.mark.parametrize(
    "name, failed, censored",
    [
        ("status (0=failed)", 0, 1),
        ('"status (1=censored, 0=failed)"', 0, 1),
        ("Status [0: fail / 1: susp]", 0, 1),
        ("state (failed=0)", 0, 1),
        ("dead(0)/alive(1)", 0, 1),
        ("censor (1=event)", 1, 0),
        ("censored (1=yes)", 0, 1),
        ("status (1=failed 2=running)", 1, 2),
        ("status (F=functioning D=dead)", "D", "F"),
        ("not failed", 0, 1),
        ("failed (0/1)", 1, 0),
        ("status (1=relapse)", 1, 0),
        ("Event 1", 1, 0),
    ],
)
def test_a_heading_may_give_the_coding(read, name, failed, censored):
    assert split(read(table(name, failed, censored))) == RIGHT


def test_a_coding_that_is_not_understood_stops_the_reading(read):
    with pytest.raises(InputError, match="--failed"):
        read(table("status (0=kaputt)", 0, 1))


def test_a_remark_that_reverses_the_coding_stops_the_reading(read):
    content = "# 0 = failed, 1 = running\n" + table("status", 0, 1)
    with pytest.raises(InputError, match="line 1: .*--failed 0"):
        read(content)
    assert split(read(content, failed="0")) == RIGHT
    assert split(read("# 1 = failed, 0 = running\n" + table("status", 1, 0))) == RIGHT


def test_a_column_headed_ok_marks_the_survivors(read):
    assert split(read(table("ok", 0, 1), status="ok")) == RIGHT
