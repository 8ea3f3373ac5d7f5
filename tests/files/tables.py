"""Small tables, and a user who does what a stop advises."""

import re
import shlex
from pathlib import Path

import numpy as np

from weibull_gof import InputError

DATA = Path(__file__).parent / "data"
HOURS = [502, 212, 810, 388, 905, 415, 340, 640, 577, 733]
FAILED = [1, 0, 1, 1, 1, 0, 1, 1, 0, 1]
# Lower limit, upper limit and count of each row.
UNITS = [[t, t if failed else np.inf, 1] for t, failed in zip(HOURS, FAILED)]

_FLAG = re.compile(r"--([a-z]+) (?!and |or )('[^']*'|[\w.]*\w)")


def csv(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns))])


def rows(data):
    return np.column_stack([data.lower, data.upper, data.counts]).tolist()


def suggested(message):
    """Every flag that a message gives with a value, as keywords of `read`."""
    flags = {}
    for name, typed in _FLAG.findall(str(message)):
        (value,) = shlex.split(typed)
        assert name not in flags, f"--{name} is suggested twice: {message}"
        flags[name] = int(value) if name == "header" else value
    return flags


def follow_advice(read, content, **options):
    """The data, once each stop's flags are given. A stop with none is raised."""
    for _ in range(3):
        try:
            return read(content, **options)
        except InputError as stop:
            if not suggested(stop):
                raise
            options |= suggested(stop)
    raise AssertionError(f"the advice leads nowhere: {options}")
