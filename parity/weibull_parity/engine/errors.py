"""What stops a run, each with its exit status."""

import difflib
from collections.abc import Iterable


class ParityError(Exception):
    """A run cannot go on. The message is for the user."""

    status = 2


class UsageError(ParityError, ValueError):
    """An argument, a port file or a data file is wrong."""


class Unavailable(ParityError):
    """The reference that was asked for cannot be had."""

    status = 3


class UnsoundRecording(ParityError):
    """A recording was altered, or its R code has changed. That fails the gate."""

    status = 1


def nearest(word: str, choices: Iterable[str]) -> str:
    """A sentence that names the valid word most like `word`."""
    best = difflib.get_close_matches(word, list(choices), n=1, cutoff=0)
    return f"The nearest valid one is {best[0]!r}." if best else ""
