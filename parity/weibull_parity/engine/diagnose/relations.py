"""Simple relations between the two sides' results, as Python code around the port's."""

import ast
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..values.value import Array


class Pair(NamedTuple):
    """The finite numbers of one output, on one sample."""

    port: Array
    r: Array
    n: int


_FUNCTIONS: dict[str, tuple[str, Callable[[Array], Array]]] = {
    "-x": ("the other sign", np.negative),
    "1 - x": ("the complement of the result", lambda x: 1 - x),
    "1 / x": ("the reciprocal of the result", lambda x: 1 / x),
    "x ** 2": ("the square of the result", np.square),
    "x ** 0.5": ("the root of the result", np.sqrt),
    "np.exp(x)": ("the exponential of the result", np.exp),
    "np.log(x)": ("the logarithm of the result", np.log),
    "abs(x)": ("the absolute value of the result", np.abs),
}
_IN_N: dict[str, Callable[[int], float]] = {
    "n / (n - 1)": lambda n: n / (n - 1),
    "n / (n - 2)": lambda n: n / (n - 2),
    "n / (n + 1)": lambda n: n / (n + 1),
    "(n - 1) / (n - 2)": lambda n: (n - 1) / (n - 2),
    "n": lambda n: n,
    "n - 1": lambda n: n - 1,
}
_NAMED = {"np.log(10)": math.log(10), "np.log(2)": math.log(2), "np.pi": math.pi}
_AGREE = 1e-9


def relations(
    pairs: Sequence[Pair], code: str, length: str
) -> Iterator[tuple[str, str]]:
    """Words and code for each that holds on all pairs. `length` is the code for n."""
    with np.errstate(all="ignore"):
        found = [*_functions(pairs), *_constants(pairs)]
        if length and min(pair.n for pair in pairs) > 2:
            found += _factors_in_n(pairs)
    for words, form in found:
        yield words, _around(code, form, length)


def _holds(pairs: Sequence[Pair], relation: Callable[[Pair], Array]) -> bool:
    return all(
        np.allclose(relation(p), p.r, rtol=_AGREE, atol=1e-13 * np.abs(p.r).max())
        for p in pairs
    )


def _functions(pairs: Sequence[Pair]) -> Iterator[tuple[str, str]]:
    for form, (words, function) in _FUNCTIONS.items():
        if _holds(pairs, lambda pair: function(pair.port)):
            yield words, form


def _constants(pairs: Sequence[Pair]) -> Iterator[tuple[str, str]]:
    """Each with the fewest digits that serve."""
    port, r = (np.concatenate([pair[side] for pair in pairs]) for side in (0, 1))
    if len(np.unique(r)) < 2:
        return
    for text, shift in _spellings(float(np.median(r - port)))[:-4]:
        if _holds(pairs, lambda pair: pair.port + shift):
            signed = f"- {text[1:]}" if text[0] == "-" else f"+ {text}"
            yield f"`{signed}` on the result", f"x {signed}"
            break
    ratio = float(np.nanmedian(r / port))
    factors = [(f"* {text}", factor) for text, factor in _spellings(ratio)]
    divisors = [(f"/ {text}", 1 / d) for text, d in _spellings(1 / (ratio or math.nan))]
    for words, factor in sorted(factors + divisors, key=lambda one: len(one[0])):
        if factor != -1 and _holds(pairs, lambda pair: pair.port * factor):
            yield f"`{words}` on the result", f"x {words}"
            break


def _spellings(number: float) -> list[tuple[str, float]]:
    if not (math.isfinite(number) and number):
        return []
    texts = (f"{number:.{digits}g}" for digits in range(1, 16))
    return [*_NAMED.items(), *((f"{float(t):.15g}", float(t)) for t in texts)]


def _factors_in_n(pairs: Sequence[Pair]) -> Iterator[tuple[str, str]]:
    for text, factor in _IN_N.items():
        for root in (False, True):
            shown = text if text == "n" else f"({text})"
            shown += " ** 0.5" if root else ""
            for sign, power in (("*", 1), ("/", -1)):
                exponent = power / 2 if root else power
                if _holds(pairs, lambda pair: pair.port * factor(pair.n) ** exponent):
                    yield f"`{sign} {shown}` on the result", f"x {sign} {shown}"


def _around(code: str, form: str, length: str) -> str:
    """The code with its last expression as the x of `form`."""
    tree = ast.parse(code)
    last = tree.body[-1]
    assert isinstance(last, ast.Expr)
    parts = {"x": last.value, "n": ast.parse(length or "n", mode="eval").body}

    class Filling(ast.NodeTransformer):
        def visit_Name(self, node: ast.Name) -> ast.expr:
            return parts.get(node.id, node)

    last.value = Filling().visit(ast.parse(form, mode="eval").body)
    return ast.unparse(tree)
