"""Files as people save them give the clean file's values, or a message."""

import io
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from steady import Steady

import weibull_gof as gof
from weibull_gof import InputError
from weibull_gof._data.reader import problems

REFERENCE = Path(__file__).parents[2] / "fixtures/published/reference-sample.txt"
LIVES = [17.88, 28.05, 1041.5, 45.6, 2173.4, 68.0]


def lines(template, head="", show=str):
    rows = (template.format(i=i, v=show(v)) for i, v in enumerate(LIVES, 1))
    return head + "".join(f"{row}\n" for row in rows)


def comma(v):
    return str(v).replace(".", ",")


def grouped(by, mark):
    return lambda v: f"{v:,}".translate({ord(","): by, ord("."): mark})


SAME = {
    "bare": lines("{v}"),
    "no final newline": lines("{v}").strip(),
    "header": lines("{v}", "hours\n"),
    "header of several words": lines("{v}", "time to failure, hours\n"),
    "title and header": lines("{v}", "Bearing test 2024\n\nhours\n"),
    "units row": lines("{i},{v}", "unit,life\n,(h)\n"),
    "one row": " ".join(map(str, LIVES)),
    "one row with commas": ", ".join(map(str, LIVES)),
    "wrapped list": "17.88, 28.05, 1041.5, 45.6,\n2173.4, 68\n",
    "whole numbers in a list": ", ".join(f"{v * 100:.0f}e-2" for v in LIVES),
    "grid": "17.88 28.05 1041.5\n45.6 2173.4 68\n",
    "grid with a short last row": "17.88\t28.05\t1041.5\t45.6\n2173.4\t68\n",
    "grid under a title": "Lives of 6 units\n17.88 28.05 1041.5\n45.6 2173.4 68\n",
    "grid with decimal commas": "17,88 28,05 1041,5\n45,6 2173,4 68\n",
    "R's console": "[1] 17.88 28.05 1041.5 45.6\n[5] 2173.4 68\n",
    "R's write.csv": lines('"{i}",{v}', '"","x"\n'),
    "R's write.csv of a subset": lines('"{i}7",{v}', '"","x"\n'),
    "R's write.csv2": lines('"{i}";{v}', '"";"x"\n', comma),
    "R's write.table": lines('"{i}" {v}', '"x"\n'),
    "index without a header": lines("{i},{v}"),
    "index and spaces": lines("  {i}   {v}"),
    "index last": lines("{v}\t{i}"),
    "serial numbers": lines("{i}0{i},{v}", "Serial No.,hours\n"),
    "text and dates": lines("Pump {i},2024-01-0{i},0{i}.02.2024,{v}", "a,b,c,d\n"),
    "quoted text": lines('"a, ""b""\n# c",{v}', "note,hours\n"),
    "unit numbers with #": lines("#{i},{v}", "unit,hours\n"),
    "comments and empty rows": lines("{v}\n\n  \n# next", "# rig 2\n"),
    "remarks": lines("{v}  # unit {i}"),
    "empty spreadsheet rows": lines("u{i},{v},\n,,", "Title,,\n,,\nunit,hours,\n"),
    "metadata": lines("u{i},{v}", "Operator,Jo\nTemperature,85\n\nunit,hours\n"),
    "metadata with no gap": lines("u{i},{v}", "Report\nRig,4\nunit,hours\n"),
    "an empty second column": lines("{v}\t", "hours\tnote\n"),
    "total row": lines("u{i},{v}", "unit,hours\n") + "Total,3374.43\n",
    "Markdown": lines("| {i} | {v} |", "| unit | hours |\n|---|---:|\n"),
    "Excel's sep line": lines("u{i};{v}", "sep=;\nunit;hours\n"),
    "decimal commas": lines("{v}", "", comma),
    "quoted decimal commas": lines('u{i},"{v}"', "unit,hours\n", comma),
    "semicolons": lines("{i};{v}", "Nr;Stunden\n", comma),
    "thousands commas": lines("{v}", "", grouped(",", ".")),
    "quoted thousands": lines('{i},"{v}"', "id,hours\n", grouped(",", ".")),
    "thousands points": lines("{i};{v}", "id;hours\n", grouped(".", ",")),
    "thousands spaces": lines("{v}", "", grouped(" ", ",")),
    "no-break spaces": lines("{v}", "", grouped("\u202f", ",")),
    "apostrophes": lines("{v}", "", grouped("’", ".")),
    "exponents": lines("{v}", "", "{:+.6E}".format),
    "Windows line ends": lines("{v}", "hours\n").replace("\n", "\r\n"),
    "old Mac line ends": lines("{v}", "hours\n").replace("\n", "\r"),
    "pandas series": pd.Series(LIVES).to_csv(),
    "pandas frame": pd.DataFrame({"hours": LIVES}).to_csv(),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_a_messy_file_gives_the_clean_values(read, content):
    sample = read(content)
    assert sample.lower.tolist() == LIVES
    assert sample.exact.all() and sample.units == len(LIVES)
    assert not any("missing" in note for note in sample.notes)


def test_the_reference_grid_is_read_row_by_row():
    sample = gof.read(REFERENCE)
    assert sample.lower.tolist() == np.loadtxt(REFERENCE).ravel().tolist()
    assert sample.lines.tolist() == np.repeat(range(1, 11), 5).tolist()


@pytest.mark.parametrize(
    "encoding",
    "utf-8 utf-8-sig utf-16 utf-16-le utf-16-be utf-32 cp1251 koi8-r cp932".split(),
)
def test_a_column_is_found_by_name_in_any_encoding_and_case(read, encoding):
    content = lines("80;{v}", "Нагрев;Наработка\n", comma).encode(encoding)
    assert read(content, column="наработка").lower.tolist() == LIVES


@pytest.mark.parametrize("column", ["Life (h)", "LIFE (H)", "life_h", "3", 3])
def test_a_column_is_chosen_by_name_or_number(read, column):
    sample = read(lines("{i},80,{v}", "id,temp, Life (h) \n"), column=column)
    assert (sample.lower.tolist(), sample.column) == (LIVES, "Life (h)")


def test_a_header_behind_a_hash_names_the_columns(read):
    content = lines("80 {v} 3.5", "# temp hours load\n")
    assert read(content, column="hours").lower.tolist() == LIVES


def test_a_header_of_numbers_can_be_named_by_line(read):
    sample = read(lines("80,{v}", "Rig 4\n2023,2024\n"), header=2, column="2024")
    assert sample.lower.tolist() == LIVES


AMBIGUOUS = [
    ("a,b\n1.5,7\n2.5,9\n", "--column", {"column": "b"}, [7, 9]),
    ("1.5,7\n9.5,2\n", "--grid", {"grid": True}, [1.5, 7, 9.5, 2]),
    ("1.5 70\n2.5 90\n", "--column", {"column": 2}, [70, 90]),
    ("a b c\n1.5 2 7\n9 4 3\n", "--column", {"column": "c"}, [7, 3]),
    ("1,234\n5,678\n", "--decimal comma", {"decimal": "comma"}, [1.234, 5.678]),
    ("1,234\n5,678\n", "--decimal point", {"decimal": "point"}, [1234, 5678]),
    ('h\n"1,234"\n987\n', "--decimal point", {"decimal": "point"}, [1234, 987]),
    ("1.234\n987\n", "--decimal comma", {"decimal": "comma"}, [1234, 987]),
    ("a;1.234\nb;5.678\n", "--decimal point", {"decimal": "."}, [1.234, 5.678]),
    ("17,88\n28,92\n", "--decimal comma", {"decimal": ","}, [17.88, 28.92]),
    ("39 611\n44 132\n", "--delimiter none", {"delimiter": "none"}, [39611, 44132]),
    ("Unit 1,17\nUnit 2,28\n", "--delimiter", {"delimiter": ","}, [17, 28]),
    ("t,t\n1.5,7\n2.5,9\n", "--column", {"column": 1}, [1.5, 2.5]),
]


@pytest.mark.parametrize("content, flag, options, expected", AMBIGUOUS)
def test_an_ambiguous_file_names_the_flag_that_settles_it(
    read, content, flag, options, expected
):
    with pytest.raises(InputError, match=flag):
        read(content)
    assert read(content, **options).lower.tolist() == expected


def test_unlike_columns_are_not_pooled_as_a_grid(read):
    rows = Steady(0).weibull(5, (12, 3)) * [1000, 80, 3]
    with pytest.raises(InputError, match="several columns hold numbers: 1, 2, 3"):
        read("\n".join(" ".join(map(str, row)) for row in rows.tolist()))


def test_an_index_stays_out_of_a_pooled_grid(read):
    content = "1 5.5 6.5\n2 7.5 3.5\n3 4.5 9.5\n"
    with pytest.raises(InputError, match="--grid"):
        read(content)
    assert read(content, grid=True).lower.tolist() == [5.5, 6.5, 7.5, 3.5, 4.5, 9.5]


@pytest.mark.parametrize("gap", ["", "NA", "n/a", "NaN", "#N/A", "-", "null"])
@pytest.mark.parametrize("head", ["unit,hours\n", "# none\n"])
def test_missing_values_are_counted_aloud(read, head, gap):
    sample = read(f"{head}1,{gap}\n2,5.5\n3,{gap}\n4,7.5\n5,8.5\n")
    assert sample.lower.tolist() == [5.5, 7.5, 8.5]
    assert sample.lines.tolist() == [3, 5, 6]
    assert "Left out 2 missing values, on lines 2, 4." in sample.notes


def test_a_missing_first_value_is_no_header(read):
    assert "Left out 1 missing value, on line 1." in read("NA\n5.5\n7.5\n").notes


REFUSED = [
    ("", "holds no numbers"),
    ("hours\n", "holds no numbers"),
    ("1.5\n2.5\nabc\n4.5\n", "line 3: 'abc' is not a number"),
    ("1O.5\n2.5\n4.5\n", "line 1: '1O.5' is not a number"),
    ("hours\nabc\n2.5\n4.5\n", "line 2: 'abc' is not a number"),
    ("Rig\nabout 1.5\n2.5\n4.5\n", "line 2: 'about 1.5' is not a number"),
    ("id,hours\n1,abc\n2,2.5\n3,4.5\n", "line 2: 'abc' is not a number"),
    ("unit,hours\na,abc\nb,2.5\nc,4.5\n", "line 2: 'abc' is not a number"),
    ("1.5 x 2.5\n3.5 4.5 1.2\n5.5 6.5 0.3\n", "line 1: 'x' is not a number"),
    ("1.5\n#DIV/0!\n2.5\n", "line 2: '#DIV/0!'"),
    ("1.5\ninf\n2.5\n", "line 2: 'inf' is not a number"),
    ("1.5\n1e999\n2.5\n", "line 2: '1e999' is too large"),
    ("1.5\n1_0\n2.5\n", "line 2: '1_0' is not a number"),
    ("1.5\n10²\n2.5\n", "line 2: '10²' is not a number"),
    ("1.5\n2.5\n9+\n", "line 3: .* censored unit"),
    ("u;h\na;1.5\nb;2,5\n", "line 3: '2,5' .* decimal point"),
    ("1.5\n\x1b[2J\n2.5\n", r"line 2: '\\x1b\[2J'"),
    ("u,h\na,17.5\nb,1,234.5\nc,9.5\n", "line 3: '234.5' lies beyond"),
    ("u,h\na,17,5\nb,12,3\nc,9,5\n", "line 2: '5' lies beyond"),
    ("u h\na 17.5\nb\nc 9.5\n", "line 3: this row has fewer than 2 cells"),
    ('u,h\na,1.5\n"b,2.5\nc,3.5\nd,4.5\n', "line 3: a quote"),
    ("id,note\n1,a\n2,b\n3,c\n", "column 'id' is the index"),
    ("id,hours\n1,12 h\n2,15 h\n3,19 h\n", "line 2: '12 h' is not a number"),
    ("u,h\na,1.5\nb,2.5\n\nu,h\nc,3.5\nd,4.5\n", "line 5: 'h' is not a number"),
    ("12.5 h\n15.5 min\n", "column 2 mixes units: h, min"),
    ("u,hours\na,1.5\n\nb,abc\nc,3.5\nd,4.5\n", "line 4: 'abc' is not a number"),
    (b"1.5\n2.5\n\0\1\2", "line 3: this is not text"),
    (b"\xd0\xcf\x11\xe0", "old .xls workbook"),
    (b"PK\x03\x04junk", "not a readable .xlsx workbook"),
    (b"\xff\xfe1\x00\n", "not valid utf-16"),
]


@pytest.mark.parametrize("content, message", REFUSED)
def test_a_bad_file_is_refused_with_its_cause(read, content, message):
    with pytest.raises(InputError, match=f"lives.csv.*{message}"):
        read(content)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"column": "days"}, r"no column 'days'.* 1 \('id'\), 2 \('hours'\)"),
        ({"column": 0}, "no column '0'"),
        ({"column": 2, "grid": True}, "not both"),
        ({"decimal": "dot"}, "point or comma"),
        ({"delimiter": "ab"}, "--delimiter takes"),
        ({"encoding": "hex"}, "names no text encoding"),
        ({"sheet": 1}, "is for workbooks"),
        ({"header": 99}, "holds no numbers"),
        ({"colum": 1}, "Did you mean 'column'"),
        ({"column": 2, "count": 2}, "already the time"),
        ({"where": "id"}, "COLUMN=VALUE"),
        ({"failed": "1"}, "needs a status column"),
    ],
)
def test_a_bad_option_is_refused(read, options, message):
    with pytest.raises(InputError, match=message):
        read(lines("{i},{v}", "id,hours\n"), **options)


def test_the_librarys_error_leads_to_the_line(read):
    sample = read("# rig 2\nhours\n5.5\nNA\n\n0\n7.5\n")
    with pytest.raises(InputError, match="is zero") as refusal:
        gof.fit(sample)
    assert sample.lines[refusal.value.position] == 6


def test_an_unlabelled_total_is_pointed_out(read):
    assert "sum of the others" in read(lines("{v}") + "3374.43\n").notes[-1]


def test_standard_input_is_decoded_like_a_file(monkeypatch):
    data = lines("{v}", "hours\n").encode("utf-16")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    sample = gof.read("-")
    assert (sample.name, sample.lower.tolist()) == ("standard input", LIVES)


@pytest.mark.parametrize("template", ["{v}", "{i},{v}", '"{i}",{v}', "{i} {v}"])
def test_lines_keep_their_numbers_across_blocks(read, template):
    values = Steady(0).weibull(2, 40_000).tolist()
    rows = [template.format(i=i, v=v) for i, v in enumerate(values, 1)]
    rows.insert(30_000, "")
    sample = read("\n".join(rows))
    assert sample.lower.tolist() == values
    assert sample.lines.tolist() == [*range(1, 30_001), *range(30_002, 40_002)]


def test_a_late_cell_settles_the_decimal_mark(read):
    sample = read("u\th\n" + "a\t1,234\n" * 2000 + "a\t1,5\n")
    assert sample.lower.tolist() == [1.234] * 2000 + [1.5]


@pytest.mark.parametrize("separator", ["\n", " "])
@pytest.mark.parametrize("count", [101, 5000])
def test_the_limit_on_values_is_exact(read, monkeypatch, separator, count):
    monkeypatch.setattr(problems, "MAX_VALUES", 100)
    assert read(f"1.5{separator}" * 100).units == 100
    with pytest.raises(InputError, match="more than 100 values"):
        read(f"1.5{separator}" * count)


def test_a_huge_file_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(problems.MAX_BYTES + 1)
    with pytest.raises(InputError, match="more than 1,024 MiB"):
        gof.read(tmp_path / "huge.csv")
