"""Single faults in a source file: a constant, a sign, an index or a tail."""

import ast
import copy
from collections.abc import Iterator
from dataclasses import dataclass

_OPERATORS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
}
_COMPARISONS = {ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.LtE: ast.GtE, ast.GtE: ast.LtE}
_TAILS = {
    "both": "upper",
    "lower": "upper",
    "upper": "lower",
    "left": "right",
    "right": "left",
}


@dataclass(frozen=True)
class Mutant:
    """`name` tells the function and the change, and stays the same as lines move."""

    name: str
    kind: str
    source: str


def _changes(node: ast.AST, in_index: bool) -> Iterator[tuple[str, ast.AST]]:
    changed = copy.copy(node)
    if isinstance(node, ast.Constant):
        if type(node.value) is int:
            yield "index" if in_index else "constant", ast.Constant(node.value + 1)
        elif type(node.value) is float:
            yield "constant", ast.Constant(float(f"{node.value * 1.001 or 0.001:.12g}"))
        elif isinstance(node.value, str) and node.value in _TAILS:
            yield "tail", ast.Constant(_TAILS[node.value])
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        yield "index" if in_index else "sign", node.operand
    elif isinstance(node, (ast.BinOp, ast.AugAssign)) and type(node.op) in _OPERATORS:
        changed.op = _OPERATORS[type(node.op)]()
        additive = isinstance(node.op, (ast.Add, ast.Sub))
        yield "index" if in_index else "sign" if additive else "operator", changed
    elif isinstance(node, ast.Compare) and type(node.ops[0]) in _COMPARISONS:
        changed.ops = [_COMPARISONS[type(node.ops[0])](), *node.ops[1:]]
        yield "operator", changed


def _checks_input(node: ast.AST) -> bool:
    """Code that only refuses bad arguments, which the gate never sends."""
    guard = isinstance(node, ast.If) and isinstance(node.body[-1], ast.Raise)
    return guard or isinstance(node, ast.Raise)


def _names_last_axis(node: ast.AST) -> bool:
    """In a block of rows, axis 1 is axis −1: changing the sign is no fault."""
    return (
        ast.unparse(node) == "axis=-1"
        or ast.unparse(node).endswith(".shape[-1]")
        and isinstance(node, ast.Subscript)
    )


def _sites(
    node: ast.AST, function: str, in_index: bool
) -> Iterator[tuple[ast.AST, str, int | None, ast.AST, str, bool]]:
    """Each node with its place in its parent, and its function."""
    for field, value in ast.iter_fields(node):
        if field in ("annotation", "returns"):
            continue
        children = enumerate(value) if isinstance(value, list) else [(None, value)]
        for place, child in children:
            if isinstance(child, ast.AST) and not (
                _checks_input(child) or _names_last_axis(child)
            ):
                name = function
                if isinstance(child, ast.FunctionDef):
                    name = f"{function}.{child.name}".lstrip(".")
                indexing = in_index or field == "slice"
                yield node, field, place, child, name, indexing
                yield from _sites(child, name, indexing)


def mutants(source: str) -> Iterator[Mutant]:
    tree, seen = ast.parse(source), set()
    for parent, field, place, node, function, in_index in list(_sites(tree, "", False)):

        def put(new: ast.AST) -> None:
            if place is None:
                setattr(parent, field, new)
            else:
                getattr(parent, field)[place] = new

        for kind, changed in _changes(node, in_index):
            wide = isinstance(parent, (ast.expr, ast.keyword)) and isinstance(
                node, ast.Constant
            )
            before = ast.unparse(parent if wide else node)
            put(changed)
            after, mutated = ast.unparse(parent if wide else changed), ast.unparse(tree)
            put(node)
            name = f"{function}: {before} → {after}"
            while name in seen:
                name += " (again)"
            seen.add(name)
            yield Mutant(name, kind, mutated)
