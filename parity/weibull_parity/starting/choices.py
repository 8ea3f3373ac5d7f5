"""Turns an option that both sides have into `choices`, with each side's spelling."""

import ast
import re
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

from ..engine.cases.port import PortCase
from ..engine.cases.sample import Sample
from ..engine.diagnose.variants import PYTHON, R, Bench, Variant
from ..engine.gate import Gate
from ..engine.values.result import Result

_MOST_VALUES = 12  # of one option

Options = dict[
    str, dict[str, Variant]
]  # by the option's name, then by its value's code


def with_choices(
    keys: dict[str, Any], gate: Gate, port_case: PortCase, samples: Sequence[Sample]
) -> dict[str, Any]:
    """For the option with the most values that have a counterpart, found by their
    numbers. The keys stay as they are if there is none."""
    with closing(gate.sides(port_case)) as sides:
        bench = Bench(sides, samples, Result())
        agreeing = {
            place for place, gap in bench.gaps(bench.original).items() if not gap
        }
        if not agreeing:
            return keys
        in_r, in_python = (_options(bench, side) for side in (R, PYTHON))

        def agree(r: Variant, python: Variant) -> bool:
            both = Variant(replace(python.port_case, case=r.port_case.case))
            return all(bench.gaps(both).get(place) == 0 for place in agreeing)

        found = [
            (_counterparts(r_values, values, agree, bench.original), r_name, name)
            for r_name, r_values in in_r.items()
            for name, values in in_python.items()
        ]
    pairs, r_name, name = max(found, key=lambda one: len(one[0]), default=({}, "", ""))
    variable = re.sub(r"\W", "_", r_name)
    if len(pairs) < 2 or variable in keys["inputs"]:
        return keys
    r_value, value = next(iter(pairs.items()))
    r, python = in_r[r_name][r_value].r, in_python[name][value].port_case.python
    written = f"{r_name} = {r_value}", f"{name}={value}"
    if r.count(written[0]) != 1 or python.count(written[1]) != 1:
        return keys
    return {
        **keys,
        "inputs": {
            **keys["inputs"],
            variable: {"choices": [_choice(*p) for p in pairs.items()]},
        },
        "r": r.replace(written[0], f"{r_name} = {variable}"),
        "python": python.replace(written[1], f"{name}={variable}"),
    }


def _options(bench: Bench, side: str) -> Options:
    """With the value that the call has now, which is another one of a changed call."""

    def of(variant: Variant) -> Options:
        found: Options = {}
        for other in bench.rewrites(variant, side):
            change = other.changes[-1]
            if parts := re.fullmatch(r"`([\w.]+) ?= ?([^`]+)`", change.label):
                if change.kind == "option" and parts[2] not in ("NULL", "None"):
                    found.setdefault(parts[1], {})[parts[2]] = other
        return found

    options, as_it_is = {}, bench.gaps(bench.original)
    for name, values in of(bench.original).items():
        changing = [v for v in values.values() if bench.gaps(v) not in ({}, as_it_is)]
        if changing:
            every = {**of(changing[0]).get(name, {}), **values}
            usable = [pair for pair in every.items() if bench.gaps(pair[1])]
            options[name] = dict(usable[:_MOST_VALUES])
    return options


def _counterparts(
    r_values: dict[str, Variant],
    values: dict[str, Variant],
    agree: Any,
    original: Variant,
) -> dict[str, str]:
    """Python's value for each of R's. One of the pairs must be the present one."""
    pairs: dict[str, str] = {}
    for r_value, r in r_values.items():
        free = (v for v in values if v not in pairs.values() and agree(r, values[v]))
        if value := next(free, None):
            pairs[r_value] = value
    present = [r_value for r_value in pairs if agree(r_values[r_value], original)]
    return pairs if 0 < len(present) < len(pairs) else {}


def _choice(r: str, python: str) -> Any:
    value = ast.literal_eval(python)
    with suppress(ValueError, SyntaxError):
        r_value = ast.literal_eval({"TRUE": "True", "FALSE": "False"}.get(r, r))
        is_the_same = repr(r_value) == repr(value)
        return value if is_the_same else {"r_value": r_value, "python_value": value}
    return {"r": r, "python_value": value}
