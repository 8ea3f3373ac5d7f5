"""A case that a port file defines: any R call, with its inputs and outputs."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from ..errors import UsageError, nearest
from ..files import read_script
from ..values.tolerance import STANDARD, Tolerance
from ..values.up_to import UP_TO
from . import input_keys
from .case import Case, Output, RCall
from .input_keys import Choice
from .keys import FLAG, NUMBER, PLACE, STRING, STRING_OR_TABLE, TABLE
from .keys import check_expression, check_reason, checked, known_failure
from .port import Place, PortCase

KEYS = {
    "r": STRING_OR_TABLE,
    "domain": TABLE,
    "inputs": TABLE,
    "outputs": TABLE,
    "tolerance": TABLE,
    "up_to": STRING,
    "degenerate": FLAG,
    "errors": FLAG,
    "warnings": FLAG,
}

MOST_COMBINATIONS = 500  # of choices

_R_KEYS = {"package": STRING, "call": STRING, "field": STRING, "source": STRING}
_OUTPUT_KEYS = {
    "r": STRING,
    "python": STRING,
    "result": PLACE,
    "tolerance": TABLE,
    "up_to": STRING,
    "known_failure": STRING_OR_TABLE,
    "reason": STRING,
}
_TOLERANCE_KEYS = {"relative": NUMBER, "absolute": NUMBER, "reason": STRING}


def case_of(id: str, keys: dict[str, Any], where: str, folder: Path) -> Case:
    domain = input_keys.space_of(keys, where, folder)
    call = _call(keys["r"], list(keys.get("inputs", "x")), f"r of {where}", folder)
    if "outputs" in keys and (call.field or not keys["outputs"]):
        raise UsageError(f"{where} needs at least one of outputs, and no field in r.")
    if "outputs" in keys and "result" in keys:
        raise UsageError(f"{where} has outputs, so it needs no result.")
    up_to = _up_to(keys, where)
    outputs = tuple(
        _output(name, table, keys, where) for name, table in _output_tables(keys, where)
    )
    if up_to and not outputs:
        outputs = (Output(field=call.field, up_to=up_to),)
    first = re.search(r"([\w.:]+)\(", call.code)
    function = first[1] if first else "R code"
    is_in_package = call.package and first and "::" not in function
    return Case(
        id=id,
        call=call,
        reference=f"{call.package}::{function}" if is_in_package else function,
        title=f"R's {function}" if first else "",
        domain=domain,
        tolerance=_tolerance(keys.get("tolerance", {}), keys.get("reason", ""), where),
        outputs=outputs,
        user_defined=True,
    )


def completed(port_case: PortCase, where: str) -> list[PortCase]:
    """With the port's side of each output, and once for each combination of choices."""
    keys = port_case.keys
    places, known = [], dict(port_case.known_failures)
    for name, table in _output_tables(keys, where):
        output = f"output {name!r} of {where}"
        if "python" in table and "result" in table:
            raise UsageError(f"{output} needs python or result, and not both.")
        code = table.get("python", "").strip()
        check_expression(code, "python", output)
        places.append(
            Place(code=code) if code else Place(str(table.get("result", name)))
        )
        if "known_failure" in table:
            known[name] = known_failure(table["known_failure"], output)
    whole = tuple(places) or (Place(str(keys.get("result", ""))),)
    port_case = replace(port_case, places=whole, known_failures=known)
    choices = input_keys.choices_of(keys, where)
    if not choices:
        return [port_case]
    if (count := math.prod(map(len, choices))) > MOST_COMBINATIONS:
        raise UsageError(
            f"{where} has {count:,} combinations of choices, and the most is "
            f"{MOST_COMBINATIONS}. Split it into several cases."
        )
    return [_with_choices(port_case, chosen) for chosen in product(*choices)]


def _with_choices(port_case: PortCase, chosen: tuple[Choice, ...]) -> PortCase:
    case = port_case.case
    labels = ",".join(f"{choice.name}={choice.label}" for choice in chosen)
    constants = tuple(f"{choice.name} <- {choice.r}" for choice in chosen)
    call = replace(case.call, constants=constants)
    known = {k: replace(v, is_shared=True) for k, v in port_case.known_failures.items()}
    for choice in chosen:
        if choice.known_failure:
            known[""] = choice.known_failure
    return replace(
        port_case,
        case=replace(case, id=f"{case.id}/{labels}", call=call),
        table_id=case.id,
        constants={choice.name: choice.python for choice in chosen},
        input_order=tuple(port_case.keys["inputs"]),
        known_failures=known,
    )


def _call(given: Any, inputs: list[str], where: str, folder: Path) -> RCall:
    r = checked({"call": given} if isinstance(given, str) else given, _R_KEYS, where)
    package, code = r.get("package", ""), r.get("call", "").strip()
    if not code:
        raise UsageError(f'{where} needs call, such as "mean(x)".')
    if not re.fullmatch(r"([A-Za-z][A-Za-z0-9.]*)?", package):
        raise UsageError(f"package in {where} is not the name of an R package.")
    if re.fullmatch(r"[A-Za-z.][\w.:]*", code) and code not in inputs:
        code += f"({', '.join(inputs)})"
    if "source" not in r:
        return RCall(code, r.get("field", ""), package)
    if not (script := folder / r["source"]).is_file():
        raise UsageError(f"source in {where}: there is no file {script}.")
    read_script(script)
    return RCall(code, r.get("field", ""), package, (script,))


def _output_tables(keys: Mapping[str, Any], where: str) -> list[tuple[str, Any]]:
    """A string or a position is short for the table with that `result`."""
    tables = []
    for name, given in keys.get("outputs", {}).items():
        if PLACE.accepts(given):
            given = {"result": given}
        elif not TABLE.accepts(given):
            raise UsageError(
                f"{name} in outputs of {where} must be a string, a position or a table."
            )
        tables.append(
            (name, checked(given, _OUTPUT_KEYS, f"output {name!r} of {where}"))
        )
    return tables


def _output(
    name: str, table: dict[str, Any], keys: dict[str, Any], case: str
) -> Output:
    where = f"output {name!r} of {case}"
    reason = table.get("reason", keys.get("reason", ""))
    tolerance = None
    if "tolerance" in table:
        tolerance = _tolerance(table["tolerance"], reason, where)
    up_to = _up_to(table, where) or _up_to(keys, case)
    code = table.get("r", "").strip()
    return Output(name, "" if code else name, code, tolerance, up_to)


def _up_to(table: Mapping[str, Any], where: str) -> str:
    freedom = table.get("up_to", "")
    if freedom and freedom not in UP_TO:
        hint = nearest(freedom, UP_TO)
        raise UsageError(f"unknown up_to {freedom!r} in {where}. {hint}")
    return freedom


def _tolerance(table: Any, reason_beside: str, owner: str) -> Tolerance:
    where = f"tolerance of {owner}"
    given = checked(table, _TOLERANCE_KEYS, where)
    tolerance = replace(STANDARD, follows_noise="absolute" not in given, **given)
    if not (0 <= tolerance.relative < 1 and 0 <= tolerance.absolute < math.inf):
        raise UsageError(
            f"{where}: relative must be in [0, 1), and absolute 0 or more."
        )
    if tolerance.is_loose and not tolerance.reason.strip():
        if not reason_beside.strip():
            raise UsageError(f"{where} needs a reason, which the report shows.")
        tolerance = replace(tolerance, reason=reason_beside)
    check_reason(tolerance.reason, "reason", where)
    return tolerance
