"""Watches one call of a Python port, and keeps the numbers that it has on its way."""

import ast
import json
import sys
import sysconfig
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FrameType
from typing import Any, NamedTuple

import numpy as np

from ..cases.port import Place, PortCase
from ..cases.sample import Sample
from ..values.codec import decode, decode_each, encode
from ..values.value import DOUBLE, Array, Value, Vector, numbers_in, strings_of
from .calling import Arguments, Call
from .expressions import FILE
from .runner import Runner
from .statements import Evaluator, Statement, statements_in, statements_of

# The insides of these are no steps of a port. What they return to it is kept.
_PLUMBING = (
    *(f"{name}." for name in sys.stdlib_module_names),
    *"numpy. pandas. patsy. formulaic. narwhals. scipy._lib. scipy._external.".split(),
    *"scipy.stats._distn_infrastructure. scipy.stats._axis_nan_policy.".split(),
    f"{__name__.partition('.')[0]}.",
)
_LIBRARIES = ("site-packages", "dist-packages")
_STANDARD_LIBRARY = sysconfig.get_path("stdlib")
_MOST_VISITS, _MOST_CALLS = 8, 16  # of a statement in one call, and of a function
_LONGEST_VALUE = 50_000
_MOST_VALUES, _MOST_NUMBERS = 4000, 300_000  # for the port's own code, and for others'


class Origin(NamedTuple):
    """Where the port has a value. It is the same from sample to sample."""

    line: str  # "file.py, line N: source"
    part: str  # which of the line's values
    is_named: bool  # a variable holds it, or a function returns it
    is_own: bool  # the code is not an installed library's
    has_source: bool


class Seen(NamedTuple):
    origin: Origin
    numbers: Array  # flat; a matrix is seen twice, by rows and by columns


class Watched(NamedTuple):
    outputs: tuple[Value, ...]
    seen: list[Seen]


class _OutOfTime(BaseException):
    """Not an `Exception`, which the port might catch."""


def watched(
    port_case: PortCase, sample: Sample, runner: Runner, seconds: float
) -> Watched | None:
    """None if the port raises, crashes or takes longer."""
    call = Call.of(port_case)
    if port_case.is_local:
        return _watched_here(call, sample.inputs, seconds)
    # As an expression, it runs in a host that has the port's modules loaded already.
    given = f"{json.dumps(vars(call))!r}, {sample.encoded!r}, {seconds}"
    watching = PortCase(
        port_case.case,
        python=f"from {__name__} import in_a_host\nin_a_host({given})",
        places=(Place(),),
        timeout=seconds + 0.1,
    )
    (result,) = runner.results(watching, [sample])
    if not (texts := result.values and strings_of(result.values[0])):
        return None
    outputs, origins, lengths, numbers = json.loads(texts[0])
    values = np.split(numbers_in(decode(numbers)), np.cumsum(lengths, dtype=int)[:-1])
    seen = [Seen(Origin(*origin), each) for origin, each in zip(origins, values)]
    return Watched(tuple(map(decode, outputs)), seen)


def in_a_host(call: str, inputs: str, seconds: float) -> str | None:
    arguments = decode_each(json.loads(inputs))
    if not (found := _watched_here(Call(**json.loads(call)), arguments, seconds)):
        return None
    origins = [seen.origin for seen in found.seen]
    values = [seen.numbers for seen in found.seen]
    numbers = encode(Vector(DOUBLE, np.concatenate([np.empty(0), *values])))
    outputs = list(map(encode, found.outputs))
    return json.dumps([outputs, origins, list(map(len, values)), numbers])


def _watched_here(call: Call, arguments: Arguments, seconds: float) -> Watched | None:
    watcher = _Watcher(call, time.monotonic() + seconds)
    if call.load(list(arguments)):
        return None
    earlier = sys.gettrace()
    sys.settrace(watcher.on_call)
    try:
        result = call(arguments)
    except _OutOfTime:
        return None
    finally:
        sys.settrace(earlier)
    return Watched(result.values, watcher.seen) if result.values else None


class _Source(NamedTuple):
    """Of one function."""

    file: str
    statements: dict[int, Statement]
    is_own: bool

    def origin(self, line: int, part: str, is_named: bool) -> Origin:
        text = f"{self.file}, line {line}"
        if statement := self.statements.get(line):
            text = f"{self.file}, line {statement.line}: {statement.source}"
        return Origin(text, part, is_named, self.is_own, bool(statement))


class _Watcher:
    def __init__(self, call: Call, deadline: float):
        self.seen: list[Seen] = []
        self._call, self._deadline = call, deadline
        self._in_the_setup = set(_code_in(compile(call.setup, FILE, "exec")))
        self._sources: dict[CodeType, _Source | None] = {}
        self._calls: Counter[CodeType] = Counter()
        self._known: set[tuple[Origin, bytes]] = set()
        self._values: Counter[bool] = Counter()
        self._numbers: Counter[bool] = Counter()

    def check_time(self) -> None:
        if time.monotonic() > self._deadline:
            raise _OutOfTime

    def on_call(self, frame: FrameType, event: str, argument: Any) -> Any:
        self.check_time()
        code, caller = frame.f_code, frame.f_back
        if code not in self._sources:
            self._sources[code] = self._source_of(frame)
        if source := self._sources[code]:
            self._calls[code] += 1
            if self._calls[code] <= _MOST_CALLS and self._has_room(source.is_own):
                return _Frame(self, frame, source)
        elif caller and isinstance(caller.f_trace, _Frame):
            frame.f_trace_lines = False
            return caller.f_trace.on_return_to_it
        return None

    def _source_of(self, frame: FrameType) -> _Source | None:
        code = frame.f_code
        if code.co_name in ("<genexpr>", "<listcomp>", "<dictcomp>", "<setcomp>"):
            return None
        if code.co_filename == FILE and code in self._in_the_setup:
            return _Source("setup", statements_in(self._call.setup), True)
        if code.co_filename == FILE:
            return _Source("python", statements_in(self._call.python), True)
        path = Path(code.co_filename)
        is_installed = any(part in _LIBRARIES for part in path.parts)
        module = f"{frame.f_globals.get('__name__')}."
        if code.co_filename == "<string>" and module != "__main__.":
            return None  # generated, such as the constructor of a named tuple
        if code.co_name == "<module>" or _is_plumbing(module, path, is_installed):
            return None
        return _Source(path.name, statements_of(code), not is_installed)

    def _has_room(self, is_own: bool) -> bool:
        has_few = self._values[is_own] < _MOST_VALUES
        return has_few and self._numbers[is_own] < _MOST_NUMBERS

    def keep(self, origin: Origin, value: Any) -> None:
        for numbers in _numbers_of(value) if self._has_room(origin.is_own) else ():
            if (key := (origin, numbers.tobytes())) not in self._known:
                self._known.add(key)
                self.seen.append(Seen(origin, numbers))
                self._values[origin.is_own] += 1
                self._numbers[origin.is_own] += len(numbers)


class _Frame:
    """Watches one call of one function."""

    def __init__(self, watcher: _Watcher, frame: FrameType, source: _Source):
        self._watcher, self._source = watcher, source
        self._statement: Statement | None = None
        self._visits: Counter[Statement] = Counter()
        self._unread: dict[Statement, None] = {}  # whose targets have new values
        self._keep_variables(frame)

    def __call__(self, frame: FrameType, event: str, argument: Any) -> Any:
        self._watcher.check_time()
        if event == "line":
            self._on_line(frame)
        elif event == "return":
            self._keep_assigned(frame)
            self._keep(frame.f_lineno, "return", argument)
            if not self._source.statements:
                self._keep_variables(frame)
        return self

    def on_return_to_it(self, frame: FrameType, event: str, argument: Any) -> None:
        """Of a function that is not watched."""
        statement = self._statement
        if event == "return" and statement and self._visits[statement] <= _MOST_VISITS:
            self._keep(statement.line, frame.f_code.co_name, argument, is_named=False)

    def _on_line(self, frame: FrameType) -> None:
        statement = self._source.statements.get(frame.f_lineno)
        if not statement or statement is self._statement:
            return
        self._statement = statement
        self._visits[statement] += 1
        if self._visits[statement] <= _MOST_VISITS:
            self._keep_assigned(frame)
            for node, value in Evaluator(frame).inner_values(statement.parts):
                self._keep(statement.line, _position(node), value, is_named=False)
        self._unread[statement] = None

    def _keep_assigned(self, frame: FrameType) -> None:
        evaluator = Evaluator(frame)
        for statement in self._unread:
            for target in statement.targets:
                self._keep(statement.line, _position(target), evaluator.value(target))
        self._unread.clear()

    def _keep_variables(self, frame: FrameType) -> None:
        for name, value in list(frame.f_locals.items()):
            self._keep(frame.f_code.co_firstlineno, name, value)

    def _keep(self, line: int, part: str, value: Any, is_named: bool = True) -> None:
        self._watcher.keep(self._source.origin(line, part, is_named), value)


def _is_plumbing(module: str, path: Path, is_installed: bool) -> bool:
    """A user's module may share its name with one of the standard library."""
    if module.partition(".")[0] in sys.stdlib_module_names and not is_installed:
        return path.is_relative_to(_STANDARD_LIBRARY) or not path.is_absolute()
    return module.startswith(_PLUMBING)


def _position(node: ast.AST) -> str:
    ends = ("lineno", "col_offset", "end_lineno", "end_col_offset")
    return ":".join(str(getattr(node, end, "")) for end in ends)


def _code_in(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_in(constant)


def _numbers_of(value: Any, depth: int = 0) -> Iterator[Array]:
    """Copies, since the port may go on to change an array."""
    is_a_list = isinstance(value, (list, tuple))
    if is_a_list and len(value) <= _LONGEST_VALUE:
        is_flat = all(isinstance(item, (int, float, np.number)) for item in value)
    else:
        is_flat = type(value).__module__.startswith("pandas") and _has_numbers(value)
    if is_flat or isinstance(value, (int, float, np.generic, np.ndarray)):
        with suppress(TypeError, ValueError, OverflowError):
            array = np.asarray(value)
            if array.dtype.kind in "biuf" and 0 < array.size <= _LONGEST_VALUE:
                yield array.astype(float).ravel()
                if array.ndim > 1:
                    yield array.astype(float).ravel("F")
    if (is_a_list or isinstance(value, dict)) and len(value) <= 12 and depth < 2:
        for item in value.values() if isinstance(value, dict) else value:
            yield from _numbers_of(item, depth + 1)


def _has_numbers(table: Any) -> bool:
    """Of pandas' objects. One that is still being built may raise anything."""
    with suppress(Exception):
        is_a_table = type(table).__name__ in ("Series", "DataFrame")
        return is_a_table and table.size <= _LONGEST_VALUE
    return False
