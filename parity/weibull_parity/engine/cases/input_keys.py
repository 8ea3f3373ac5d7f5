"""The `inputs` and `domain` of a user-defined case."""

import ast
import keyword
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import UsageError, nearest
from ..generate.domains import SUPPORTS, Domain
from ..generate.inputs import Example, Input, Inputs, Scalar, VectorInput
from ..generate.recipes import LARGEST_N
from ..values.from_python import from_python
from ..values.source import r_source
from ..values.value import DOUBLE, INTEGER, List, Opaque, Value, Vector
from .csv_file import read_csv
from .keys import ANYTHING, FLAG, LIST, NUMBERS, STRING, STRING_OR_TABLE, WHOLE
from .keys import check_expression, checked, known_failure
from .port import KnownFailure

_DOMAIN_KEYS = {
    "support": STRING,
    "min_n": WHOLE,
    "max_n": WHOLE,
    "ties": FLAG,
    "extremes": FLAG,
}
_SOURCE_KEYS = {"r": STRING, "file": STRING, "value": ANYTHING}
_EXAMPLE_KEYS = {**_SOURCE_KEYS, "vary": FLAG, "min_n": WHOLE, "max_n": WHOLE}
_INPUT_KEYS = {
    **_DOMAIN_KEYS,
    **_EXAMPLE_KEYS,
    "like": STRING,
    "missing": FLAG,
    "between": NUMBERS,
    "choices": LIST,
}
_CHOICE_KEYS = {
    "r_value": ANYTHING,
    "python_value": ANYTHING,
    "r": STRING,
    "python": STRING,
    "known_failure": STRING_OR_TABLE,
}


@dataclass(frozen=True)
class Choice:
    """One value of an option, as each side spells it."""

    name: str  # of the input
    label: str  # for the case's id
    r: str  # R code
    python: str  # Python code
    known_failure: KnownFailure | None = None


def space_of(keys: Mapping[str, Any], where: str, folder: Path) -> Inputs:
    """All the inputs but those with choices."""
    degenerate = keys.get("degenerate", True)
    if "inputs" not in keys:
        domain = _domain(keys.get("domain", {}), f"domain of {where}")
        return Inputs((VectorInput("x", domain),), degenerate, from_domain_key=True)
    if "domain" in keys:
        raise UsageError(f"{where} has inputs, so the keys of domain go in each input.")
    where = f"inputs of {where}"
    if not keys["inputs"]:
        raise UsageError(f"{where} needs at least one input.")
    found: list[Input] = []
    for name, table in keys["inputs"].items():
        is_a_name = re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name)
        if not is_a_name or "python" in keys and keyword.iskeyword(name):
            raise UsageError(f"{name!r} in {where} is not a name in both R and Python.")
        table = checked(table, _INPUT_KEYS, f"{name} in {where}")
        if "choices" not in table:
            found.append(_input(name, table, found, f"{name} in {where}", folder))
    return Inputs(tuple(found), degenerate)


def _input(
    name: str, keys: dict[str, Any], earlier: list[Input], where: str, folder: Path
) -> Input:
    if keys.keys() & _SOURCE_KEYS:
        return _example(name, keys, where, folder)
    if "vary" in keys:
        raise UsageError(f"vary of {where} goes with an example: r, file or value.")
    if (ends := keys.pop("between", None)) is not None:
        if keys:
            raise UsageError(f"{where} is a scalar, so it takes only between.")
        if not (len(ends) == 2 and -(2**53) < ends[0] <= ends[1] < 2**53):
            raise UsageError(f"between of {where} must be [low, high], both finite.")
        return Scalar(name, ends[0], ends[1], all(type(end) is int for end in ends))
    like, missing = keys.pop("like", ""), keys.pop("missing", False)
    vectors = [one.name for one in earlier if isinstance(one, VectorInput)]
    if like and like not in vectors:
        raise UsageError(
            f"like of {where} must name a generated vector that comes before it."
        )
    return VectorInput(name, _domain(keys, where), like, missing)


def _domain(table: Any, where: str) -> Domain:
    keys = checked(table, _DOMAIN_KEYS, where)
    if 0 <= keys.get("max_n", 3) < 3:
        keys.setdefault("min_n", keys["max_n"])
    domain = replace(Domain(extremes=False), **keys)
    if domain.support not in SUPPORTS:
        hint = nearest(domain.support, SUPPORTS)
        raise UsageError(f"unknown support {domain.support!r} in {where}. {hint}")
    largest = LARGEST_N if domain.max_n is None else min(domain.max_n, LARGEST_N)
    if not 0 <= domain.min_n <= largest or largest < 1:
        raise UsageError(
            f"min_n in {where} must lie between 0 and max_n ({LARGEST_N} at most)."
        )
    return domain


def _example(name: str, keys: dict[str, Any], where: str, folder: Path) -> Example:
    if others := keys.keys() - _EXAMPLE_KEYS:
        raise UsageError(f"{where} is an example, so it cannot set {min(others)}.")
    if len(keys.keys() & _SOURCE_KEYS) > 1:
        raise UsageError(f"{where} needs just one of r, file and value.")
    if not 1 <= keys.get("min_n", 1) <= keys.get("max_n", math.inf):
        raise UsageError(f"min_n in {where} must lie between 1 and max_n.")
    value = None
    if "file" in keys:
        try:
            value = read_csv(folder / keys["file"])
        except UsageError as error:
            raise UsageError(f"file of {where}: {error}") from None
    elif "value" in keys:
        value = _literal(keys["value"], f"value of {where}")
    elif not keys["r"].strip():
        raise UsageError(f'r of {where} needs R code, such as "warpbreaks".')
    return Example(
        name,
        value,
        keys.get("r", "").strip(),
        keys.get("vary", True),
        keys.get("min_n"),
        keys.get("max_n"),
    )


def _literal(given: Any, where: str) -> Value:
    value = from_python(given)
    _check_is_data(value, where)
    return value


def _check_is_data(value: Value, where: str) -> None:
    if isinstance(value, Opaque):
        raise UsageError(f"{where} holds {value.text}, which R cannot be given.")
    if isinstance(value, List):
        for item in value.items:
            _check_is_data(item, where)


def choices_of(keys: Mapping[str, Any], where: str) -> list[list[Choice]]:
    """For each input that has choices, all of them."""
    found = []
    for name, table in keys.get("inputs", {}).items():
        place = f"choices of {name} in {where}"
        if "choices" not in table:
            continue
        if len(table) > 1 or not table["choices"]:
            raise UsageError(f"{place} must list one at least, with no other key.")
        choices = [_choice(name, given, place) for given in table["choices"]]
        if "command" in keys and any(
            "python" in c for c in table["choices"] if isinstance(c, Mapping)
        ):
            raise UsageError(f"{place}: a command takes python_value, and no code.")
        if len({choice.label for choice in choices}) < len(choices):
            raise UsageError(f"{place} has one of R's values twice.")
        found.append(choices)
    return found


def _choice(name: str, given: Any, where: str) -> Choice:
    if not isinstance(given, Mapping):
        given = {"r_value": given, "python_value": given}
    keys = checked(given, _CHOICE_KEYS, where)
    for side in ("r", "python"):
        if (side in keys) == (f"{side}_value" in keys):
            raise UsageError(f"Each table in {where} needs {side}_value or {side}.")
    if "r" not in keys:
        keys["r"] = r_source(_as_typed_in_r(_literal(keys["r_value"], where)))
    if "python" not in keys:
        keys["python"] = _python_literal(keys["python_value"], where)
    check_expression(keys["python"], "python", where)
    known = None
    if "known_failure" in keys:
        known = known_failure(keys["known_failure"], where)
    label = keys["r_value"] if isinstance(keys.get("r_value"), str) else keys["r"]
    return Choice(name, label, keys["r"], keys["python"], known)


def _as_typed_in_r(value: Value) -> Value:
    """An option is written `type = 7`, and not `7L`."""
    if isinstance(value, Vector) and value.type == INTEGER:
        return replace(value, type=DOUBLE)
    return value


def _python_literal(given: Any, where: str) -> str:
    if isinstance(given, float) and not math.isfinite(given):
        return f"float('{given}')"
    try:
        ast.literal_eval(repr(given))
    except (SyntaxError, ValueError):
        raise UsageError(
            f"{where} holds {given!r}. Give it as code, under python and r."
        ) from None
    return repr(given)
