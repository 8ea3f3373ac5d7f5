"""The lines that turn two calls into a case of a port file."""

import re
from typing import Any

from ..engine.cases.port import PortCase
from ..engine.generate.inputs import Example
from ..engine.report.offers import lines_for, toml
from ..engine.values.from_python import from_python
from ..engine.values.plain_json import to_plain_json
from ..engine.values.source import r_source
from .inputs import TABLE, Given


def case_lines(port_case: PortCase, given: Given, more: dict[str, Any]) -> str:
    """`more` has the keys that the diagnosis offers."""
    r, python = port_case.case.call.code, port_case.python
    if any(re.search(rf"\b{name}\b", r) for name in given.columns):
        r = (
            f"with({TABLE}, {{ {r} }})"
            if re.search("[;\n]", r)
            else f"with({TABLE}, {r})"
        )
    for name in reversed(given.columns):
        if re.search(rf"""(?<![\w."'])\b{name}\b""", python):
            python = f"{name} = {TABLE}[{name!r}].to_numpy()\n{python}"
    keys: dict[str, Any] = {"setup": port_case.setup} if port_case.setup else {}
    for example in given.examples or (Example("unused", from_python(0), vary=False),):
        keys[f"inputs.{example.name}"] = _source(example, given)
    keys |= {"r": r, "python": python}
    if port_case.case.outputs:
        pairs = zip(port_case.case.outputs, port_case.places)
        keys["outputs"] = {
            o.name: {"r": o.code, "python": place.code} for o, place in pairs
        }
    return lines_for(port_case, {**keys, **more})


def _source(example: Example, given: Given) -> dict[str, Any]:
    if example.code:
        return {"r": example.code}
    if example.name == TABLE and given.file:
        return {"file": given.file.as_posix()}
    plain, code = to_plain_json(example.value), r_source(example.value)
    is_lossless = r_source(from_python(plain)) == code and "null" not in toml(plain)
    return {"value": plain} if is_lossless and "inf" not in toml(plain) else {"r": code}
