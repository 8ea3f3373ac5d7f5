"""A status column gives type II censoring, or a refusal by name."""

import pytest

from weibull_gof import InputError

FAILURES = [29.5, 10.5, 68.5, 43.5]


def table(name, failed, censored, times=(68.5, 68.5)):
    rows = [f"{v},{failed}" for v in FAILURES] + [f"{v},{censored}" for v in times]
    return "\n".join([f"hours,{name}" if name else "# no header", *rows])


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
    ],
)
@pytest.mark.parametrize("options", [{}, {"column": 1}])
def test_type_ii_censoring_is_understood(read, name, failed, censored, options):
    sample = read(table(name, failed, censored), **options)
    assert sample.values.tolist() == FAILURES
    assert (sample.left_censored, sample.right_censored) == (0, 2)


def test_left_censoring_is_understood(read):
    sample = read(table("status", "F", "left", [10.5]))
    assert (sample.values.tolist(), sample.left_censored) == (FAILURES, 1)


def test_whole_hours_and_a_status_are_not_decimal_commas(read):
    sample = read("12,1\n30,1\n45,1\n45,0\n")
    assert (sample.values.tolist(), sample.right_censored) == ([12, 30, 45], 1)


def test_marks_at_the_end_of_a_long_table_are_seen(read):
    rows = "".join(f"{i}.5,\n" for i in range(3000))
    with pytest.raises(InputError, match="line 2: the status .* is missing"):
        read(f"hours,remark\n{rows}2999.5,suspended\n")


@pytest.mark.parametrize(
    "content, message",
    [
        (table("status", 1, 0, [100, 100]), "line 6: .* type I censoring"),
        (table("status", 1, 0, [68.5, 20]), "line 7: .* random or progressive"),
        (table("status", 1, 0, [80, 90]), "line 6: .* random censoring"),
        (table(None, 1, 0, [20]), "line 6: .* random or progressive"),
        (table("status", "F", "left", [5]), "line 6: .* type I left censoring"),
        (table("status", "F", "interval"), "line 6: this is interval censoring"),
        (table("status", 1, ""), "line 6: the status .* is missing"),
        (table("status", 1, 0, [""]), "line 6: this censored unit has no time"),
        (table("status", 0, 0), "no unit is marked as a failure"),
        (table("status", 2, 1), "line 2: the status '2' .* --failed"),
        (table("censored", 1, 0), "--failed"),
        (table("mode", "wear", "suspended"), "line 2: the status 'wear' .* --failed"),
        ("t,status,censored\n1.5,1,0\n2.5,1,0\n", "several columns .* --status"),
    ],
)
def test_other_censoring_is_refused_by_name(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_the_marks_of_failure_can_be_given(read):
    assert read(table("status", 2, 1), failed="2").right_censored == 2
    assert (
        read(table("x", "Wear", "ok"), status="x", failed="crack,wear").values.size == 4
    )


def test_a_status_can_be_ignored_on_purpose(read):
    sample = read(table("status", "F", "S"), status="none")
    assert (sample.values.size, sample.right_censored) == (6, 0)


def test_an_unknown_column_of_flags_is_not_passed_over_in_silence(read):
    with pytest.raises(InputError, match="several columns"):
        read(table("d", 1, 0))
    assert "name it with --status" in read(table("d", 1, 0), column="hours").notes[0]
    assert read(table("d", 1, 0), status="d").right_censored == 2


@pytest.mark.parametrize(
    "name, failed, censored",
    [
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
    ],
)
def test_everyday_words_for_censoring_are_understood(read, name, failed, censored):
    sample = read(table(name, failed, censored))
    assert (sample.values.tolist(), sample.right_censored) == (FAILURES, 2)


@pytest.mark.parametrize(
    "name, failed, censored",
    [
        ("Result", "Failed", "shelved"),
        ("Failure mode", "wear", "no failure"),
        ("failed", "tak", "nie"),
        ("note", "", "still running"),
        ("note", "", "*"),
    ],
)
def test_one_unknown_mark_stops_the_reading(read, name, failed, censored):
    content = table(name, failed, censored)
    with pytest.raises(InputError, match="--failed.*--status none"):
        read(content)
    assert read(content, failed=failed).right_censored == 2
    assert read(content, status="none").values.size == 6


@pytest.mark.parametrize("row", ["{}", "a {}", "a,{}"])
def test_a_remark_on_censoring_is_not_dropped(read, row):
    rows = ["# none # suspended", "1.5", "2.5 # not censored", "3.5", "9 # Suspended"]
    content = "\n".join([rows[0], *map(row.format, rows[1:])])
    with pytest.raises(InputError, match="line 5: the remark .*--status none"):
        read(content)
    assert read(content, status="none").values.tolist() == [1.5, 2.5, 3.5, 9]


@pytest.mark.parametrize(
    "name, one, other",
    [("sex", "F", "M"), ("Failure mode", "fracture", "wear"), ("note", "", "noisy")],
)
@pytest.mark.parametrize("options", [{}, {"column": 1}])
def test_other_text_with_two_values_gets_a_note(read, name, one, other, options):
    sample = read(table(name, one, other), **options)
    assert sample.values.size == 6
    assert "Every value counts as a failure" in sample.notes[0]
