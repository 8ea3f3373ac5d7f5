"""Calls a Python port on one sample, in whichever process it lives."""

import importlib
import inspect
import math
import reprlib
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from ..samples import Array

Fields = dict[str, Any]  # of a Reply


class NotANumber(Exception):
    """What the port returned cannot be compared. The message says what it was."""


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"[:1000]


def find(target: Any) -> Any:
    """The object that "module:name" names. Anything else is itself."""
    if not isinstance(target, str):
        return target
    module, _, name = target.partition(":")
    return reduce(getattr, name.split("."), importlib.import_module(module))


def pick(result: Any, name: str) -> Any:
    """An attribute; or, in brackets or as a number, a key or a position."""
    if name.isdigit():
        return result[int(name)]
    if name.startswith("["):
        return result[name[1:-1]]
    if name and isinstance(result, dict):
        return result[name]
    return reduce(getattr, name.split("."), result) if name else result


def numeric(value: Any, scalar: bool) -> Any:
    """A float; or, unless a `scalar` is needed, a list or a matrix of floats."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, Real) and not (scalar and isinstance(value, bool)):
        return float(value)
    if not scalar and value is not None and not hasattr(value, "_fields"):
        try:
            array = np.asarray(value)
            if array.dtype.kind in "fiubO" and array.ndim <= 2:
                masked = np.ma.getmaskarray(value) if np.ma.isMA(value) else False
                return np.where(masked, np.nan, array.astype(float)).tolist()
        except (TypeError, ValueError):
            pass
    shown = f"{reprlib.repr(value)} ({type(value).__name__})"
    hint = "; `result` can pick a part" * isinstance(value, (tuple, dict))
    raise NotANumber(f"returned {shown}, which is not a number{hint}")


@dataclass
class Call:
    """The fields of an `Entry` that say how to call it, and two of its case."""

    call: Any
    init: Mapping[str, Any]
    method: str
    kwargs: Mapping[str, Any]
    results: Sequence[str]
    fit: Any
    takes_rows: bool
    by_name: Sequence[str]
    scalar: bool

    def load(self) -> Fields:
        """Nothing, or the failure."""
        try:
            self._target, self._fit = find(self.call), self.fit and find(self.fit)
            self._function: Callable[..., Any] = self._target
            if self.method:
                self._function = getattr(self._target(**self.init), self.method)
            elif inspect.isclass(self._target) and not any(self.results):
                raise TypeError("it is a class, so the port file must give its method")
        except (Exception, SystemExit) as error:
            failure = f"could not be loaded: {describe(error)}"
            flags = {"fatal": True, "unstarted": True}
            return {"failure": failure, "where": self._where(error), **flags}
        return {}

    @cached_property
    def _defaults(self) -> dict[str, Any]:
        try:
            parameters = inspect.signature(self._function).parameters
        except (TypeError, ValueError):
            return {}
        return {name: parameter.default for name, parameter in parameters.items()}

    def switches(self) -> list[tuple[str, Any]]:
        """The other value of each boolean argument, and of `ddof`."""
        found: list[tuple[str, Any]] = []
        for name, value in {**self._defaults, **self.kwargs}.items():
            if isinstance(value, bool):
                found.append((name, not value))
            elif name == "ddof":
                found += [(name, other) for other in (0, 1) if other != value]
        return found

    def each(self, samples: Sequence[Mapping[str, Array]]) -> Iterator[list[Fields]]:
        """The replies in order, as they become known: for rows, all at once. A row
        that fails is asked again alone."""
        if not (self.takes_rows and samples):
            yield from ([self(inputs)] for inputs in samples)
            return
        groups: dict[Any, list[int]] = {}
        for place, inputs in enumerate(samples):
            groups.setdefault((inputs["x"].shape, inputs["x"].dtype), []).append(place)
        known: dict[int, Fields] = {}
        for group in (group for group in groups.values() if len(group) > 1):
            with suppress(Exception):
                rows = np.array([samples[k]["x"] for k in group])
                result = pick(self._function(rows, **self.kwargs), *self.results)
                for k, x in zip(group, result):
                    known[k] = {} if math.isnan(x) else {"values": [float(x)]}
        yield [known.get(k) or self(inputs) for k, inputs in enumerate(samples)]

    def __call__(self, inputs: Mapping[str, Array]) -> Fields:
        given = {k: a.copy() if a.ndim else a.item() for k, a in inputs.items()}
        try:
            reply = self._answer(given)
        except NotANumber as error:
            reply = {"failure": str(error)}
        except SystemExit as error:
            return {"failure": f"exited, by SystemExit({error.code!r})", "fatal": True}
        except Exception as error:
            kind = "refusal" if isinstance(error, ValueError) else "failure"
            reply = {kind: f"raised {describe(error)}", "where": self._where(error)}
        if any(a.ndim and a.tobytes() != given[k].tobytes() for k, a in inputs.items()):
            reply.setdefault("failure", "changed its input")
        return reply

    def _answer(self, given: dict[str, Any]) -> Fields:
        named = {k: given[k] for k in self.by_name if k in self._defaults}
        ordered = [value for name, value in given.items() if name not in named]
        reply: Fields = {"named": list(named)} if named else {}
        if self._fit:
            reply["fit"] = numeric(tuple(self._fit(ordered[0].copy())), False)
        result = self._function(*ordered, **named, **self.kwargs)
        values = [numeric(pick(result, name), self.scalar) for name in self.results]
        return {**reply, "values": values}

    def _where(self, error: BaseException) -> str:
        """The last line of the port's own package that the exception passed."""
        if isinstance(error, SyntaxError) and error.filename:
            return f"{Path(error.filename).name}, line {error.lineno}"
        module = self.call if isinstance(self.call, str) else ""
        module = getattr(self.call, "__module__", None) or module.partition(":")[0]
        frames = [
            (frame.f_globals.get("__name__", ""), frame.f_code.co_filename, line)
            for frame, line in traceback.walk_tb(error.__traceback__)
        ]
        own = [f for f in frames if f[0].split(".")[0] == module.split(".")[0]]
        others = [f for f in frames if not f[0].startswith((__name__, "importlib"))]
        if not (own or others):
            return ""
        _, file, line = (own or others)[-1]
        return f"{_as_imported(file, *sys.path)}, line {line}"


@cache
def _as_imported(file: str, *folders: str) -> str:
    roots = [
        folder for folder in folders if folder and Path(file).is_relative_to(folder)
    ]
    return str(Path(file).relative_to(max(roots, key=len))) if roots else file
