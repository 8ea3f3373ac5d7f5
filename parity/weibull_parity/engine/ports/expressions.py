"""The Python code of a port file: its set-up, and its expressions."""

import ast
import builtins
import inspect
from collections.abc import Collection, Iterator
from typing import Any

from ..errors import UsageError, nearest

FILE = "<port file>"  # in a traceback

Names = dict[str, Any]


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"[:1000]


def set_up(code: str, where: str) -> Names:
    """The names that the code defines."""
    names: Names = {"__name__": "__port__"}
    try:
        exec(compile(code, FILE, "exec"), names)
    except (Exception, SystemExit) as error:
        raise UsageError(f"setup, for {where}, raised {describe(error)}") from None
    return names


class Expression:
    """Statements, of which the last gives the value."""

    def __init__(self, code: str):
        self._tree = ast.parse(code)
        *statements, last = self._tree.body
        assert isinstance(last, ast.Expr)
        self._statements = compile(ast.Module(statements, []), FILE, "exec")
        self._value = compile(ast.Expression(last.value), FILE, "eval")

    def __call__(self, names: Names) -> Any:
        exec(self._statements, names)
        return eval(self._value, names)

    @property
    def defines(self) -> set[str]:
        return set(_bound_names(self._tree))

    def check_names(self, names: Names, given: Collection[str], key: str) -> None:
        """A name that nothing defines is a slip in the port file. So is one that a
        module of the set-up lacks."""
        own = {*given, *self.defines}
        known = {*own, *names, *dir(builtins)}
        for node in ast.walk(self._tree):
            if isinstance(node, ast.Name) and node.id not in known:
                raise UsageError(
                    f"{key} has the unknown name {node.id!r}. Import it in setup, or "
                    "make it an input."
                )
            if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load):
                module = _module_at(node.value, names, own)
                if module and not hasattr(module, node.attr):
                    hint = nearest(node.attr, dir(module))
                    name = ast.unparse(node)
                    raise UsageError(f"{key} has the unknown name {name!r}. {hint}")


def _bound_names(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            yield node.id
        elif isinstance(node, ast.arg):
            yield node.arg
        elif isinstance(node, ast.alias):
            yield node.asname or node.name.partition(".")[0]
        elif isinstance(name := getattr(node, "name", None), str):
            yield name  # of a function, a class or a caught exception


def _module_at(node: ast.AST, names: Names, hidden: Collection[str]) -> Any:
    """The module that a dotted name stands for, if it does."""
    found = None
    if isinstance(node, ast.Name) and node.id not in hidden:
        found = names.get(node.id)
    elif isinstance(node, ast.Attribute):
        found = getattr(_module_at(node.value, names, hidden), node.attr, None)
    return found if inspect.ismodule(found) else None


def on_one_line(code: str) -> list[str]:
    """The code's statements, each of which can follow a semicolon."""
    lines = (ast.unparse(statement) for statement in ast.parse(code).body)
    return [f"exec({line!r})" if "\n" in line else line for line in lines]
