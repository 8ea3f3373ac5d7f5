"""A case that a port file defines: any R call, with its inputs and outputs."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..case import Case, RCall
from ..domains import SUPPORTS, Domain, Reach
from ..errors import UsageError, nearest
from ..inputs import Input, Inputs
from ..recipes import LARGEST_N
from ..tolerance import STANDARD, Tolerance
from .tables import Numbers, check_reason, checked

KEYS = {"r": dict, "domain": dict, "inputs": dict, "outputs": dict, "tolerance": dict}

_R = {"package": str, "call": str, "field": str, "source": str}
_DOMAIN = {"support": str, "min_n": int, "max_n": int, "ties": bool, "extremes": bool}
_INPUT = {**_DOMAIN, "like": str, "missing": bool, "between": Numbers}
_TOLERANCE = {"relative": float, "absolute": float, "reason": str}


def own_case(id: str, own: dict[str, Any], where: str, folder: Path) -> Case:
    if "inputs" in own and "domain" in own:
        raise UsageError(f"{where} has inputs, so the keys of domain go in each input.")
    domain: Reach = _domain(own.get("domain", {}), f"domain of {where}")
    if "inputs" in own:
        domain = _inputs(own["inputs"], f"inputs of {where}")
    call = _call(own["r"], list(own.get("inputs", "x")), f"r of {where}", folder)
    if "outputs" in own and (call.field or not own["outputs"]):
        raise UsageError(f"{where} needs at least one of outputs, and no field in r.")
    first = re.search(r"([\w.:]+)\(", call.code)
    function = first[1] if first else "R code"
    in_package = call.package and first and "::" not in function
    return Case(
        id=id,
        call=call,
        reference=f"{call.package}::{function}" if in_package else function,
        title=f"R's {function}" if first else "",
        domain=domain,
        tolerance=_tolerance(own.get("tolerance"), f"tolerance of {where}"),
        outputs=tuple(own.get("outputs", ())),
        r_is_final=True,
    )


def _call(table: Any, inputs: list[str], where: str, folder: Path) -> RCall:
    r = checked(table, _R, where)
    package, code = r.get("package", ""), r.get("call", "").strip()
    if not code:
        raise UsageError(f'{where} needs call, such as "mean(x)".')
    if not re.fullmatch(r"([A-Za-z][A-Za-z0-9.]*)?", package):
        raise UsageError(f"package in {where} is not the name of an R package.")
    if re.fullmatch(r"[\w.:]+", code) and code not in inputs:
        code += f"({', '.join(inputs)})"
    scripts = (folder / r["source"],) if "source" in r else ()
    if scripts and not scripts[0].is_file():
        raise UsageError(f"source in {where}: there is no file {scripts[0]}.")
    return RCall(code, r.get("field", ""), package, scripts)


def _domain(table: Any, where: str) -> Domain:
    domain = replace(Domain(extremes=False), **checked(table, _DOMAIN, where))
    if domain.support not in SUPPORTS:
        hint = nearest(domain.support, SUPPORTS)
        raise UsageError(f"unknown support {domain.support!r} in {where}. {hint}")
    largest = LARGEST_N if domain.max_n is None else min(domain.max_n, LARGEST_N)
    if not 2 <= domain.min_n <= largest:
        raise UsageError(
            f"min_n in {where} must lie between 2 and max_n ({LARGEST_N} at most)."
        )
    return domain


def _inputs(tables: dict[str, Any], where: str) -> Inputs:
    if not tables:
        raise UsageError(f"{where} needs at least one input.")
    found: list[Input] = []
    for name, table in tables.items():
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
            raise UsageError(f"{name!r} in {where} is not a name in both R and Python.")
        vectors = [one.name for one in found if not one.between]
        found.append(_input(name, table, vectors, f"{name} in {where}"))
    return Inputs(tuple(found))


def _input(name: str, table: Any, vectors: list[str], where: str) -> Input:
    keys = checked(table, _INPUT, where)
    if (ends := keys.pop("between", None)) is not None:
        if keys:
            raise UsageError(f"{where} is a scalar, so it takes only between.")
        if not (len(ends) == 2 and -(2**53) < ends[0] <= ends[1] < 2**53):
            raise UsageError(f"between of {where} must be [low, high], both finite.")
        return Input(name, between=(ends[0], ends[1]))
    like, missing = keys.pop("like", ""), keys.pop("missing", False)
    if like and like not in vectors:
        raise UsageError(f"like of {where} must name a vector that comes before it.")
    return Input(name, _domain(keys, where), like, missing)


def _tolerance(table: Any, where: str) -> Tolerance:
    if table is None:
        return STANDARD
    tolerance = Tolerance(**checked(table, _TOLERANCE, where))
    if not (0 <= tolerance.relative < 1 and 0 <= tolerance.absolute < math.inf):
        raise UsageError(
            f"{where}: relative must be in [0, 1), and absolute 0 or more."
        )
    if tolerance.is_loose and not tolerance.reason.strip():
        raise UsageError(f"{where} needs a reason, which the report shows.")
    check_reason(tolerance.reason, "reason", where)
    return tolerance
