"""The process in which a Python port runs, so that it can hang or exit safely."""

import base64
import importlib
import inspect
import os
import reprlib
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import partial, reduce
from numbers import Real
from typing import Any

import numpy as np

from ..serve import serve


def _describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"[:1000]


def _load(request: dict[str, Any]) -> Callable[..., Any]:
    for folder in request["folders"][::-1]:
        if folder not in sys.path:
            sys.path.insert(0, folder)
    module, _, name = request["call"].partition(":")
    target: Any = reduce(getattr, name.split("."), importlib.import_module(module))
    if request["method"]:
        target = getattr(target(**request["init"]), request["method"])
    elif inspect.isclass(target) and not request["result"]:
        raise TypeError(f"{name} is a class, so the port file must give its method")
    return partial(target, **request["kwargs"])


def _call(function: Callable[..., Any], x: Any, *null_samples: Any) -> Any:
    if null_samples and "null_samples" in inspect.signature(function).parameters:
        return function(x, null_samples=null_samples[0])
    return function(x, *null_samples)


def _pick(result: Any, name: str) -> Any:
    """An attribute; or, in brackets or as a number, a key or a position."""
    if name.isdigit():
        return result[int(name)]
    return result[name[1:-1]] if name.startswith("[") else getattr(result, name)


def _reply(function: Callable[..., Any], inputs: list[Any], field: str) -> dict:
    copies = [array.copy() for array in inputs]
    reply: dict[str, Any]
    try:
        value = _call(function, *copies)
        value = _pick(value, field) if field else value
    except ValueError as error:
        reply = {"refusal": f"raised {_describe(error)}"}
    except SystemExit as error:
        return {"failure": f"exited, by SystemExit({error.code!r})", "fatal": True}
    except BaseException as error:
        reply = {"failure": f"raised {_describe(error)}"}
    else:
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value[()]
        if isinstance(value, Real) and not isinstance(value, bool):
            reply = {"value": float(value)}
        else:
            shown = f"{reprlib.repr(value)} ({type(value).__name__})"
            hint = "; `result` can pick a part" * isinstance(value, tuple)
            reply = {"failure": f"returned {shown}, which is not a number{hint}"}
    if any(a.tobytes() != b.tobytes() for a, b in zip(inputs, copies)):
        return {"failure": "changed its input"}
    return reply


def handle(request: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """A reply once the port has loaded, then one for each sample."""
    warnings.simplefilter("ignore")
    with tempfile.TemporaryFile() as printed:
        try:
            function = _load(request)
        except BaseException as error:
            yield {"failure": f"could not be loaded: {_describe(error)}", "fatal": True}
            return
        sys.stdout.flush()
        os.dup2(printed.fileno(), 1)
        yield {}
        for packed in request["inputs"]:
            x, *nulls = (np.frombuffer(base64.b64decode(text)) for text in packed)
            rows = [values.reshape(request["null_rows"], -1) for values in nulls]
            reply = _reply(function, [x, *rows], request["result"])
            sys.stdout.flush()
            if os.fstat(1).st_size:
                printed.seek(0)
                text = printed.read(200).decode(errors="replace").strip()
                reply = {
                    "failure": f"printed to standard output: {text!r}",
                    "fatal": True,
                }
            yield reply


if __name__ == "__main__":
    serve(handle)
