"""A port as one Python expression, which can then be rewritten."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ..cases.port import Place, PortCase, Target


def as_an_expression(
    port_case: PortCase, inputs: Iterable[str], is_a_dict: bool
) -> PortCase:
    """`is_a_dict` says what the port returns. A command stays as it is."""
    if port_case.command:
        return port_case
    python, setup, call = port_case.python, port_case.setup, port_case.call
    if not python:
        name = local_name(call)
        if isinstance(call, str):
            name, setup = (
                call.replace(":", "."),
                f"{setup}\nimport {call.partition(':')[0]}",
            )
        python = call_source(port_case, name, list(port_case.input_order or inputs))
    picks = [pick_source(place.name, is_a_dict) for place in port_case.places]
    places = [
        Place(code=p.code or f"result{pick}")
        for p, pick in zip(port_case.places, picks)
    ]
    if len(places) == 1 and not port_case.places[0].code and python.endswith(")"):
        python, places = python + picks[0], [Place()]
    elif port_case.places == (Place(),):
        places = [Place()]
    return replace(port_case, python=python, setup=setup.strip(), places=tuple(places))


def local_name(function: Target) -> str:
    """What an expression calls a function of this process."""
    name = getattr(function, "__name__", "")
    return name if name.isidentifier() else "port"


def call_source(port_case: PortCase, name: str, arguments: list[str]) -> str:
    def keywords(given: Mapping[str, Any]) -> list[str]:
        return [f"{name}={value!r}" for name, value in given.items()]

    if port_case.method:
        name += f"({', '.join(keywords(port_case.init))}).{port_case.method}"
    return f"{name}({', '.join([*arguments, *keywords(port_case.kwargs)])})"


def pick_source(name: str, by_key: bool) -> str:
    if name.isdigit():
        return f"[{name}]"
    if name.startswith("["):
        return f"[{name[1:-1]!r}]"
    if name and by_key:
        return f"[{name!r}]"
    return f".{name}" if name else ""


def with_numpy(port_case: PortCase) -> PortCase:
    """A rewrite may use NumPy, which the user's code need not have imported."""
    codes = [port_case.python, *(place.code for place in port_case.places)]
    is_used = any(re.search(r"\bnp\.", code) for code in codes)
    if is_used and "numpy as np" not in port_case.setup + port_case.python:
        joint = "\n" if "\n" in port_case.python else "; "
        return replace(port_case, python=f"import numpy as np{joint}{port_case.python}")
    return port_case
