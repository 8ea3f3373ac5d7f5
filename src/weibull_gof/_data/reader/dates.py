"""Dates, as days on one scale, so that two of them give a life."""

import re
from collections.abc import Iterable
from datetime import datetime

import numpy as np

from ..._shared.types import Array
from .problems import Problem, quoted

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    r"(?P<day>\d{1,4}(?P<by>[-/.])\d\d?(?P=by)\d{1,4}"
    rf"|\d\d?[-/. ]*{_MONTH}[-/., ]*\d\d(?:\d\d)?"
    rf"|{_MONTH}[-/. ]+\d\d?[-/., ]+\d\d(?:\d\d)?"
    r"|(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01]))"
    r"(?:[T ]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?"
    r" ?(?P<half>[ap]m)?(?P<zone>Z| ?UTC|[+-]\d\d:?\d\d)?)?",
    re.IGNORECASE,
)
# The orders that the three parts of a date may stand in.
_YEAR_FIRST = ("%Y %m %d",)
_DAY_FIRST = ("%d %m %Y", "%d %m %y")
_MONTH_FIRST = ("%m %d %Y", "%m %d %y")
_NAMED_MONTH = ("%d %b %Y", "%b %d %Y", "%d %b %y", "%b %d %y")
_REWRITE = "Write the dates as YYYY-MM-DD."


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell.strip()))


def readings(cells: Iterable[str]) -> list[dict[str, float]]:
    """Each date in days, for each order of day, month and year that fits them all."""
    matches = {cell: date for cell in cells if (date := _DATE.fullmatch(cell.strip()))}
    # Only slashes and hyphens before the year leave the order open.
    in_doubt = any(re.match(r"\d\d?[-/]\d", date["day"]) for date in matches.values())
    found = []
    for orders in (_DAY_FIRST, _MONTH_FIRST) if in_doubt else (_DAY_FIRST,):
        try:
            days = {cell: _days(date, orders) for cell, date in matches.items()}
        except ValueError:
            continue
        if days not in found:
            found.append(days)
    return found


def exists(cell: str) -> bool:
    """Whether a cell is a day of the calendar, in some order of its parts."""
    return is_date(cell) and bool(readings([cell]))


def to_days(cells: list[str], lines: Array) -> Array:
    """The dates in days, with NaN for an empty cell. All must be in one order."""
    first_lines = dict(zip(reversed(cells), reversed(lines.tolist())))
    first_lines.pop("", None)
    found = readings(first_lines)
    if not found or not all(map(is_date, first_lines)):
        for cell in filter(None, cells):
            if not exists(cell):
                problem = f"{quoted(cell)} is not a date. {_REWRITE}"
                raise Problem(problem, first_lines[cell])
        raise Problem(f"the dates put the day and month in two orders. {_REWRITE}")
    if len(found) > 1:
        cell = next(c for c in cells if c and found[0][c] != found[1][c])
        problem = f"the date {quoted(cell)} may have its day or its month first."
        raise Problem(f"{problem} {_REWRITE}", first_lines[cell])
    return np.array([found[0].get(cell, np.nan) for cell in cells])


def _days(date: re.Match[str], orders: tuple[str, ...]) -> float:
    text = date["day"]
    if text.isdecimal():
        text = f"{text[:4]} {text[4:6]} {text[6:]}"
    parts = re.findall(r"\d+|(?<![A-Za-z])[A-Za-z]{3}", text)
    if len(parts[0]) == 4:
        orders = _YEAR_FIRST
    elif not all(part.isdecimal() for part in parts):
        orders = _NAMED_MONTH
    elif date["by"] == ".":  # no country puts the month first with points
        orders = _DAY_FIRST
    for order in orders:
        try:
            day = datetime.strptime(" ".join(parts), order).toordinal()
        except ValueError:
            continue
        return day + _hours(date) / 24
    raise ValueError(text)


def _hours(date: re.Match[str]) -> float:
    """The time of day, in UTC if the date names its zone."""
    hour = int(date["hour"] or 0)
    if date["half"]:
        hour %= 12
        if date["half"].lower() == "pm":
            hour += 12
    hours = hour + int(date["minute"] or 0) / 60 + float(date["second"] or 0) / 3600
    zone = date["zone"] or ""
    if zone.startswith(("+", "-")):
        hours -= int(zone[:3]) + int(zone[0] + zone[-2:]) / 60
    return hours
