"""Lists what in a module could be called on one sample. It runs in the host."""

import importlib
import inspect
from typing import Any

from .expressions import describe


def _needs(function: Any, bound: int = 0) -> int | None:
    """How many arguments a call must give; None if it can take none by position."""
    try:
        parameters = list(inspect.signature(function).parameters.values())[bound:]
    except (TypeError, ValueError):
        return None
    single = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    needed = sum(p.default is p.empty for p in single)
    return needed if needed or any(p.kind != p.KEYWORD_ONLY for p in single) else None


def _methods(kind: type) -> list[str]:
    """Static and class methods are helpers, unless the class has no others."""
    own, static = [], []
    for name in ("__call__", *(n for n in dir(kind) if not n.startswith("_"))):
        found = inspect.getattr_static(kind, name, None)
        if inspect.isfunction(found) and _needs(found, bound=1) in (0, 1):
            own.append(name)
        elif isinstance(found, (staticmethod, classmethod)):
            if _needs(getattr(kind, name)) in (0, 1):
                static.append(name)
    return own or static


def callables(name: str) -> dict[str, Any]:
    """The public functions and classes of a module, or why it cannot be imported.

    Each has the methods to try ("" for a function), or the reason why it has none.
    """
    try:
        module = importlib.import_module(name)
    except (Exception, SystemExit) as error:
        return {"problem": describe(error)}
    exported = getattr(module, "__all__", None)
    found = {}
    for key in exported or [key for key in vars(module) if not key.startswith("_")]:
        thing = getattr(module, key, None)
        home = getattr(thing, "__module__", None) or ""
        own = exported or home == name or home.startswith(f"{name}.")
        if not (own and callable(thing)) or inspect.isabstract(thing):
            continue
        if not inspect.isclass(thing):
            methods = [""] if _needs(thing) in (0, 1) else []
            found[key] = methods or "it does not take just one sample"
        elif _needs(thing):
            found[key] = "it cannot be made without arguments"
        elif not issubclass(thing, BaseException):
            found[key] = _methods(thing) or "no method takes just one sample"
    return {"found": found}
