"""Rules in n that ports use for an option, and what they do to a finished value."""

import math
import re
from collections.abc import Callable
from functools import cache

from .switches import Switches

_SIZES: dict[str, Callable[[int], float]] = {
    **{f"n/{k}": k.__rtruediv__ for k in (2, 3, 4, 5, 10)},
    "sqrt(n)": math.sqrt,
    "2*sqrt(n)": lambda n: 2 * math.sqrt(n),
    "n^(1/3)": lambda n: n ** (1 / 3),
    "log2(n)+1": lambda n: math.log2(n) + 1,
}
# As in Python and R, `round` takes a half to the even side.
_ROUNDINGS: dict[str, Callable[[float], int]]
_ROUNDINGS = {"floor": math.floor, "ceil": math.ceil, "round": round}
WHOLE = {
    f"{name}({formula})": (rounding, size)
    for formula, size in _SIZES.items()
    for name, rounding in _ROUNDINGS.items()
}

# The terms that a factor may have, as written after their coefficient.
POWERS = {
    "*n": 1.0,
    "*sqrt(n)": 0.5,
    "": 0.0,
    "/sqrt(n)": -0.5,
    "/n": -1.0,
    "/n^1.5": -1.5,
    "/n^2": -2.0,
}
USUAL_FACTORS = tuple(
    """sqrt(n) n 1/sqrt(n) 1/n 1+0.2/sqrt(n) 1+0.16/n 1+0.5/n 1+0.6/n
    1+0.75/n+2.25/n^2 2 1/2""".split()
)
RESULTS: dict[str, Callable[[float], float]] = {
    "root": lambda value: math.sqrt(value) if value >= 0 else math.nan,
    "square": lambda value: value * value,
    "reciprocal": lambda value: 1 / value if value else math.inf,
    "complement": lambda value: 1 - value,
    "negative": lambda value: -value,
}


def whole(text: str, n: int) -> int:
    """The number, or what the rule gives at n."""
    if text not in WHOLE:
        return int(text)
    rounding, size = WHOLE[text]
    return max(1, rounding(size(n)))


@cache
def _terms(factor: str) -> list[tuple[float, float]]:
    """Each coefficient with its power of n; none for a text that is no factor."""
    terms = []
    for text in re.split(r"(?<=[^e])(?=[-+])", factor.replace("1/2", "0.5")):
        text = re.sub(r"^([-+]?)(?=n|sqrt)", r"\g<1>1*", text)
        found = re.fullmatch(r"([-+]?\d{1,20}(?:\.\d+)?(?:e-\d+)?)(.*)", text)
        if not found or found[2] not in POWERS:
            return []
        terms.append((float(found[1]), POWERS[found[2]]))
    return terms


def is_factor(text: str) -> bool:
    return any(coefficient for coefficient, _ in _terms(text))


def finished(value: float, on: Switches, n: int) -> float:
    if "factor" in on:
        value *= sum(times * n**power for times, power in _terms(on["factor"]))
    return RESULTS[on["result"]](value) if "result" in on else value
