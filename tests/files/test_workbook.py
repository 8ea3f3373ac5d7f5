"""Workbooks."""

import datetime
import io
import sys
import zipfile

import openpyxl
import pytest

from weibull_gof import InputError
from weibull_gof._shared.extras import MissingExtra


def book(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(file := io.BytesIO())
    return file.getvalue()


def test_a_sheet_with_a_title_dates_and_a_status_is_read(read):
    day = datetime.date(2024, 1, 5)
    rows = [["Rig 4"], [], ["unit", "start", "Hours", "failed"]]
    rows += [[1, day, 1.234, True], [2, day, None, True], [3, day, 1e-7, True]]
    rows += [[4, day, 900, True], [5, day, 900, False]]
    sample = read(book(Cover=[["Report", 2024]], Data=rows))
    assert sample.lower.tolist() == [1.234, 1e-7, 900, 900]
    assert sample.lines.tolist() == [4, 6, 7, 8]
    assert sample.running.tolist() == [False, False, False, True]
    assert "Left out 1 missing value, on line 5." in sample.notes


def test_true_numbers_are_safe_beside_text_with_decimal_commas(read):
    assert read(book(A=[[1.234], ["2,5"], [3]])).lower.tolist() == [1.234, 2.5, 3]


def test_several_sheets_of_numbers_need_a_choice(read):
    content = book(Old=[[1.5], [2.5]], New=[[3.5], [4.5]])
    with pytest.raises(InputError, match="'Old', 'New'. Give --sheet"):
        read(content)
    with pytest.raises(InputError, match="no sheet 'x'"):
        read(content, sheet="x")
    for sheet in ("new", 2):
        assert read(content, sheet=sheet).lower.tolist() == [3.5, 4.5]


def test_a_formula_gives_its_saved_result_or_is_refused(read):
    content = book(A=[[1.5], ["=A1*2"], [4.5]])
    with pytest.raises(InputError, match=r"line 2: '=A1\*2' .* a formula"):
        read(content)
    source, calculated = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(calculated, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"</f>", b"</f><v>3</v>"))
    assert read(calculated.getvalue()).lower.tolist() == [1.5, 3, 4.5]


def test_a_missing_openpyxl_gives_the_install_command(read, monkeypatch):
    content = book(A=[[1.5], [2.5]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(MissingExtra, match=r"pip install 'weibull-gof\[xlsx\]'"):
        read(content)
