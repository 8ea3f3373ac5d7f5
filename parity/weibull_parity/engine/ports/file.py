"""Reads a port file. Each mistake is named by its key."""

import json
import math
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .. import limits
from ..case import Case
from ..errors import UsageError, nearest
from ..files import too_deep
from ..suite import Suite
from . import Entry, Port, own_case
from .tables import Function, Place, check_reason, checked

FORMAT = 1

_TOP = {"format": int, "name": str, "path": list, "defaults": dict, "cases": dict}
_ENTRY = {
    "call": Function,
    "init": dict,
    "method": str,
    "kwargs": dict,
    "result": Place,
    "command": list,
    "fit": Function,
    "expected": list,
    "reason": str,
    "known_failure": str,
    "extremes": bool,
    "limits": dict,
    "timeout": float,
    **own_case.KEYS,
}
_OF_A_CALL = ("init", "method", "kwargs", "result", "fit")


def read_toml(path: Path) -> dict[str, Any]:
    try:
        data = path.read_bytes()
        wide = data[:2] in (b"\xff\xfe", b"\xfe\xff")
        document = tomllib.loads(data.decode("utf-16" if wide else "utf-8-sig"))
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


def heading(id: str) -> str:
    return f"[cases.{json.dumps(id, ensure_ascii=False)}]"


def port_of(document: Mapping[str, Any], suite: Suite, path: Path | None) -> Port:
    """The port that a file's content, or the same tables from Python, describe."""
    if isinstance(version := document.get("format"), int) and version > FORMAT:
        raise UsageError(f"format {version} needs a newer weibull-gof.")
    top = checked(document, _TOP, "the top level")
    folder = path.resolve().parent if path else Path.cwd()
    folders = [(folder / name).resolve() for name in top.get("path", ())]
    if absent := [place for place in folders if not place.exists()]:
        raise UsageError(f"path names {absent[0]}, which does not exist.")
    defaults = checked(top.get("defaults", {}), _ENTRY, "[defaults]")
    entries: dict[str, Entry] = {}
    for id, table in top.get("cases", {}).items():
        entry = _entry(id, checked(table, _ENTRY, heading(id)), defaults, suite, folder)
        if entries.setdefault(entry.id, entry) is not entry:
            raise UsageError(
                f"{id!r} names the case {entry.id!r} a second time. For another port "
                f"of it, add a label, as in {entry.case.id + '#other'!r}."
            )
    if not entries:
        raise UsageError(
            "there are no cases, and checking nothing is a failure. Add a table such "
            f"as {heading(next(iter(suite.cases)))}, or run `weibull-parity init`."
        )
    name = top.get("name", path.stem if path else "the port")
    return Port(name, entries, (*folders, folder), path)


def names_a_class(call: Any) -> bool:
    """By Python's custom, since a port file is read without running its code."""
    return re.split("[:.]", str(call))[-1].lstrip("_")[:1].isupper()


def _with_defaults(
    table: dict[str, Any], defaults: dict[str, Any], built_in: bool
) -> dict[str, Any]:
    """A default is left out where it could not apply."""
    unfit = set(own_case.KEYS) if built_in else set()
    if "command" in table:
        unfit |= {"call", *_OF_A_CALL}
    if not names_a_class(table.get("call", defaults.get("call"))):
        unfit |= {"method", "init"}
    for key, rival in (
        ("call", "command"),
        ("outputs", "result"),
        ("inputs", "domain"),
    ):
        unfit |= {rival} if key in table else {key} if rival in table else set()
    return {**{k: v for k, v in defaults.items() if k not in unfit}, **table}


def _entry(
    id: str, table: dict[str, Any], defaults: dict[str, Any], suite: Suite, folder: Path
) -> Entry:
    where, (name, _, label) = heading(id), id.partition("#")
    case = suite.lookup(name)
    if case and label and "r" in table:
        case = None
    fields = _with_defaults(table, defaults, case is not None)
    own = {key: fields.pop(key) for key in own_case.KEYS if key in fields}
    if case and own:
        raise UsageError(
            f"{where} is a built-in case, so it cannot set {', '.join(own)}. To accept "
            "a difference, name its cause under expected; or give the case a new id."
        )
    if not case and "r" not in own:
        raise UsageError(
            f"unknown case {name!r}. {nearest(name, suite.cases)} To define a case of "
            "your own, give it an r table."
        )
    if not case:  # it has its own R call, so its label is part of its name
        case, label = own_case.own_case(id, own, where, folder), ""
    _check_route(fields, where)
    _check_declarations(fields, case, where)
    places = own.get("outputs", {})
    checked(places, dict.fromkeys(places, Place), f"outputs of {where}")
    if places and "result" in fields:
        raise UsageError(f"{where} has outputs, so it needs no result.")
    if case.outputs and not places:
        places = dict(zip(case.outputs, case.outputs))
    results = tuple(map(str, places.values() or [fields.pop("result", "")]))
    for key in fields.keys() & {"command", "expected"}:
        fields[key] = tuple(fields[key])
    fields.pop("result", None)
    return Entry(case, label=label, results=results, **fields)


def _check_route(fields: dict[str, Any], where: str) -> None:
    if bool(fields.get("call")) == bool(fields.get("command")):
        raise UsageError(f"{where} needs either call or command, and not both.")
    for key in ("call", "fit"):
        target = fields.get(key, "a:b")
        if isinstance(target, str) and not re.fullmatch(r"[\w.]+:[\w.]+", target):
            raise UsageError(f'{key} in {where} must look like "package.module:name".')
    for key in _OF_A_CALL:
        if key in fields and "command" in fields:
            raise UsageError(f"{key} in {where} goes with call, not with command.")
    if "init" in fields and not fields.get("method"):
        raise UsageError(f"init in {where} needs method, the one to call.")
    if not 0 < fields.get("timeout", 1) <= 86400:
        raise UsageError(f"timeout in {where} must be above 0 and at most 86400 s.")
    for key in () if callable(fields.get("call")) else ("init", "kwargs"):
        try:
            json.dumps(fields.get(key))
        except TypeError:
            raise UsageError(f"{key} in {where} cannot hold dates or times.") from None


def _check_declarations(fields: dict[str, Any], case: Case, where: str) -> None:
    for key in ("reason", "known_failure"):
        check_reason(fields.get(key, ""), key, where)
    if not fields.get("known_failure", "given").strip():
        raise UsageError(f"known_failure in {where} needs to say why the case fails.")
    narrowed = "limits" if fields.get("limits") else "extremes = false"
    if fields.get("limits") or fields.get("extremes") is False:
        if not fields.get("reason", "").strip():
            raise UsageError(f"{narrowed} in {where} needs a reason.")
    known = dict.fromkeys(limits.keys(case), float)
    bounds = checked(fields.get("limits", {}), known, f"limits of {where}")
    if not all(map(math.isfinite, bounds.values())):
        raise UsageError(f"limits of {where} must be finite.")
    key = "expected" if fields.get("expected") else "fit"
    if fields.get(key):
        if not case.model:
            raise UsageError(
                f"{key} in {where}: this case has no model to explain with."
            )
        try:
            case.model.validate(tuple(fields.get("expected", ())), "fit" in fields)
        except UsageError as error:
            raise UsageError(f"{key} in {where}: {error}") from None
