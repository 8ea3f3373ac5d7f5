"""Rewrites a Python expression in small ways, any of which might make it agree with R.

It runs where the port does, since it looks at the functions that the code calls.
"""

import ast
import copy
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import combinations
from typing import Any, NamedTuple

from .expressions import FILE, Names
from .fields import fields_of
from .parameters import NO_DEFAULT, UNTOUCHABLE, Parameter, parameters_of, see_also

_PARAMETRIZATIONS = (
    "1 / x",
    "np.exp(x)",
    "np.log(x)",
    "x ** 2",
    "x ** 0.5",
    "1 - x",
    "-x",
)
_HAS_EFFECTS = re.compile(
    r"(open|exec|eval|read|load|save|write|dump|remove|unlink|system)(s|txt|z)?($|_)"
    r"|to_(?!numpy)"
)
_MODULES_WITH_EFFECTS = ("os", "posix", "nt", "subprocess", "shutil", "pathlib", "io")
_MOST_KEYWORDS, _MOST_RELATED = 4, 6


class Change(NamedTuple):
    kind: str
    label: str
    node: ast.expr  # that takes the place of the old one


def rewrites(
    code: str, names: Names, inputs: Collection[str]
) -> list[tuple[str, str, str]]:
    """The kind, the label and the code of each. `names` has a sample's inputs, and all
    that the code defines."""
    tree, found = ast.parse(code), []
    for node in ast.walk(tree):
        with suppress(Exception):  # a part may not run by itself
            for kind, label, new in _changes(node, names, inputs):
                statements = _replaced(tree, node, new).body
                joint = "; " if all(map(_is_simple, statements)) else "\n"
                found.append((kind, label, joint.join(map(ast.unparse, statements))))
    return found


def _is_simple(statement: ast.stmt) -> bool:
    return "\n" not in ast.unparse(statement)


def _replaced(tree: Any, old: ast.AST, new: ast.AST) -> Any:
    """A copy."""
    return copy.deepcopy(tree, {id(old): new})


def _parsed(code: str) -> ast.expr:
    return ast.parse(code, mode="eval").body


def _evaluated(node: ast.expr, names: Names) -> Any:
    return eval(compile(ast.unparse(node), FILE, "eval"), dict(names))


def _changes(node: ast.AST, names: Names, inputs: Collection[str]) -> Iterator[Change]:
    if isinstance(node, ast.Call) and is_safe(function := _evaluated(node.func, names)):
        parameters = _parameters(function)
        yield from _options(node, parameters)
        yield from _arguments(node, parameters, inputs)
        for label, related in _related(node, function, names):
            yield Change("function", label, related)
    elif isinstance(node, (ast.Attribute, ast.Subscript)):
        if isinstance(node.value, ast.Call) and not callable(_evaluated(node, names)):
            yield from _fields(node, node.value, names)


def is_safe(function: Any) -> bool:
    module = str(getattr(function, "__module__", "")).partition(".")[0].lstrip("_")
    name = getattr(function, "__name__", "")
    return module not in _MODULES_WITH_EFFECTS and not _HAS_EFFECTS.match(name)


def _parameters(function: Any) -> list[Parameter]:
    found = parameters_of(function)
    return [one for one in found if one.name not in ("self", "args", "kwds", "kwargs")]


def _given(call: ast.Call, parameters: list[Parameter]) -> dict[str, ast.expr]:
    """The arguments by name. One whose name is not known gets its place."""
    ordered = [one.name for one in parameters if one.by_position]
    if any(isinstance(argument, ast.Starred) for argument in call.args):
        ordered = []
    names = [*ordered, *map(str, range(len(ordered), len(call.args)))]
    keywords = {keyword.arg: keyword.value for keyword in call.keywords if keyword.arg}
    return {**dict(zip(names, call.args)), **keywords}


def _with_keyword(call: ast.Call, name: str, value: ast.expr) -> ast.Call:
    return ast.Call(call.func, call.args, [*call.keywords, ast.keyword(name, value)])


def _options(call: ast.Call, parameters: list[Parameter]) -> Iterator[Change]:
    given = _given(call, parameters)
    for one in parameters:
        old = given.get(one.name)
        if UNTOUCHABLE.search(one.name) or old is None and not one.by_name:
            continue
        try:
            now = one.default if old is None else ast.literal_eval(old)
        except ValueError:  # it is computed, or an input
            continue
        for value in one.values(now):
            new = _parsed(repr(value))
            changed = (
                _replaced(call, old, new) if old else _with_keyword(call, one.name, new)
            )
            yield Change("option", f"`{one.name}={value!r}`", changed)


def _holds_data(argument: ast.expr, inputs: Collection[str]) -> bool:
    if isinstance(argument, ast.Constant):
        return type(argument.value) in (int, float)
    names = {node.id for node in ast.walk(argument) if isinstance(node, ast.Name)}
    return not (isinstance(argument, ast.Starred) or names.isdisjoint(inputs))


def _parametrizations(argument: ast.expr) -> Iterator[ast.expr]:
    for form in map(_parsed, _PARAMETRIZATIONS):
        (x,) = (n for n in ast.walk(form) if isinstance(n, ast.Name) and n.id == "x")
        yield _replaced(form, x, argument)


def _arguments(
    call: ast.Call, parameters: list[Parameter], inputs: Collection[str]
) -> Iterator[Change]:
    """Each that holds a number or an input: in another parametrization, swapped, or
    under another keyword."""
    given = _given(call, parameters)
    data = [
        argument
        for name, argument in given.items()
        if _holds_data(argument, inputs) and not UNTOUCHABLE.search(name)
    ]
    for old in data:
        for new in _parametrizations(old):
            label = f"`{ast.unparse(new)}` in place of `{ast.unparse(old)}`"
            yield Change("parametrization", label, _replaced(call, old, new))
    for first, second in combinations(data, 2):
        swapped = copy.deepcopy(call, {id(first): second, id(second): first})
        label = f"`{ast.unparse(first)}` and `{ast.unparse(second)}` swapped"
        yield Change("argument", label, swapped)
    free = [
        one.name for one in parameters if one.name not in given and _takes_a_number(one)
    ]
    keywords = [keyword.value for keyword in call.keywords]
    for old in (a for a in data[1:] or data if a in keywords or a is call.args[-1]):
        arguments = [argument for argument in call.args if argument is not old]
        rest = ast.Call(
            call.func, arguments, [k for k in call.keywords if k.value is not old]
        )
        for name in free[:_MOST_KEYWORDS]:
            for new in (old, *_parametrizations(old)):
                label = f"`{name}={ast.unparse(new)}` in place of `{ast.unparse(old)}`"
                kind = "argument" if new is old else "parametrization"
                yield Change(kind, label, _with_keyword(rest, name, new))


def _takes_a_number(parameter: Parameter) -> bool:
    if UNTOUCHABLE.search(parameter.name) or parameter.name == "axis":
        return False
    if parameter.default in (None, NO_DEFAULT):
        return bool(re.search("float|array|scalar", parameter.about.partition("\n")[0]))
    return type(parameter.default) in (int, float) and parameter.by_name


def _fields(node: ast.expr, whole: ast.Call, names: Names) -> Iterator[Change]:
    """Another field of the result, or a field of a related function's."""
    code = ast.unparse(whole)
    old = ast.unparse(node).removeprefix(code)
    for pick in fields_of(_evaluated(whole, names)):
        if pick != old:
            yield Change("field", f"`{pick}` in place of `{old}`", _parsed(code + pick))
    for label, call in _related(whole, _evaluated(whole.func, names), names):
        with suppress(Exception):
            for pick in fields_of(_evaluated(call, names)):
                yield Change("function", label, _parsed(ast.unparse(call) + pick))


def _related(
    call: ast.Call, function: Any, names: Names
) -> Iterator[tuple[str, ast.Call]]:
    """The same call of each function under "See Also", in the same module."""
    if not isinstance(call.func, ast.Attribute):
        return
    home = ast.unparse(call.func.value)
    for dotted in see_also(function)[:_MOST_RELATED]:
        parts = dotted.split(".")
        for start in range(len(parts)):
            with suppress(AttributeError):
                other = _parsed(".".join([home, *parts[start:]]))
                found = _evaluated(other, names)
                if callable(found) and is_safe(found) and found is not function:
                    label = (
                        f"`{ast.unparse(other)}` in place of `{ast.unparse(call.func)}`"
                    )
                    yield label, ast.Call(other, call.args, call.keywords)
                break
