"""One comparison as a report shows it, with the lines that print both results."""

import json
import os
import shlex
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ..cases.port import Place, Port, PortCase, Target
from ..judge.comparison import Comparison
from ..judge.rules import Outcome
from ..ports.command import command_line
from ..ports.expressions import on_one_line
from ..ports.source import call_source, local_name, pick_source
from ..values.plain_json import to_plain_json
from ..values.result import Result
from ..values.source import python_source, r_source
from .types import Example, Lines, Shown


def example(outcome: Outcome, port: Port) -> Example:
    comparison = outcome.comparison
    sample, account = comparison.sample, comparison.port_account
    found: Example = {
        "case": comparison.port_case.id,
        "name": sample.name,
        "sample": list(sample.values),
        "n": len(sample),
        "output": comparison.label,
        "verdict": outcome.verdict,
        "message": outcome.reason,
        "where": comparison.from_port.where,
        "port": comparison.port,
        "r": comparison.r,
        "r_is_modelled": comparison.from_r.modelled,
        "model": account.predicted if account else None,
        "lines": _lines(comparison, port),
    }
    if list(sample.inputs) != ["x"]:
        found["inputs"] = {
            k: to_plain_json(value) for k, value in sample.inputs.items()
        }
    if texts := comparison.difference.worst.texts:
        found["texts"] = list(texts)
    return found


def shown(comparison: Comparison, port: Port) -> Shown:
    found: Shown = {
        "sample": comparison.sample.name,
        "is_reference": comparison.sample.is_reference,
        "element": comparison.label,
        "port": comparison.port,
        "r": comparison.r,
        "port_error": comparison.from_port.crash or comparison.from_port.error,
        "lines": _lines(comparison, port),
    }
    if texts := comparison.difference.worst.texts:
        found["texts"] = list(texts)
    return found


def lines_with(changed: PortCase, comparison: Comparison, port: Port) -> Lines:
    """Those of a comparison, with the calls of a changed case."""
    outputs = changed.case.compared
    output = next((o for o in outputs if o.name == comparison.output.name), outputs[0])
    return _lines(replace(comparison, port_case=changed, output=output), port)


def _lines(comparison: Comparison, port: Port) -> Lines:
    return {"python": _python(comparison, port), "r": _r(comparison)}


def _r(comparison: Comparison) -> str:
    sample = comparison.sample
    steps = ["options(digits = 17)"]
    steps += (f"{name} <- {r_source(value)}" for name, value in sample.inputs.items())
    if comparison.from_r.random:
        steps.append(f"set.seed({sample.seed})")
    call = comparison.port_case.case.call
    return "; ".join([*steps, call.line(comparison.output, runnable=True)])


def _python(comparison: Comparison, port: Port) -> str:
    port_case, sample = comparison.port_case, comparison.sample
    if port_case.command:
        line = f"echo {shlex.quote(command_line(port_case, sample))} | "
        line += shlex.join(port_case.command)
        folder = _relative(port.path.parent) if port.path else "."
        return line if folder == "." else f"(cd {shlex.quote(folder)} && {line})"
    case = port_case.case
    given, derived = case.arguments(sample), case.python_for(sample)
    inputs = [derived.get(k) or f"{k} = {python_source(v)}" for k, v in given.items()]
    steps = ["import numpy as np"]
    if any("pd." in statement for statement in inputs):
        steps.append("import pandas as pd")
    if folders := [_relative(f) for f in port.folders if f != Path.cwd().resolve()]:
        steps.append(f"import sys; sys.path[:0] = {json.dumps(folders)}")
    place = port_case.places[case.compared.index(comparison.output)]
    steps += (line for line in _imports(port_case) if line not in steps[:2])
    if comparison.difference.size > 1:
        steps.append("np.set_printoptions(precision=17)")
        if "import pandas as pd" in steps:
            steps.append("pd.set_option('display.precision', 17)")
    if comparison.from_r.random:
        steps.append(f"import random; random.seed({sample.seed})")
        steps.append(f"np.random.seed({sample.seed})")
    said = comparison.from_port
    *before, printed = _statements(port_case, given, said, place)
    return "; ".join([*steps, *inputs, *before, f"print({printed})"])


def _relative(folder: Path) -> str:
    try:
        return os.path.relpath(folder)
    except ValueError:  # on another of Windows' drives
        return str(folder)


def port_call(port_case: PortCase, inputs: Iterable[str], said: Result) -> str:
    """The port's side of a case, for a reader."""
    if port_case.command:
        return shlex.join(port_case.command)
    place = port_case.places[0] if len(port_case.places) == 1 else Place()
    imports = _imports(port_case) if port_case.call else []
    return "; ".join([*imports, *_statements(port_case, inputs, said, place)])


def _imports(port_case: PortCase) -> list[str]:
    found = on_one_line(port_case.setup) if port_case.case.user_defined else []
    if target := _importable(port_case.call):
        found.append(f"import {target.partition(':')[0]}")
    return found


def _importable(target: Target) -> str:
    """As "module:name"; or nothing for a lambda or a function of the main script."""
    if isinstance(target, str):
        return target
    module, name = (getattr(target, key, "") for key in ("__module__", "__name__"))
    if module == "__main__" or getattr(sys.modules.get(module), name, 0) is not target:
        return ""
    return f"{module}:{name}"


def _statements(
    port_case: PortCase, inputs: Iterable[str], said: Result, place: Place
) -> list[str]:
    """The last one is the output's expression. `said` tells how the port was called."""
    steps = [f"{name} = {code}" for name, code in port_case.constants.items()]
    if port_case.python:
        *before, result = on_one_line(port_case.python)
        steps += before
    else:
        names = port_case.input_order or inputs
        result = call_source(
            port_case,
            _name_of(port_case.call),
            [f"{k}={k}" if k in said.named else k for k in names],
        )
    if place.code:
        return [*steps, f"result = {result}", *on_one_line(place.code)]
    if port_case.python and place.name:
        steps, result = [*steps, f"result = {result}"], "result"
    return [*steps, result + pick_source(place.name, said.is_a_dict)]


def _name_of(target: Target) -> str:
    return _importable(target).replace(":", ".") or local_name(target)
