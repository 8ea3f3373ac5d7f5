"""Checks the keys and types of a port file's tables."""

from collections.abc import Mapping
from typing import Any

from ..errors import UsageError, nearest


class Numbers:
    """Stands for a list of numbers among the types of a table's keys."""


class Function:
    """Stands for "module:name" or, from Python, a function itself."""


class Place:
    """Stands for a name or a position."""


_KINDS: dict[Any, tuple[str, Any]] = {
    int: ("a whole number", lambda v: type(v) is int),
    float: ("a number", lambda v: type(v) in (int, float)),
    str: ("a string", lambda v: type(v) is str),
    bool: ("true or false", lambda v: type(v) is bool),
    dict: ("a table", lambda v: isinstance(v, Mapping)),
    list: ("a list of strings", lambda v: _list_of(v, str)),
    Numbers: ("a list of numbers", lambda v: _list_of(v, int, float)),
    Function: ("a string", lambda v: type(v) is str or callable(v)),
    Place: ("a string or a position", lambda v: type(v) in (str, int)),
}


def _list_of(value: Any, *types: type) -> bool:
    return type(value) in (list, tuple) and all(type(item) in types for item in value)


def checked(table: Any, keys: Mapping[str, Any], where: str) -> dict[str, Any]:
    """A copy of `table`, once its keys and their types are checked."""
    if not isinstance(table, Mapping):
        raise UsageError(f"{where} must be a table.")
    for key, value in table.items():
        if key not in keys:
            raise UsageError(f"unknown key {key!r} in {where}. {nearest(key, keys)}")
        words, is_right = _KINDS[keys[key]]
        if not is_right(value):
            raise UsageError(f"{key} in {where} must be {words}.")
    return dict(table)


PLACEHOLDER = "Say here why this difference is intended."


def check_reason(text: str, key: str, where: str) -> None:
    if text.strip().rstrip(".") == PLACEHOLDER.rstrip("."):
        raise UsageError(
            f"{key} in {where} is still the placeholder. Put your own reason there: "
            "every report shows it."
        )
