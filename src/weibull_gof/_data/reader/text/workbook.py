"""The rows of a sheet of an .xlsx workbook."""

import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from io import BytesIO
from itertools import chain, islice
from typing import Any

from ...._shared.extras import require
from .. import cells, problems
from ..problems import Problem, quoted, some
from .rows import Block, Row, pack

SIGNATURE = b"PK\x03\x04"
_MAX_ROWS = 2**20  # the format's own limit


def sheet_blocks(data: bytes, sheet: str | int | None) -> list[Block]:
    """The rows of the sheet asked for, or of the one with numbers."""
    openpyxl = require("openpyxl", "xlsx", "Reading a workbook")

    def load(results: bool) -> Any:
        return openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=results)

    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            problems.require_small(sum(m.file_size for m in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):  # they are about styles
            return list(pack(_rows(_choose(load(False).worksheets, sheet), load)))
    except (Problem, MemoryError):
        raise
    except Exception as error:  # openpyxl lets out whatever its parsers raise
        problem = f"the file is not a readable .xlsx workbook ({error})."
        raise Problem(f"{problem} Save it again, as .xlsx or CSV.") from None


def _choose(sheets: list[Any], asked: str | int | None) -> Any:
    if asked is None:
        found = [sheet for sheet in sheets if _has_numbers(sheet)] or sheets[:1]
        problem = "several sheets hold numbers"
    else:
        known = {str(i): sheet for i, sheet in enumerate(sheets, 1)}
        known |= {sheet.title.strip().casefold(): sheet for sheet in sheets}
        found = [known[key] for key in [str(asked).strip().casefold()] if key in known]
        problem = f"there is no sheet {quoted(str(asked))}. The sheets are"
    if len(found) != 1:
        names = some([quoted(sheet.title) for sheet in found or sheets])
        raise Problem(f"{problem}: {names}. Give --sheet.")
    return found[0]


def _values(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs record too small a size
    return islice(sheet.iter_rows(values_only=True), _MAX_ROWS)


def _has_numbers(sheet: Any) -> bool:
    """Whether it holds two or more: a cover sheet may well have a year on it."""
    head = chain.from_iterable(islice(_values(sheet), 1000))
    numbers = (v for v in head if _is_formula(v) or cells.is_number(_text(v)))
    return len(list(islice(numbers, 2))) == 2


def _is_formula(value: Any) -> bool:
    return value.startswith("=") if isinstance(value, str) else hasattr(value, "ref")


def _rows(sheet: Any, load: Any) -> Iterator[Row]:
    """A formula gives its saved result. One with none stays, to be refused by line."""
    results = None
    for number, row in enumerate(_values(sheet), 1):
        if results is None and any(map(_is_formula, row)):
            results = islice(_values(load(results=True)[sheet.title]), number - 1, None)
        if results is not None:
            row = tuple(map(_result, row, next(results)))
        texts = [_text(value) for value in row]
        if any(texts) and not texts[0].startswith("# "):
            yield number, texts


def _result(formula: Any, saved: Any) -> Any:
    """With no saved result the formula stays, unless it may give an empty text."""
    if saved is None and '""' not in str(formula):
        return formula
    return saved


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, float):
        # Written without a decimal mark, it is safe beside text that has either.
        _, digits, exponent = Decimal(repr(value)).as_tuple()
        sign = "-" if value < 0 else ""
        return f"{sign}{''.join(map(str, digits))}e{exponent}"
    return "" if value is None else " ".join(str(value).split())
