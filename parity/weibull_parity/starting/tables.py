"""The table of a case, from an export's example and a Python function."""

import keyword
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..engine.values.from_python import from_python
from ..engine.values.plain_json import to_plain_json
from ..engine.values.rows import take_rows
from ..engine.values.source import python_source, r_source
from ..engine.values.value import Opaque, row_count, size_of
from . import probes
from .behaviour import Match
from .harvest import Argument, Call
from .modules import Route

Keys = dict[str, Any]

_LONGEST_LITERAL = 40  # elements
_LONGEST_CODE = 400  # characters


def bare(name: str) -> str:
    """Without case or punctuation: one spelling for ad.test, ad_test and adTest."""
    return re.sub(r"[^a-z0-9]", "", name.lower())


def _input_name(argument: Argument, place: int, route: Route) -> str:
    name = (
        re.sub(r"\W", "_", argument.name, flags=re.ASCII).strip("_") or f"x{place + 1}"
    )
    is_taken = keyword.iskeyword(name) or name in (
        "result",
        route.module.rpartition(".")[2],
    )
    return f"{name}_" if is_taken else name


def _r_call(call: Call, arguments: Sequence[str]) -> str:
    return f"{call.package}::{call.export}({', '.join(arguments)})"


def sources(argument: Argument) -> Iterator[Keys]:
    """Ways to write an example as an input, from the most readable."""
    code, plain = r_source(argument.value), to_plain_json(argument.value)
    is_short = (
        size_of(argument.value) <= _LONGEST_LITERAL
        and len(code) < len(argument.code) + 200
    )
    is_literal = r_source(from_python(plain)) == code and not re.search(
        "NA|NaN|Inf", code
    )
    if (
        is_literal
        and is_short
        and (
            ";" in argument.code
            or argument.code.startswith("c(")
            or row_count(argument.value) is None
        )
    ):
        yield {"value": plain}
    if len(argument.code) <= max(_LONGEST_CODE, len(code)):
        yield {"r": argument.code}
    yield {"r": code}


def _first_rows(argument: Argument, count: int) -> Argument:
    value = take_rows(argument.value, np.arange(count))
    return Argument(argument.name, r_source(value), value)


def by_behaviour(match: Match) -> tuple[Keys, dict[str, Argument]]:
    """The two calls, and the example's argument for each input."""
    call, form = match.behaviour.call, match.behaviour.form
    data, model = call.data[: form.inputs], {}
    if form is probes.PAIRS and len({row_count(one.value) for one in data}) > 1:
        data = [_first_rows(one, min(size_of(a.value) for a in data)) for one in data]
    if form is probes.MODEL:
        data, model = data[1:], probes.group_model(data)
    inputs = {_input_name(one, k, match.route): one for k, one in enumerate(data)}
    in_r = form.r.format(*inputs, **model) or ", ".join(inputs)
    keys = {
        "r": _r_call(call, [in_r, *match.behaviour.options]),
        "python": match.route.source(form.python.format(*inputs, **model)),
    }
    return keys, inputs


def by_name(route: Route, call: Call) -> tuple[Keys, dict[str, Argument]] | None:
    """An argument goes to the Python parameter of its name; or else, if it is among the
    first, by position. An option that Python lacks is left out. None for other data."""
    parameters = {bare(name): name for name in route.names}
    in_r: list[str] = []
    ordered: list[str] = []
    named: list[str] = []
    inputs = {}
    for place, argument in enumerate(call.arguments):
        parameter = parameters.get(bare(argument.name))
        is_next = place == len(ordered) < route.most
        by_position = is_next and (
            not parameter or route.names[place:][:1] == [parameter]
        )
        if argument.is_an_option or isinstance(argument.value, Opaque):
            r, python = r_source(argument.value), python_source(argument.value)
            by_position = by_position and bool(parameter or not argument.is_an_option)
        else:
            r = python = _input_name(argument, place, route)
        if not (by_position or parameter):
            if argument.is_an_option:
                continue
            return None
        if r == python and not argument.is_an_option:
            inputs[r] = argument
        if by_position:
            ordered.append(python)
        else:
            named.append(f"{parameter}={python}")
        in_r.append(f"{argument.name} = {r}" if argument.name and place else r)
    if not inputs or len(ordered) + len(named) < route.fewest:
        return None
    keys = {
        "r": _r_call(call, in_r),
        "python": route.source(", ".join(ordered + named)),
    }
    return keys, inputs
