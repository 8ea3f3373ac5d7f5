"""Tightens the stopping rules of SciPy's solvers, for one call of a port."""

import ast
import inspect
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ..cases.port import PortCase

RULE = 1e-13

# The arguments that stop each solver.
_RULES = {
    "scipy.optimize": {
        **dict.fromkeys(("minimize", "minimize_scalar", "root", "newton"), ["tol"]),
        **dict.fromkeys(("brentq", "brenth", "bisect", "ridder"), ["xtol", "rtol"]),
        **dict.fromkeys(("root_scalar", "toms748"), ["xtol", "rtol"]),
        **dict.fromkeys(("fsolve", "fminbound"), ["xtol"]),
        **dict.fromkeys(("fmin", "least_squares", "leastsq"), ["xtol", "ftol"]),
    },
    "scipy.integrate": {"quad": ["epsabs", "epsrel"]},
}


def with_tight_solvers(port_case: PortCase, inputs: list[str]) -> PortCase | None:
    """None for a port that is not a Python function or expression."""
    if port_case.command or port_case.method:
        return None
    if callable(function := port_case.call):
        return replace(port_case, call=_tightly(function))
    if port_case.python:
        *statements, last = map(ast.unparse, ast.parse(port_case.python).body)
    else:
        arguments = ", ".join(port_case.input_order or inputs)
        statements = ["from pkgutil import resolve_name"]
        last = f"resolve_name({function!r})({arguments}, **{dict(port_case.kwargs)!r})"
    body = textwrap.indent("\n".join([*statements, f"_value = {last}"]), " ")
    lines = [f"from {__name__} import tightened", "with tightened(globals()):", body]
    return replace(port_case, python="\n".join([*lines, "_value"]), call="")


def _tightly(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any, **keywords: Any) -> Any:
        with tightened(getattr(function, "__globals__", {})):
            return function(*arguments, **keywords)

    return call


@contextmanager
def tightened(names: dict[str, Any]) -> Iterator[None]:
    """Among these names, and in every module that has imported a solver."""
    modules = (m for m in list(sys.modules.values()) if inspect.ismodule(m))
    places = [names, *map(vars, modules)]
    replaced = []
    for package, solvers in _RULES.items():
        for name, rules in solvers.items():
            if solver := getattr(sys.modules.get(package), name, None):
                holders = (place for place in places if place.get(name) is solver)
                replaced += [(place, name, solver, rules) for place in holders]
    try:
        for place, name, solver, rules in replaced:
            place[name] = _tight(solver, rules)
        yield
    finally:
        for place, name, solver, _ in replaced:
            place[name] = solver


def _tight(solver: Callable[..., Any], rules: list[str]) -> Callable[..., Any]:
    def solve(*arguments: Any, **keywords: Any) -> Any:
        if options := keywords.get("options"):  # whose rules would win over `tol`
            kept = {key: value for key, value in options.items() if "tol" not in key}
            keywords["options"] = kept
        return solver(*arguments, **{**keywords, **dict.fromkeys(rules, RULE)})

    return solve
