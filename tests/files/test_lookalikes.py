"""Numbers that are not the sample stay out of it, or are pointed out."""

from pathlib import Path

import numpy as np
import pytest

from weibull_gof import InputError

PUBLISHED = Path(__file__).parents[2] / "fixtures/published"
LIVES = [17.88, 28.92, 33.1, 50]
LETTERED = "unit,hours\nA,17.88\nB,28.92\nC,33.1\nD,50\n"
NUMBERED = "id,hours\n1,17.88\n2,28.92\n3,33.1\n4,50\n"


@pytest.mark.parametrize("table", [LETTERED, NUMBERED])
@pytest.mark.parametrize(
    "end",
    [
        "Mean,32.4\nStandard deviation,13.3\n",
        "MTBF,32.4\n",
        "Mittelwert,32.4\n",
        "\nAverage life,32.4\nN,4\n",
        "N,4\nMean (h):,32.4\n",
    ],
)
def test_summary_rows_are_skipped_aloud(read, table, end):
    sample = read(table + end)
    assert sample.lower.tolist() == LIVES
    assert sum("a summary row" in note for note in sample.notes) == end.count(",")


@pytest.mark.parametrize("units", ["K L M N", "Al Max Jo Ed", "average low hi average"])
def test_units_named_like_summaries_are_kept(read, units):
    rows = "".join(f"{unit},{v}\n" for unit, v in zip(units.split(), LIVES))
    assert read(f"unit,hours\n{rows}").lower.tolist() == LIVES


@pytest.mark.parametrize(
    "content, message",
    [
        (LETTERED + "Mean,32.4\nWobble,13.3\n", "line 6: 'Mean' looks like a summary"),
        (NUMBERED + ",32.4\n", "line 6: the rows above are numbered"),
        ("SN,life\n1001,12:30\n1007,14:10\n", "'life' .* '12:30'.* --column"),
        ("temp,life\n85,12:30\n105,14:10\n", "'life' .* '12:30'.* --column"),
    ],
)
def test_what_may_not_be_a_value_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("last, noted", [(32.475, True), (32.5, True), (33, False)])
def test_an_unlabelled_mean_is_pointed_out(read, last, noted):
    sample = read("\n".join(map(str, [*LIVES, last])))
    assert any("mean of the others" in note for note in sample.notes) == noted


@pytest.mark.parametrize(
    "content",
    [
        "SN,x\n1001,12\n1007,14\n",
        "S/N,x\n1001,12\n1007,14\n",
        "day,load\nMon,12\nTue,14\n",
        "time,load\n2024-03-01 12:30,12.0\n2024-03-02 14:10,14.0\n",
    ],
)
def test_serial_numbers_and_dates_are_passed_over(read, content):
    assert read(content).lower.tolist() == [12, 14]


@pytest.mark.parametrize(
    "content",
    [
        "120 85 1.5\n340 90 2.5\n",
        "120 85 1.5\n340 90 2.5\n410 95 1.1\n",
        "3 120.5 130.1\n7 340.2 200.4\n9 410.9 98\n",
        "120 85 12\n340 90 25\n410 95 11\n500 100\n",
    ],
)
def test_columns_whose_ranges_are_apart_are_not_offered_as_a_grid(read, content):
    with pytest.raises(InputError, match="--column") as refusal:
        read(content)
    assert "--grid" not in str(refusal.value)
    assert read(content, grid=True).units == len(content.split())


@pytest.mark.parametrize("name", ["reference", "fisher-tippett"])
@pytest.mark.parametrize("width", [5, 10, 25])
@pytest.mark.parametrize("order", ["as published", "C", "F"])
def test_a_real_grid_needs_no_flag(read, name, width, order):
    values = np.loadtxt(PUBLISHED / f"{name}-sample.txt").reshape(-1, width)
    if order != "as published":
        values = np.sort(values, axis=None).reshape(values.shape, order=order)
    content = "\n".join(" ".join(map(str, row)) for row in values.tolist())
    assert read(content).lower.tolist() == values.ravel().tolist()


def test_a_row_that_numbers_the_columns_is_not_pooled(read):
    content = "1 2 3 4\n17.88 28.92 33.1 50\n"
    with pytest.raises(InputError, match="line 1: .*--header 1"):
        read(content)
    assert read(content, header=1, grid=True).lower.tolist() == LIVES
    assert "--header 1" in read(content, grid=True).notes[0]


@pytest.mark.parametrize("gap", [" ", "\n"])
def test_commas_both_in_and_between_numbers_need_a_flag(read, gap):
    content = f"1,200, 2,350, 980,{gap}4,800\n"
    with pytest.raises(InputError, match="'1,200' is ambiguous.*--decimal point"):
        read(content)
    assert read(content, decimal="point").lower.tolist() == [1200, 2350, 980, 4800]
    assert read(content, decimal="comma").lower.tolist() == [1.2, 2.35, 980, 4.8]
    assert read(content, delimiter="comma", grid=True).units == 7


def test_three_decimals_beside_whole_numbers_get_a_note(read):
    content = "cycles\n98\n1.200\n2.350\n120.400\n"
    assert "If it means 1200, give --decimal comma" in read(content).notes[0]
    assert read(content, decimal="comma").lower.tolist() == [98, 1200, 2350, 120400]
    assert read("17.125\n33\n45.375\n").lower.tolist() == [17.125, 33, 45.375]
    assert not read("17.125\n33\n45.37\n").notes


@pytest.mark.parametrize(
    "top, line", [("3\n", 1), ("Stress\n30\n", 2), ("0.5\n", 1), ("85\n3\n", 2)]
)
def test_a_number_above_an_empty_line_is_not_fitted(read, top, line):
    content = top + "\n" + "\n".join(map(str, LIVES))
    with pytest.raises(InputError, match=f"stands apart.*--header {line}"):
        read(content)
    assert read(content, header=line).lower.tolist() == LIVES


def test_negative_exponents_are_no_class_labels(read):
    assert read("1e-05\n6e-07\n8e-09\n").lower.tolist() == [1e-5, 6e-7, 8e-9]


def test_settings_above_several_lists_are_all_named(read):
    lives = "\n".join(map(str, LIVES))
    with pytest.raises(InputError, match="start lines 1, 8 with #"):
        read(f"3\n\n{lives}\n\n4\n\n{lives}")


@pytest.mark.parametrize(
    "content, warning",
    [
        ("hours\n3\n\n17\n28\n33\n50\n", "set line 2 apart"),
        ("20.5\n\n17.5\n28.5\n33.5\n50.5\n", "set line 1 apart"),
        ("4\n17\n28\n33\n50\n", "number of the values below"),
    ],
)
def test_a_number_that_only_might_be_a_setting_gets_a_warning(read, content, warning):
    sample = read(content)
    assert sample.units == 5 and warning in sample.notes[-1]
