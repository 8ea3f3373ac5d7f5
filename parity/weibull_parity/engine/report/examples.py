"""One comparison as a report shows it, with the lines that print its two numbers."""

import json
import math
import os
import shlex
from pathlib import Path
from typing import Any

from ..facts import Facts
from ..judge import Outcome
from ..ports import Port
from ..ports.runner import command_line
from ..samples import Array

_ON_A_LINE = 150  # values; R's console takes no more than 4,096 characters


def _listed(values: Array, missing: str) -> str:
    words = [missing if math.isnan(x) else repr(x) for x in values.ravel().tolist()]
    starts = range(0, len(words), _ON_A_LINE)
    return ",\n".join(", ".join(words[k : k + _ON_A_LINE]) for k in starts)


def _output(facts: Facts) -> int:
    outputs = facts.entry.case.outputs
    return outputs.index(facts.output) if facts.output in outputs else 0


def _python(facts: Facts, port: Port) -> str:
    entry, sample = facts.entry, facts.sample
    places = [os.path.relpath(f) for f in port.folders if f != Path.cwd().resolve()]
    if entry.command:
        line = (
            f"echo {shlex.quote(command_line(entry, sample))} | {entry.expression(())}"
        )
        folder = os.path.relpath(port.path.parent) if port.path else "."
        return line if folder == "." else f"(cd {shlex.quote(folder)} && {line})"
    given, derived = entry.case.arguments(sample), entry.case.python_for(sample)
    steps = ["import numpy as np"]
    for name, values in given.items():
        text = _listed(values, "np.nan") if name not in derived else ""
        literal = f"np.array([{text}])" if values.ndim else text
        steps.append(derived.get(name, f"{name} = {literal}"))
    steps += [f"import sys; sys.path[:0] = {json.dumps(places)}"] * bool(places)
    named = [f"{name}={name}" if name in facts.reply.named else name for name in given]
    shown = f"print({entry.expression(named, _output(facts))})"
    return "; ".join([*steps, *entry.imports, shown])


def _r(facts: Facts) -> str:
    case = facts.entry.case
    steps = [f"{k} <- c({_listed(x, 'NA')})" for k, x in facts.sample.inputs.items()]
    call = case.call.line(case.fields[_output(facts)], runnable=True)
    return "; ".join(["options(digits = 17)", *steps, call])


def example(outcome: Outcome, port: Port) -> dict[str, Any]:
    facts, sample = outcome.facts, outcome.facts.sample
    inputs = sample.plain()
    return {
        "case": facts.entry.id,
        "name": sample.name,
        "sample": list(sample.values),
        **({"inputs": inputs} if list(inputs) != ["x"] else {}),
        "output": facts.label,
        "verdict": outcome.verdict,
        "message": outcome.reason,
        "where": facts.reply.where,
        "port": facts.port,
        "r": facts.r,
        "r_is_modelled": facts.answer.modelled,
        "model": facts.of_port.predicted if facts.of_port else None,
        "lines": {"python": _python(facts, port), "r": _r(facts)},
    }
