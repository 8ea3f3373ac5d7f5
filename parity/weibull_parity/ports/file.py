"""Reads a port file. Each mistake is named by its key."""

import json
import math
import re
import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import conventions
from ..case import Case, RCall
from ..cases import built_in, lookup
from ..domains import SUPPORTS, Domain
from ..errors import UsageError, nearest
from ..tolerance import STANDARD, Tolerance
from . import Entry, Port

FORMAT = 1

_TOP = {"format": int, "name": str, "cases": dict}
_ENTRY = {
    "call": str,
    "init": dict,
    "method": str,
    "kwargs": dict,
    "result": str,
    "command": list,
    "expected": list,
    "reason": str,
    "extremes": bool,
    "timeout": float,
}
_OWN_CASE = {"r": dict, "domain": dict, "tolerance": dict}
_R = {"package": str, "call": str, "field": str}
_DOMAIN = {"support": str, "min_n": int, "max_n": int, "ties": bool, "extremes": bool}
_TOLERANCE = {"relative": float, "absolute": float, "reason": str}
_KINDS = {
    int: "a whole number",
    float: "a number",
    str: "a string",
    bool: "true or false",
    dict: "a table",
    list: "a list of strings",
}


def read_port(path: Path) -> Port:
    try:
        document = tomllib.loads(path.read_text(encoding=_encoding(path)))
        return _port(document, path)
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}.") from None
    except UnicodeError:
        raise UsageError(f"{path}: a port file must be saved as UTF-8.") from None
    except (tomllib.TOMLDecodeError, UsageError) as error:
        raise UsageError(f"{path}: {error}") from None


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        return "utf-16" if file.read(2) in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"


def _table(table: Any, keys: dict[str, Any], where: str) -> dict[str, Any]:
    """`table`, once its keys and their types are checked."""
    if not isinstance(table, dict):
        raise UsageError(f"{where} must be a table.")
    for key, value in table.items():
        if key not in keys:
            raise UsageError(f"unknown key {key!r} in {where}. {nearest(key, keys)}")
        right = type(value) in ((int, float) if keys[key] is float else (keys[key],))
        if not right or keys[key] is list and not all(type(v) is str for v in value):
            raise UsageError(f"{key} in {where} must be {_KINDS[keys[key]]}.")
    return table


def _port(document: dict[str, Any], path: Path) -> Port:
    _table(document, _TOP, "the top level")
    if document.get("format", FORMAT) != FORMAT:
        raise UsageError(f"format {document['format']} needs a newer weibull-gof.")
    entries: dict[str, Entry] = {}
    for id, table in document.get("cases", {}).items():
        entry = _entry(id, table, f"[cases.{json.dumps(id, ensure_ascii=False)}]")
        if entries.setdefault(entry.case.id, entry) is not entry:
            raise UsageError(f"{id!r} names the case {entry.case.id!r} a second time.")
    if not entries:
        raise UsageError(
            "there are no cases, and checking nothing is a failure. Add a table "
            'such as [cases."weibull/ad/mle"].'
        )
    return Port(document.get("name", path.stem), entries, path.resolve().parent, path)


def _entry(id: str, table: Any, where: str) -> Entry:
    if isinstance(table, dict) and type(table.get("result")) is int:
        table = {**table, "result": str(table["result"])}
    fields = dict(_table(table, _ENTRY | _OWN_CASE, where))
    own = {key: fields.pop(key) for key in _OWN_CASE if key in fields}
    case = lookup(id)
    if case and own:
        raise UsageError(
            f"{where} is a built-in case, so it cannot set {', '.join(own)}. To accept "
            "a difference, name its cause under expected; or give the case a new id."
        )
    if not case and "r" not in own:
        raise UsageError(
            f"unknown case {id!r}. {nearest(id, built_in())} To define a case of your "
            "own, give it an r table."
        )
    case = case or _own_case(id, own, where)
    _check_route(fields, where)
    _check_expected(fields.get("expected", []), case, where)
    for key in fields.keys() & {"command", "expected"}:
        fields[key] = tuple(fields[key])
    return Entry(case, **fields)


def _check_route(fields: dict[str, Any], where: str) -> None:
    if bool(fields.get("call")) == bool(fields.get("command")):
        raise UsageError(f"{where} needs either call or command, and not both.")
    if "call" in fields and not re.fullmatch(r"[\w.]+:[\w.]+", fields["call"]):
        raise UsageError(f'call in {where} must look like "package.module:name".')
    for key in ("init", "method", "kwargs", "result"):
        if key in fields and "command" in fields:
            raise UsageError(f"{key} in {where} goes with call, not with command.")
    if fields.get("extremes") is False and not fields.get("reason", "").strip():
        raise UsageError(f"extremes = false in {where} needs a reason.")
    if "init" in fields and "method" not in fields:
        raise UsageError(f"init in {where} needs method, the one to call.")
    if not 0 < fields.get("timeout", 1) <= 86400:
        raise UsageError(f"timeout in {where} must be above 0 and at most 86400 s.")
    for key in ("init", "kwargs"):
        try:
            json.dumps(fields.get(key))
        except TypeError:
            raise UsageError(f"{key} in {where} cannot hold dates or times.") from None


def _check_expected(expected: list[str], case: Case, where: str) -> None:
    if expected and not case.has_model:
        raise UsageError(
            f"expected in {where}: this case has no model to explain with."
        )
    for word in expected:
        try:
            conventions.validate(word, case)
        except UsageError as error:
            raise UsageError(f"expected in {where}: {error}") from None
    if not conventions.compatible(expected):
        raise UsageError(f"expected in {where}: two conventions set the same thing.")


def _own_case(id: str, own: dict[str, Any], where: str) -> Case:
    r = _table(own["r"], _R, f"r of {where}")
    package, code = r.get("package", ""), r.get("call", "").strip()
    if not code:
        raise UsageError(f'r of {where} needs call, such as "ad.test(x)".')
    if not re.fullmatch(r"([A-Za-z][A-Za-z0-9.]*)?", package):
        raise UsageError(f"package in r of {where} is not the name of an R package.")
    if re.fullmatch(r"[\w.:]+", code) and code != "x":
        code += "(x)"
    call = RCall(code, r.get("field", ""), package)
    function = code.partition("(")[0]
    return Case(
        id,
        "statistic",
        "",
        "",
        call,
        reference=f"{package}::{function}"
        if package and "::" not in code
        else function,
        domain=_domain(own.get("domain", {}), f"domain of {where}"),
        tolerance=_tolerance(own.get("tolerance"), f"tolerance of {where}"),
    )


def _domain(table: Any, where: str) -> Domain:
    domain = replace(Domain(extremes=False), **_table(table, _DOMAIN, where))
    if domain.support not in SUPPORTS:
        hint = nearest(domain.support, SUPPORTS)
        raise UsageError(f"unknown support {domain.support!r} in {where}. {hint}")
    largest = 500 if domain.max_n is None else min(domain.max_n, 500)
    if not 2 <= domain.min_n <= largest:
        raise UsageError(
            f"min_n in {where} must lie between 2 and max_n (500 at most)."
        )
    return domain


def _tolerance(table: Any, where: str) -> Tolerance:
    if table is None:
        return STANDARD
    tolerance = Tolerance(**_table(table, _TOLERANCE, where))
    if not tolerance.reason.strip():
        raise UsageError(f"{where} needs a reason, which the report shows.")
    if not (0 <= tolerance.relative < 1 and 0 <= tolerance.absolute < math.inf):
        raise UsageError(
            f"{where}: relative must be in [0, 1), and absolute 0 or more."
        )
    return tolerance
