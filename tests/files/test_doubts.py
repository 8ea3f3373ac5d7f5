"""A column that could change the answer stops the reading, or gets a warning."""

import warnings

import numpy as np
import pytest
from files.tables import DATA, FAILED, HOURS, UNITS, csv, follow_advice, rows, suggested

import weibull_gof as gof
from weibull_gof import InputError

ENTRY = [100, 0, 250, 30, 410, 90, 300, 500, 20, 610]
READOUTS = [120, 260, 480, 700, 1000]
HISTOGRAM = [360, 815, 1279, 1559, 1480, 1200, 894, 578, 377, 218]
SURVIVAL = [0.99, 0.97, 0.94, 0.9, 0.85, 0.8, 0.71, 0.66, 0.5, 0.4]

# Shape and scale from survreg; with entry ages, from the conditional likelihood in R.
FITS = {
    "coding-in-heading.csv": (3.17793, 74.5115),
    "dates-only.csv": (2.77113, 701.34),
    "empty-failure-date.csv": (2.77113, 701.34),
    "histogram-as-values.csv": (2.43705, 5.55585),
    "late-entry.csv": (2.80843, 39.6025),
    "lower-limit-only.csv": (1.72647, 2559.06),
    "open-upper-mark.csv": (1.48868, 58.1255),
    "quality-flag-as-status.csv": (3.80497, 5.9332),
    "setting-above-values.txt": (2.91181, 620.999),
    "star-for-missing.csv": (1.79952, 2632.6),
    "two-counted-lists.csv": (1.43247, 118.969),
}


def fitted(data):
    fit = gof.fit(data)
    return pytest.approx((fit.shape, fit.scale), rel=1e-5)


@pytest.mark.parametrize(
    "name, options",
    [
        *((name, {}) for name in FITS),
        ("empty-failure-date.csv", {"column": "hours"}),
        ("histogram-as-values.csv", {"column": "wind speed"}),
        ("histogram-as-values.csv", {"column": "hours"}),
        ("late-entry.csv", {"column": "time"}),
        ("lower-limit-only.csv", {"column": "Start"}),
        ("lower-limit-only.csv", {"column": "End"}),
        ("quality-flag-as-status.csv", {"column": "speed"}),
        ("star-for-missing.csv", {"column": "Start", "upper": "End"}),
        ("two-counted-lists.csv", {"column": "failures"}),
    ],
)
def test_following_the_advice_gives_the_fit_of_r(read, name, options):
    data = follow_advice(read, (DATA / name).read_text(), **options)
    assert FITS[name] == fitted(data)


@pytest.mark.parametrize(
    "name, cause",
    [
        ("class-labels.csv", "'speed' holds classes"),
        ("curve-as-values.csv", "'rel' gives a probability"),
        ("readout-table.csv", r"'units' \(number at risk\?\), 'fail' \(count\?\)"),
        ("seen-once-table.csv", "two counts"),
        ("warranty-chart.csv", "warranty chart"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"column": 1}])
def test_a_table_that_no_flag_can_read_is_offered_none(name, cause, options):
    with pytest.raises(InputError, match=cause) as stop:
        gof.read(DATA / name, **options)
    assert suggested(stop.value) == {}


def test_a_readout_table_rewritten_as_advised_gives_the_fit_of_survreg(read):
    content = csv(
        "from,to,count", [0, *READOUTS], [*READOUTS, ""], [4, 7, 12, 15, 13, 36]
    )
    # Three units left the test at 480 hours.
    assert (1.40457, 1100.24) == fitted(read(content + "\n480,,3"))


def test_a_table_of_single_inspections_rewritten_as_advised_does_too(read):
    times, failed, intact = np.loadtxt(DATA / "seen-once-table.csv", int, "T", ",").T
    marks = ["left"] * 6 + ["right"] * 6
    content = csv("time,status,count", [*times, *times], marks, [*failed, *intact])
    assert (2.09672, 35.2473) == fitted(read(content))


@pytest.mark.parametrize(
    "header",
    [
        "Hours,On test,Failures",
        "week,n.risk,n.event",
        "t,n,d",
        "Readout,Sample,Rejects",
        "Time,Number of units,Failures",
        "Hours,Survivors,Failures",
    ],
)
@pytest.mark.parametrize("options", [{"column": 1}, {"column": 1, "count": 3}])
def test_a_number_at_risk_stops_the_reading(read, header, options):
    content = csv(header, READOUTS, [90, 86, 79, 64, 49], [4, 7, 12, 15, 13])
    with pytest.raises(InputError, match="also counts units that did not fail"):
        read(content, **options)


def test_a_number_at_risk_is_no_stop_if_the_rows_hold_every_unit(read):
    def table(last):
        counts = [90, 86, 79, 64, 49], [4, 7, 12, 15, 13], [0, 0, 3, 0, last]
        return csv("Time,At risk,Failures,Suspensions", READOUTS, *counts)

    assert read(table(36), column="Time").units == 90
    with pytest.raises(InputError, match="'At risk' also counts"):
        read(table(0), column="Time")


@pytest.mark.parametrize(
    "header",
    ["Age,Cracked,Uncracked", "hours,failed,survived", "t,a,b", "Time,Count,OK"],
)
@pytest.mark.parametrize("options", [{}, {"column": 1}, {"column": 1, "count": 2}])
def test_a_second_count_stops_the_reading(read, header, options):
    content = csv(header, READOUTS, [1, 3, 6, 11, 14], [41, 36, 30, 22, 15])
    with pytest.raises(InputError, match="two counts"):
        read(content, **options)


def test_opposite_headings_are_two_counts_in_any_order_of_rows(read):
    content = "age,leaking,not leaking\n23,11,22\n5,1,41\n29,14,15\n5,3,36\n"
    with pytest.raises(InputError, match="two counts"):
        read(content, column="age")


def test_a_running_total_is_no_count(read):
    totals = [4, 11, 23, 38, 51]
    with pytest.raises(InputError, match="running total") as stop:
        read(csv("Time,Cumulative failures", READOUTS, totals))
    assert suggested(stop.value) == {}
    content = csv("Time,Failures,Cumulative", READOUTS, [4, 7, 12, 15, 13], totals)
    assert follow_advice(read, content).units == 51


@pytest.mark.parametrize(
    "name",
    ["entry", "Truncation Hours", "age at entry", "start", "t0", "prior hours", "x"],
)
@pytest.mark.parametrize("options", [{}, {"column": "hours"}, {"entry": 3}])
def test_entry_ages_are_found_under_many_headings(read, name, options):
    content = csv(f"hours,status,{name}", HOURS, FAILED, ENTRY)
    data = follow_advice(read, content, **options)
    assert (rows(data), data.entry.tolist()) == (UNITS, ENTRY)


@pytest.mark.parametrize("options", [{}, {"column": "start"}, {"column": "stop"}])
def test_start_and_stop_beside_a_status_are_an_entry_age_and_a_time(read, options):
    data = follow_advice(read, csv("start,stop,event", ENTRY, HOURS, FAILED), **options)
    assert (rows(data), data.entry.tolist()) == (UNITS, ENTRY)


def test_an_entry_age_above_its_time_is_refused_by_line(read):
    content = csv("hours,entry", HOURS, [*ENTRY[:-1], 800])
    with pytest.raises(InputError, match="line 11: .*entry age above"):
        read(content)


def test_each_group_keeps_its_entry_ages(read):
    groups = read(csv("hours,entry,lot", HOURS, ["", *ENTRY[1:]], "ab" * 5), by="lot")
    assert groups["a"].entry.tolist() == [0, *ENTRY[2::2]]
    assert groups["b"].entry.tolist() == ENTRY[1::2]


def test_right_truncation_is_not_taken_for_late_entry(read):
    content = csv(
        "hours,truncation time,truncation type", HOURS, [999] * 10, ["Right"] * 10
    )
    with pytest.raises(InputError, match="right truncation"):
        read(content)


@pytest.mark.parametrize("header", ["Start,End", "begin,finish", "lo,hi", "a,b"])
@pytest.mark.parametrize("options", [{}, {"column": 1}, {"column": 2}])
def test_neither_limit_is_fitted_alone(read, header, options):
    content = csv(f"{header},count", [0, 8, 20, 31], [8, 20, 31, ""], [3, 11, 15, 9])
    expected = [[0, 8, 3], [8, 20, 11], [20, 31, 15], [31, np.inf, 9]]
    assert rows(follow_advice(read, content, **options)) == expected


@pytest.mark.parametrize("name", ["date failed", "Returned", "Ausfalldatum"])
def test_an_empty_failure_date_marks_a_running_unit(read, name):
    dates = [f"2022-01-{10 + i}" if failed else "" for i, failed in enumerate(FAILED)]
    assert rows(follow_advice(read, csv(f"hours,{name}", HOURS, dates))) == UNITS


def test_empty_failure_dates_are_seen_far_down_the_file(read):
    dates = [*(np.datetime64("2001-01-01") + np.arange(30_000) // 4), *[""] * 10_000]
    content = csv("hours,failure date", np.arange(40_000) % 997 + 0.5, dates)
    assert follow_advice(read, content).running.sum() == 10_000


def test_the_times_of_running_units_are_not_left_out(read):
    failures = [t if failed else "" for t, failed in zip(HOURS, FAILED)]
    running = ["" if failed else t for t, failed in zip(HOURS, FAILED)]
    data = follow_advice(read, csv("failed at,seen at", failures, running), column=1)
    assert sorted(rows(data)) == sorted(UNITS)
    with pytest.raises(InputError, match="units that ran until 'hours now'"):
        read(csv("failure time,hours now", failures, HOURS), column=1)


@pytest.mark.parametrize("header", ["v (m/s),h", "wind,minutes", "size,particles"])
@pytest.mark.parametrize("classes", [np.arange(1, 11), np.arange(10) + 0.5])
def test_a_histogram_is_read_by_its_classes(read, header, classes):
    data = follow_advice(read, csv(header, classes, HISTOGRAM))
    assert (data.lower.tolist(), data.counts.tolist()) == (classes.tolist(), HISTOGRAM)


@pytest.mark.parametrize("header", ["time,S(t)", "months,survival", "x,y"])
@pytest.mark.parametrize("times", [range(1, 11), range(10, 101, 10), sorted(HOURS)])
def test_a_survival_curve_is_no_sample(read, header, times):
    with pytest.raises(InputError, match="gives a probability"):
        read(csv(header, times, SURVIVAL), column=1)


@pytest.mark.parametrize(
    "content, cause",
    [
        (csv("id,cost", range(1, 11), HOURS), "only column 'cost' is left"),
        (csv("part,frequency", "abcdefghij", HOURS), "only column 'frequency'"),
        ("month,failures\nJan,3\nFeb,5\nMar,9", "only column 'failures'"),
        ("range,hours\n0 to 2,30\n2 to 4,50\n4 to 6,90", "holds classes"),
        ("speed,hours\n1,1480\n2,1200\n3,894\n4,578", "several columns"),
        ("Lot,Sold,M1,M2,M3\n1,500,2,5,9\n2,600,0,3,6\n3,400,0,0,1", "warranty"),
    ],
)
def test_the_last_column_left_is_not_taken_for_the_time(read, content, cause):
    with pytest.raises(InputError, match=cause) as stop:
        read(content)
    assert suggested(stop.value) == {}


@pytest.mark.parametrize(
    "content",
    [
        "install year,failure year\n1990,2004\n1985,1997\n1999,2003\n",
        "installed,removed\n43528,43740\n43575,43915\n43622,44010\n",
    ],
)
@pytest.mark.parametrize("options", [{"column": 1}, {"column": 2}, {}])
def test_years_and_spreadsheet_dates_are_no_ages(read, content, options):
    with pytest.raises(InputError, match="their difference|several columns") as stop:
        read(content, **options)
    assert suggested(stop.value) == {}


@pytest.mark.parametrize(
    "name, cells, flag",
    [
        ("mass", [1.5, 1.8, 1.1, 1.7, 1.2, 1.9, 1.3, 1.6, 1.4, 2.1], "--ignore mass"),
        ("gust", [t + 30 for t in HOURS], "--upper gust"),
        (
            "first crack",
            [t - 30.5 for t in HOURS][:9] + [734],
            "--ignore 'first crack'",
        ),
        ("code", [2 - failed for failed in FAILED[:8]] + [2, 2], "--status"),
        ("etat", ["casse" if failed else "bon" for failed in FAILED], "--status"),
        ("serviced", ["2022-01-14", ""] * 5, "--status serviced"),
    ],
)
def test_a_column_that_only_might_matter_gets_a_warning(tmp_path, name, cells, flag):
    path = tmp_path / "lives.csv"
    path.write_text(csv(f"id,hours,{name}", range(1, 11), HOURS, cells))
    with pytest.warns(UserWarning, match=flag) as caught:
        data = gof.read(path, column="hours")
    assert data.lower.tolist() == HOURS and data.exact.all()
    assert str(caught[0].message) in data.notes
    quiet = gof.read(path, column="hours", ignore=[name])
    assert quiet.notes == () and quiet.roles[2] == (name, "ignored")


@pytest.mark.parametrize(
    "name, cells",
    [
        ("Year", range(1990, 2000)),
        ("Sample", range(1, 11)),
        ("serial no", range(7001, 7100, 10)),
        ("name", "abcdefghij"),
        ("installed", [f"2020-03-{day}" for day in range(10, 20)]),
        ("volts", [12] * 10),
    ],
)
def test_a_harmless_column_is_passed_over_in_silence(tmp_path, name, cells):
    path = tmp_path / "lives.csv"
    path.write_text(csv(f"{name},strength", cells, HOURS))
    with warnings.catch_warnings(action="error"):
        data = gof.read(path)
    assert data.lower.tolist() == HOURS and data.notes == ()


@pytest.mark.parametrize("ignore", ["entry,status", ["Entry", 2], ("2", "3")])
def test_ignore_outweighs_a_clear_heading(read, ignore):
    data = read(csv("hours,status,entry", HOURS, FAILED, ENTRY), ignore=ignore)
    assert data.exact.all() and not data.entry.any()


@pytest.mark.parametrize(
    "options, message",
    [
        ({"ignore": "mass"}, "no column 'mass' for --ignore"),
        ({"ignore": 1, "column": 1}, "already the time"),
    ],
)
def test_a_bad_ignore_is_refused(read, options, message):
    with pytest.raises(InputError, match=message):
        read(csv("hours,status", HOURS, FAILED), **options)
