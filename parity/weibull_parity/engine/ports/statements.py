"""The statements of a port's functions, and the values inside their expressions."""

import ast
import linecache
import math
import operator
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from types import CodeType, FrameType, ModuleType
from typing import Any

import numpy as np

UNKNOWN = object()  # the value of what cannot be evaluated without a side effect

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: lambda base, power: np.float_power(base, power),  # which is never huge
    ast.MatMult: operator.matmul,
    ast.USub: operator.neg,
}
_METHODS = "sum mean var std min max prod cumsum dot".split()
_FUNCTIONS = [
    *_METHODS,
    *"median sort diff round clip outer asarray array arange where".split(),
]
_PURE = {
    *(len, abs, min, max, sum, float, int, round),
    *(getattr(np, name) for name in _FUNCTIONS),
    *(getattr(math, name) for name in "sqrt log exp floor ceil log1p log2".split()),
}
_NUMBERS = (int, float, np.number, np.bool_, np.ndarray)


@dataclass(frozen=True, eq=False)
class Statement:
    """Of a compound statement, only the heading counts."""

    node: ast.stmt
    line: int
    source: str  # its first line

    @cached_property
    def parts(self) -> list[ast.expr]:
        children = ast.iter_child_nodes(self.node)
        return [child for child in children if isinstance(child, ast.expr)]

    @cached_property
    def targets(self) -> list[ast.expr]:
        """What it assigns. For `a[i] = 0`, that is all of `a`."""
        stored: list[ast.expr] = []
        for node in (node for part in self.parts for node in ast.walk(part)):
            if isinstance(getattr(node, "ctx", None), ast.Store):
                if isinstance(node, ast.Subscript):
                    stored += [node.value, node]
                elif isinstance(node, (ast.Name, ast.Attribute)):
                    stored.append(node)
        return stored


def statements_in(source: str, first_line: int = 1) -> dict[int, Statement]:
    """By line. Of several on one line, the last."""
    lines = source.splitlines()
    is_indented = source[:1].isspace() and first_line > 1
    try:
        tree = ast.parse(f"if 1:\n{source}" if is_indented else f"\n{source}")
    except (SyntaxError, ValueError):
        return {}
    found: dict[int, Statement] = {}
    for node in ast.walk(tree):  # the inner ones come later
        if isinstance(node, ast.stmt) and node.lineno > 1:
            start, end = node.lineno - 2, (node.end_lineno or node.lineno) - 2
            text = textwrap.shorten(lines[start], 200, placeholder=" ...")
            statement = Statement(node, first_line + start, text)
            found |= {first_line + line: statement for line in range(start, end + 1)}
    return found


def statements_of(code: CodeType) -> dict[int, Statement]:
    """Only the function is parsed, since its file may be very long."""
    first = code.co_firstlineno
    last = max((end or first for _, end, _, _ in code.co_positions()), default=first)
    lines = linecache.getlines(code.co_filename)
    return statements_in("".join(lines[first - 1 : last]), first)


class Evaluator:
    """Works out arithmetic on a frame's numbers a second time. It calls nothing that
    could have a side effect."""

    def __init__(self, frame: FrameType):
        self._scopes = (frame.f_locals, frame.f_globals, frame.f_builtins)
        self._computed: list[tuple[ast.AST, Any]] = []

    def inner_values(self, parts: Sequence[ast.expr]) -> Iterator[tuple[ast.AST, Any]]:
        """Those that a statement is about to compute, and to give no name."""
        with np.errstate(all="ignore"):
            for part in parts:
                if not isinstance(getattr(part, "ctx", None), ast.Store):
                    self.value(part)
        yield from self._computed

    def value(self, node: ast.AST) -> Any:
        if isinstance(node, ast.Constant):
            return node.value
        if isinstance(node, ast.Name):
            return next((s[node.id] for s in self._scopes if node.id in s), UNKNOWN)
        if isinstance(node, ast.Attribute):
            return _attribute(self.value(node.value), node.attr)
        if isinstance(node, ast.keyword):
            return self.value(node.value)
        if isinstance(node, (ast.Lambda, ast.comprehension)) or hasattr(node, "elt"):
            return UNKNOWN  # it has variables of its own
        if isinstance(node, ast.Slice):
            ends = (node.lower, node.upper, node.step)
            return slice(*(end and self.value(end) for end in ends))
        children = ast.iter_child_nodes(node)
        inner = [
            self.value(c) for c in children if isinstance(c, (ast.expr, ast.keyword))
        ]
        with suppress(Exception):
            if (value := _computed(node, inner)) is not UNKNOWN:
                self._computed.append((node, value))
                return value
        return UNKNOWN


def _attribute(owner: Any, name: str) -> Any:
    """A property of the port's own could do anything, so it is not read."""
    if type(owner) is np.ndarray or isinstance(owner, np.generic):
        return getattr(owner, name, UNKNOWN)
    if owner is UNKNOWN or isinstance(owner, type):
        return UNKNOWN
    with suppress(Exception):
        stored = object.__getattribute__(owner, "__dict__")
        if isinstance(owner, ModuleType) or isinstance(stored, dict):
            return stored.get(name, UNKNOWN)
    return UNKNOWN


def _is_data(value: Any) -> bool:
    if isinstance(value, (list, tuple)):
        return len(value) < 10_000 and all(map(_is_data, value))
    if isinstance(value, np.ndarray):
        return type(value) is np.ndarray and value.dtype.kind in "biuf"
    return value is None or isinstance(value, (slice, *_NUMBERS))


def _computed(node: ast.AST, inner: list[Any]) -> Any:
    if isinstance(node, ast.Call):
        return _called(node, *inner)
    if not all(map(_is_data, inner)):
        return UNKNOWN
    if isinstance(node, (ast.BinOp, ast.UnaryOp)):
        return _OPERATORS[type(node.op)](*inner)
    if isinstance(node, ast.Subscript):
        return inner[0][inner[1]]
    if isinstance(node, ast.Tuple):
        return tuple(inner)
    return inner if isinstance(node, ast.List) else UNKNOWN


def _called(node: ast.Call, function: Any, *given: Any) -> Any:
    ordered, names = given[: len(node.args)], [word.arg for word in node.keywords]
    if not all(map(_is_data, given)) or {None, "out", "overwrite_input"} & set(names):
        return UNKNOWN
    # An array in a later position could be the one to write to.
    arrays = [k for k, value in enumerate(ordered) if isinstance(value, np.ndarray)]
    if isinstance(function, np.ufunc):
        is_pure = len(ordered) == function.nin
    elif isinstance(getattr(function, "__self__", None), (np.ndarray, np.generic)):
        is_pure = function.__name__ in _METHODS and len(ordered) <= 1
    else:
        is_pure = function in _PURE and max(arrays, default=0) <= 1
    if not is_pure:
        return UNKNOWN
    return function(*ordered, **dict(zip(map(str, names), given[len(ordered) :])))
