"""Reads a port file. Each mistake is named by its key."""

import json
import math
import re
import textwrap
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import UsageError, nearest
from ..files import too_deep
from ..suite import Suite
from . import limits, user_defined
from .case import Case
from .keys import FLAG, FUNCTION, NUMBER, PLACE, STRING, STRING_OR_TABLE, STRINGS
from .keys import TABLE, WHOLE, check_expression, check_python, check_reason, checked
from .keys import known_failure
from .port import Place, Port, PortCase, heading

FORMAT = 1

_TOP_KEYS = {
    "format": WHOLE,
    "name": STRING,
    "path": STRINGS,
    "setup": STRING,
    "defaults": TABLE,
    "cases": TABLE,
}
_CASE_KEYS = {
    "call": FUNCTION,
    "init": TABLE,
    "method": STRING,
    "kwargs": TABLE,
    "result": PLACE,
    "python": STRING,
    "setup": STRING,
    "command": STRINGS,
    "fit": FUNCTION,
    "expected": STRINGS,
    "reason": STRING,
    "known_failure": STRING_OR_TABLE,
    "extremes": FLAG,
    "limits": TABLE,
    "timeout": NUMBER,
    **user_defined.KEYS,
}
_ROUTES = ("call", "python", "command")
_COMPANIONS_OF_CALL = ("init", "method", "kwargs", "result", "fit")
_RIVALS = (("outputs", "result"), ("inputs", "domain"))


def read_toml(path: Path) -> dict[str, Any]:
    try:
        data = path.read_bytes()
        is_wide = data[:2] in (b"\xff\xfe", b"\xfe\xff")
        document = tomllib.loads(data.decode("utf-16" if is_wide else "utf-8-sig"))
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}.") from None
    except UnicodeError:
        raise UsageError(f"{path}: a port file must be saved as UTF-8.") from None
    except ValueError as error:
        raise UsageError(f"{path}: {error}") from None
    except RecursionError:
        raise UsageError(f"{path}: it is nested too deeply.") from None
    if too_deep(document):
        raise UsageError(f"{path}: it is nested too deeply.")
    return document


def read_port(path: Path, suite: Suite) -> Port:
    document = read_toml(path)
    try:
        return port_of(document, suite, path)
    except UsageError as error:
        raise UsageError(f"{path}: {error}") from None


def port_of(document: Mapping[str, Any], suite: Suite, path: Path | None) -> Port:
    """The port that a file's content, or the same tables from Python, describe."""
    if isinstance(version := document.get("format"), int) and version > FORMAT:
        raise UsageError(f"format {version} needs a newer weibull-gof.")
    top = checked(document, _TOP_KEYS, "the top level")
    folder = path.resolve().parent if path else Path.cwd()
    folders = [(folder / name).resolve() for name in top.get("path", ())]
    if absent := [place for place in folders if not place.exists()]:
        raise UsageError(f"path names {absent[0]}, which does not exist.")
    setup = _python(top.get("setup", ""), "setup", "the top level")
    defaults = checked(top.get("defaults", {}), _CASE_KEYS, "[defaults]")
    cases: dict[str, PortCase] = {}
    for id, table in top.get("cases", {}).items():
        table = checked(table, _CASE_KEYS, heading(id))
        for found in _port_cases(id, table, defaults, setup, suite, folder):
            if cases.setdefault(found.id, found) is not found:
                raise UsageError(
                    f"{id!r} names the case {found.id!r} a second time. For another "
                    f"port of it, add a label, as in {found.case.id + '#other'!r}."
                )
    if not cases:
        raise UsageError(
            "there are no cases, and checking nothing is a failure. Add a table such "
            f"as {heading(next(iter(suite.cases), 'mean'))}, or run "
            "`weibull-parity init`."
        )
    name = top.get("name", path.stem if path else "the port")
    return Port(name, cases, (*folders, folder), path)


def names_a_class(call: Any) -> bool:
    """By Python's custom, since a port file is read without running its code."""
    return re.split("[:.]", str(call))[-1].lstrip("_")[:1].isupper()


def _python(code: str, key: str, where: str) -> str:
    code = textwrap.dedent(code).strip()
    check_python(code, key, where)
    return code


def _with_defaults(
    table: dict[str, Any], defaults: dict[str, Any], is_built_in: bool
) -> dict[str, Any]:
    """A default is left out where it could not apply."""
    unfit = set(user_defined.KEYS) if is_built_in else set()
    if table.keys() & set(_ROUTES):
        unfit.update(_ROUTES)
    if "command" in table or "python" in table:
        unfit.update(_COMPANIONS_OF_CALL)
    if not names_a_class(table.get("call", defaults.get("call"))):
        unfit.update(["method", "init"])
    for first, second in _RIVALS:
        if first in table:
            unfit.add(second)
        elif second in table:
            unfit.add(first)
    return {**{k: v for k, v in defaults.items() if k not in unfit}, **table}


def _port_cases(
    id: str,
    table: dict[str, Any],
    defaults: dict[str, Any],
    setup: str,
    suite: Suite,
    folder: Path,
) -> list[PortCase]:
    """One, or one for each combination of the table's choices."""
    where, (name, _, label) = heading(id), id.partition("#")
    built_in = suite.lookup(name)
    if label and "r" in table:  # it has its own R call, so its label is just a name
        built_in = None
    keys = _with_defaults(table, defaults, built_in is not None)
    own_keys = [key for key in user_defined.KEYS if key in keys]
    if built_in and own_keys:
        raise UsageError(
            f"{where} is a built-in case, so it cannot set {', '.join(own_keys)}. To "
            "accept a difference, name its cause under expected; or give the case a "
            "new id."
        )
    if not built_in and "r" not in keys:
        raise UsageError(
            f"unknown case {name!r}. {nearest(name, suite.cases)} To define a case of "
            "your own, give it an r key."
        )
    case = built_in or user_defined.case_of(id, keys, where, folder)
    _check_route(keys, where)
    _check_declarations(keys, case, where)
    found = _port_case(case, keys, setup, where)
    if built_in:
        return [replace(found, label=label)]
    return user_defined.completed(found, where)


def _port_case(case: Case, keys: dict[str, Any], setup: str, where: str) -> PortCase:
    as_given = ("call", "init", "method", "kwargs", "fit", "timeout")
    declared = ("extremes", "limits", "reason", "errors", "warnings")
    known = {}
    if "known_failure" in keys:
        known[""] = known_failure(keys["known_failure"], where)
    places = tuple(Place(output.name) for output in case.outputs)
    python = textwrap.dedent(keys.get("python", "")).strip()
    check_expression(python, "python", where)
    own_setup = _python(keys.get("setup", ""), "setup", where)
    return PortCase(
        case,
        python=python,
        setup=f"{setup}\n{own_setup}".strip(),
        command=tuple(keys.get("command", ())),
        places=places or (Place(str(keys.get("result", ""))),),
        expected=tuple(keys.get("expected", ())),
        known_failures=known,
        keys=keys,
        **{key: keys[key] for key in as_given + declared if key in keys},
    )


def _check_route(keys: dict[str, Any], where: str) -> None:
    routes = [route for route in _ROUTES if keys.get(route)]
    if len(routes) != 1:
        raise UsageError(f"{where} needs either call or command or python: just one.")
    for key in ("call", "fit"):
        target = keys.get(key, "a:b")
        if isinstance(target, str) and not re.fullmatch(r"[\w.]+:[\w.]+", target):
            raise UsageError(f'{key} in {where} must look like "package.module:name".')
    for key in _COMPANIONS_OF_CALL:
        if key in keys and routes != ["call"]:
            raise UsageError(f"{key} in {where} goes with call, not with {routes[0]}.")
    if "init" in keys and not keys.get("method"):
        raise UsageError(f"init in {where} needs method, the one to call.")
    if not 0 < keys.get("timeout", 1) <= 86400:
        raise UsageError(f"timeout in {where} must be above 0 and at most 86400 s.")
    if not callable(keys.get("call")):
        _check_sendable(keys, where)


def _check_sendable(keys: dict[str, Any], where: str) -> None:
    for key in ("init", "kwargs"):
        try:
            json.dumps(keys.get(key))
        except TypeError:
            raise UsageError(f"{key} in {where} cannot hold dates or times.") from None


def _check_declarations(keys: dict[str, Any], case: Case, where: str) -> None:
    check_reason(keys.get("reason", ""), "reason", where)
    narrowing = {
        "limits": keys.get("limits"),
        "extremes = false": keys.get("extremes") is False,
        "degenerate = false": keys.get("degenerate") is False,
    }
    for declaration, is_made in narrowing.items():
        if is_made and not keys.get("reason", "").strip():
            raise UsageError(f"{declaration} in {where} needs a reason.")
    known = dict.fromkeys(limits.keys(case), NUMBER)
    bounds = checked(keys.get("limits", {}), known, f"limits of {where}")
    if not all(map(math.isfinite, bounds.values())):
        raise UsageError(f"limits of {where} must be finite.")
    key = "expected" if keys.get("expected") else "fit"
    if not keys.get(key):
        return
    if not case.model:
        raise UsageError(f"{key} in {where}: this case has no model to explain with.")
    try:
        case.model.validate(tuple(keys.get("expected", ())), "fit" in keys)
    except UsageError as error:
        raise UsageError(f"{key} in {where}: {error}") from None
