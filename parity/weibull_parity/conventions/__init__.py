"""The conventions: named switches in the model, set by words such as "window=2"."""

from collections.abc import Iterable
from functools import cache

from ..case import Case
from ..errors import UsageError, nearest
from .choices import CHOICES
from .base import Convention
from .departures import DEPARTURES

CONVENTIONS = {c.name: c for c in DEPARTURES + CHOICES}


def convention(word: str) -> Convention:
    """The convention that a word such as "window=2" sets."""
    return CONVENTIONS[word.partition("=")[0]]


@cache
def of_reference(case: Case) -> tuple[str, ...]:
    """The conventions that R follows in this case."""
    if not case.has_model:
        return ()
    return tuple(c.name for c in CONVENTIONS.values() if c.in_r and c.in_r(case))


def compatible(words: Iterable[str]) -> bool:
    """Whether no two of the words set the same thing."""
    groups = [convention(word).group or convention(word).name for word in words]
    return len(groups) == len(set(groups))


def validate(word: str, case: Case) -> None:
    """Refuse a word that is no convention of this case."""
    name, assigned, value = word.partition("=")
    usable = {n: c for n, c in CONVENTIONS.items() if c.applies(case)}
    if name not in usable:
        problem = "does not apply to this case" if name in CONVENTIONS else "is unknown"
        raise UsageError(f"the convention {name!r} {problem}. {nearest(name, usable)}")
    found = usable[name]
    if not (found.values or found.accepts):
        if assigned:
            raise UsageError(f"the convention {name!r} takes no value.")
    elif value not in found.values and not (found.accepts and found.accepts(value)):
        examples = [f"{name}={v}" for v in found.values or ["1.5,100"]]
        raise UsageError(f"{word!r} has no valid value. {nearest(word, examples)}")


def sentence(words: Iterable[str], case: Case) -> str:
    """Such as "does not fit the parameters, and leaves out the 1 + 0.2/√n factor"."""
    factors = {
        ("weibull", "ks"): "√n factor",
        ("weibull", "ok"): "standardization",
        ("exponential", "ks"): "small-sample correction",
        ("exponential", "cvm"): "1 + 0.16/n factor",
        ("exponential", "ad"): "1 + 0.6/n factor",
    }
    factor = factors.get((case.distribution, case.test), "1 + 0.2/√n factor")
    *first, last = [
        convention(word).says.format(word.partition("=")[2], factor=factor)
        for word in words
    ] or ["follows the definition"]
    return f"{', '.join(first)}, and {last}" if first else last
