"""Calls a Python port on one sample, in whichever process it lives."""

import importlib
import inspect
import math
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property, reduce
from pathlib import Path
from typing import Any

import numpy as np

from ..cases.port import Place, PortCase
from ..values.codec import encode_each
from ..values.result import Result
from ..values.to_python import to_python
from ..values.value import Value, number
from .expressions import FILE, Expression, describe, set_up
from .fields import fields_of
from .outputs import Outputs, Unusable, pick
from .rewrites import rewrites
from .source import local_name

Arguments = Mapping[str, Value]


def find(target: Any) -> Any:
    """The object that "module:name" names. Anything else is itself."""
    if not isinstance(target, str):
        return target
    module, _, name = target.partition(":")
    return reduce(getattr, name.split("."), importlib.import_module(module))


@dataclass
class Call:
    """What the host must know of a `PortCase`, whose fields these are."""

    call: Any
    init: Mapping[str, Any]
    method: str
    kwargs: Mapping[str, Any]
    python: str
    setup: str
    places: Sequence[Sequence[str]]
    constants: Mapping[str, str]
    input_order: Sequence[str]
    fit: Any
    takes_rows: bool
    warnings: bool
    heading: str
    by_name: Sequence[str]  # of the case
    one_number: bool  # the case has a model

    @classmethod
    def of(cls, port_case: PortCase) -> "Call":
        own: dict[str, Any] = {
            "by_name": port_case.case.by_name,
            "one_number": bool(port_case.case.model),
        }
        shared = (name for name in cls.__annotations__ if name not in own)
        return cls(**own, **{name: getattr(port_case, name) for name in shared})

    def load(self, inputs: Sequence[str]) -> Result | None:
        """Nothing, or the failure. A slip in the port file raises `UsageError`."""
        self._load_expressions(inputs)
        if self.python:
            return None
        try:
            target, self._fit = find(self.call), self.fit and find(self.fit)
            self._function: Callable[..., Any] = target
            if self.method:
                self._function = getattr(target(**self.init), self.method)
            elif inspect.isclass(target) and not any(map(any, self.places)):
                raise TypeError("it is a class, so the port file must give its method")
        except (Exception, SystemExit) as error:
            crash = f"could not be loaded: {describe(error)}"
            return Result(crash=crash, where=self._where(error), unstarted=True)
        return None

    def _load_expressions(self, inputs: Sequence[str]) -> None:
        places = [Place(*place) for place in self.places]
        self._outputs = Outputs(places, self.one_number)
        has_code = self.python or self.constants or any(p.code for p in places)
        self._names = set_up(self.setup if has_code else "", self.heading)
        if self.python and callable(self.call):
            self._names[local_name(self.call)] = self.call
        given = {*inputs, *self.constants}
        for name, code in self.constants.items():
            key = f"a choice of {name} in {self.heading}"
            Expression(code).check_names(self._names, (), key)
        if self.python:
            self._expression = Expression(self.python)
            self._expression.check_names(
                self._names, given, f"python in {self.heading}"
            )
            given |= self._expression.defines
        self._outputs.check_names(self._names, given, self.heading)

    @cached_property
    def _defaults(self) -> dict[str, Any]:
        try:
            parameters = inspect.signature(self._function).parameters
        except (TypeError, ValueError, AttributeError):
            return {}
        return {name: parameter.default for name, parameter in parameters.items()}

    def look(self, what: str, arguments: Arguments) -> Any:
        """The "rewrites" of its expression, or the encoded "fields" of its result."""
        self.load(list(arguments))
        given = self._with_constants({k: to_python(v) for k, v in arguments.items()})
        names, returned = {**self._names, **given}, None
        with warnings.catch_warnings(action="ignore"):
            with suppress(Exception):  # a rewrite may be what ends an exception
                returned = self._expression(names)
            if what == "fields":
                return encode_each(fields_of(returned) or _whole(returned))
            return rewrites(self.python, names, given)

    def on_rows(self, samples: Sequence[Arguments]) -> list[Result]:
        """Samples of one size go in together. A row that fails is asked again alone."""
        rows = [to_python(sample["x"]) for sample in samples]
        groups: dict[Any, list[int]] = {}
        for place, row in enumerate(rows):
            groups.setdefault((row.shape, row.dtype), []).append(place)
        known: dict[int, Result] = {}
        for group in (group for group in groups.values() if len(group) > 1):
            with suppress(Exception), warnings.catch_warnings(action="ignore"):
                returned = self._function(
                    np.array([rows[k] for k in group]), **self.kwargs
                )
                for place, x in zip(group, pick(returned, self.places[0][0])):
                    if not math.isnan(x):
                        known[place] = Result((number(x),))
        return [known.get(k) or self(sample) for k, sample in enumerate(samples)]

    def __call__(self, arguments: Arguments) -> Result:
        given = {name: to_python(value) for name, value in arguments.items()}
        arrays = {k: x.tobytes() for k, x in given.items() if isinstance(x, np.ndarray)}
        start = time.perf_counter()
        action: Any = "always" if self.warnings else "ignore"
        with warnings.catch_warnings(record=True, action=action) as caught:
            result = self._guarded(given)
        said = tuple(dict.fromkeys(str(warning.message) for warning in caught or ()))
        if not result.error or result.refused:
            if any(given[name].tobytes() != before for name, before in arrays.items()):
                result = Result(error="changed its input")
        return replace(result, warnings=said, seconds=time.perf_counter() - start)

    def _guarded(self, given: dict[str, Any]) -> Result:
        try:
            return self._result(given)
        except Unusable as error:
            return Result(error=str(error))
        except SystemExit as error:
            return Result(crash=f"exited, by SystemExit({error.code!r})")
        except Exception as error:
            return Result(
                error=f"raised {describe(error)}",
                raised=tuple(kind.__name__ for kind in type(error).__mro__),
                refused=isinstance(error, ValueError),
                where=self._where(error),
                named=tuple(name for name in self.by_name if name in self._defaults),
            )

    def _with_constants(self, given: dict[str, Any]) -> dict[str, Any]:
        if not self.constants:
            return given
        chosen = {k: eval(code, self._names) for k, code in self.constants.items()}
        return {name: {**given, **chosen}[name] for name in self.input_order}

    def _result(self, given: dict[str, Any]) -> Result:
        given = self._with_constants(given)
        names = {**self._names, **given}
        fit: tuple[float, ...] = ()
        named = {k: given[k] for k in self.by_name if k in self._defaults}
        if self.python:
            returned = self._expression(names)
        else:
            ordered = [value for name, value in given.items() if name not in named]
            if self._fit:
                fit = tuple(map(float, self._fit(ordered[0].copy())))
            returned = self._function(*ordered, **named, **self.kwargs)
        values, is_a_dict = self._outputs(returned, names), isinstance(returned, dict)
        return Result(values, fit=fit, named=tuple(named), is_a_dict=is_a_dict)

    def _where(self, error: BaseException) -> str:
        """The last line of the port's own package that the exception passed."""
        if isinstance(error, SyntaxError) and error.filename:
            return f"{Path(error.filename).name}, line {error.lineno}"
        module = self.call if isinstance(self.call, str) else ""
        module = getattr(self.call, "__module__", None) or module.partition(":")[0]
        frames = [
            (frame.f_globals.get("__name__", ""), frame.f_code.co_filename, line)
            for frame, line in traceback.walk_tb(error.__traceback__)
            if frame.f_code.co_filename != FILE
        ]
        own = [f for f in frames if f[0].split(".")[0] == module.split(".")[0]]
        others = [f for f in frames if not f[0].startswith((__package__, "importlib"))]
        if not (own or others):
            return ""
        _, file, line = (own or others)[-1]
        return f"{_as_imported(file, *sys.path)}, line {line}"


def _whole(result: Any) -> dict[str, Value]:
    """A result with no fields is its own field, if it holds numbers."""
    return {"": value for value in fields_of([result]).values()}


@cache
def _as_imported(file: str, *folders: str) -> str:
    roots = [
        folder for folder in folders if folder and Path(file).is_relative_to(folder)
    ]
    return str(Path(file).relative_to(max(roots, key=len))) if roots else file
