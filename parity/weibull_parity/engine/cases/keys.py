"""Checks the keys and types of a port file's tables."""

import ast
import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..errors import UsageError, nearest
from .port import KnownFailure

PLACEHOLDER = "Say here why this difference is intended."


class Kind(NamedTuple):
    """What a key's value may be."""

    words: str
    accepts: Callable[[Any], bool]


def _list_of(*types: type) -> Callable[[Any], bool]:
    return lambda v: type(v) in (list, tuple) and all(type(x) in types for x in v)


WHOLE = Kind("a whole number", lambda v: type(v) is int)
NUMBER = Kind("a number", lambda v: type(v) in (int, float))
STRING = Kind("a string", lambda v: type(v) is str)
FLAG = Kind("true or false", lambda v: type(v) is bool)
TABLE = Kind("a table", lambda v: isinstance(v, Mapping))
LIST = Kind("a list", lambda v: type(v) in (list, tuple))
STRINGS = Kind("a list of strings", _list_of(str))
NUMBERS = Kind("a list of numbers", _list_of(int, float))
FUNCTION = Kind("a string", lambda v: type(v) is str or callable(v))
PLACE = Kind("a string or a position", lambda v: type(v) in (str, int))
STRING_OR_TABLE = Kind("a string or a table", lambda v: isinstance(v, (str, Mapping)))
ANYTHING = Kind("a value", lambda v: True)


def checked(table: Any, keys: Mapping[str, Kind], where: str) -> dict[str, Any]:
    """A copy of `table`, once its keys and their types are checked."""
    if not isinstance(table, Mapping):
        raise UsageError(f"{where} must be a table.")
    for key, value in table.items():
        if key not in keys:
            hint = nearest(str(key), keys)
            raise UsageError(f"unknown key {key!r} in {where}. {hint}")
        if not keys[key].accepts(value):
            raise UsageError(f"{key} in {where} must be {keys[key].words}.")
    return dict(table)


def check_reason(text: str, key: str, where: str) -> None:
    if text.strip().rstrip(".") == PLACEHOLDER.rstrip("."):
        raise UsageError(
            f"{key} in {where} is still the placeholder. Put your own reason there: "
            "every report shows it."
        )


def check_python(code: str, key: str, where: str) -> None:
    try:
        ast.parse(code)
    except (SyntaxError, ValueError) as error:
        problem = getattr(error, "msg", error)
        line = f", on its line {error.lineno}" if isinstance(error, SyntaxError) else ""
        raise UsageError(f"{key} in {where} is not Python: {problem}{line}.") from None


def check_expression(code: str, key: str, where: str) -> None:
    check_python(code, key, where)
    statements = ast.parse(code).body
    if code and not (statements and isinstance(statements[-1], ast.Expr)):
        raise UsageError(f"{key} in {where} must end in an expression: its result.")


def known_failure(given: Any, where: str) -> KnownFailure:
    """From a reason, or from a table that pins the failure."""
    keys = {"reason": STRING, "largest_gap": NUMBER, "raises": STRING}
    table = {"reason": given} if isinstance(given, str) else given
    table = checked(table, keys, f"known_failure of {where}")
    if not table.get("reason", "").strip():
        raise UsageError(f"known_failure in {where} needs to say why the case fails.")
    check_reason(table["reason"], "known_failure", where)
    if not 0 < table.get("largest_gap", 1) < math.inf:
        raise UsageError(f"largest_gap in {where} must be a finite number above 0.")
    return KnownFailure(**table)
