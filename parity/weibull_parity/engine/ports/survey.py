"""Lists the ways to call what a module holds. It runs in the host."""

import functools
import importlib
import inspect
from typing import Any

import numpy as np

from .expressions import describe
from .rewrites import is_safe


def _parameters(function: Any, bound: int = 0) -> list[inspect.Parameter] | None:
    try:
        return list(inspect.signature(function).parameters.values())[bound:]
    except (TypeError, ValueError):
        return None


def _route(
    path: str, method: str, function: Any, bound: int = 0
) -> dict[str, Any] | None:
    """None if the function takes no data, or may touch files."""
    parameters = _parameters(function, bound)
    if not parameters or not is_safe(function) or "plot" in path + method:
        return None
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    takes_any_number = any(p.kind == p.VAR_POSITIONAL for p in parameters)
    ordered = [p for p in named if p.kind != p.KEYWORD_ONLY]
    if not (ordered or takes_any_number):
        return None
    return {
        "path": path,
        "method": method,
        "names": [p.name for p in named],
        "fewest": sum(p.default is p.empty for p in named),
        "most": 99 if takes_any_number else len(ordered),
    }


def _class_routes(name: str, kind: type) -> list[dict[str, Any] | None]:
    """`Kind().method(x)`, then `Kind(x)`, and `Kind.fit(x)`. Another static method is a
    helper, unless the class has nothing else."""
    made = _route(name, "", kind)
    needs_arguments = bool(made and made["fewest"])
    own, static = [], []
    for method in ("__call__", *(n for n in dir(kind) if not n.startswith("_"))):
        found = inspect.getattr_static(kind, method, None)
        if inspect.isfunction(found) and not needs_arguments:
            own.append(_route(name, method, found, bound=1))
        elif isinstance(found, (staticmethod, classmethod)):
            static.append(_route(f"{name}.{method}", "", getattr(kind, method)))
    fits = [
        route for route in static if route and "fit" in route["path"].partition(".")[2]
    ]
    if any(own):
        return [*own, *fits]
    return [made, *static]


def _routes(name: str, thing: Any) -> list[dict[str, Any] | None] | None:
    """None for what is no code, such as a constant."""
    if inspect.isclass(thing):
        is_usable = not (inspect.isabstract(thing) or issubclass(thing, BaseException))
        return _class_routes(name, thing) if is_usable else None
    if inspect.isroutine(thing) or isinstance(thing, (functools.partial, np.ufunc)):
        return [_route(name, "", thing)]
    if not (callable(thing) or inspect.ismodule(thing)) and callable(
        getattr(thing, "fit", 0)
    ):
        return [_route(f"{name}.fit", "", thing.fit)]
    return [_route(name, "", thing)] if hasattr(thing, "__wrapped__") else None


def callables(name: str) -> dict[str, Any]:
    """The routes of each public function and class, or why the import fails."""
    try:
        module = importlib.import_module(name)
    except (Exception, SystemExit) as error:
        return {"problem": describe(error)}
    exported = getattr(module, "__all__", None)
    found = {}
    for key in exported or [key for key in vars(module) if not key.startswith("_")]:
        thing = getattr(module, key, None)
        home = getattr(thing, "__module__", None) or ""
        is_its_own = exported or home == name or home.startswith(f"{name}.")
        if is_its_own and (routes := _routes(key, thing)) is not None:
            found[key] = list(filter(None, routes))
    return {"found": found}
