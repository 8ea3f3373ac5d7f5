"""The conventions: named switches in the model, set by words such as "window=2"."""

from collections.abc import Iterable
from functools import cache

from ..case import Case
from ...engine.errors import UsageError, nearest
from ..cases import built_in
from ..model import rules
from ..model.switches import switches
from .base import Convention
from .choices import CHOICES
from .departures import DEPARTURES

CONVENTIONS = {c.name: c for c in DEPARTURES + CHOICES}

_EXAMPLES = {True: ("2", *rules.WHOLE), False: ("1.5,100", "weibull/cvm/mle")}


def convention(word: str) -> Convention:
    """The convention that a word such as "window=2" sets."""
    return CONVENTIONS[word.partition("=")[0]]


@cache
def of_reference(case: Case) -> tuple[str, ...]:
    """The conventions that R follows in this case."""
    return tuple(c.name for c in CONVENTIONS.values() if c.in_r and c.in_r(case))


def acted_on(case: Case, words: Iterable[str]) -> Case:
    """The case whose definition the words act on."""
    other = switches(words).get("statistic", "")
    return built_in().get(other, case)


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
        examples = [f"{name}={v}" for v in found.values or _EXAMPLES[found.solved]]
        raise UsageError(f"{word!r} has no valid value. {nearest(word, examples)}")
