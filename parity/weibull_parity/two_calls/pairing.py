"""Pairs the fields of two result objects, by name and by value."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..engine.cases.case import Output
from ..engine.judge.difference import Difference, difference
from ..engine.values.source import r_string
from ..engine.values.tolerance import RELATIVE_ONLY, gap
from ..engine.values.value import LOGICAL, List, Value, Vector
from ..engine.values.value import inherits, names_of, numbers_in

Fields = Mapping[str, Value]  # by the code that picks each; that of "" is the whole

# R's name comes first.
_SYNONYMS = (
    ("pvalue", "pval", "pvalues", "punc", "p", "pr(>f)"),
    ("statistic", "stat", "teststatistic", "t", "f", "u", "uval", "wval", "chi2"),
    ("parameter", "df", "dof"),
    ("estimate", "correlation", "r"),
    ("coefficients", "params", "coef"),
    ("residuals", "resid"),
    ("fittedvalues", "fitted"),
    ("dfresidual", "dfresid"),
    ("confint", "ci95%", "ci95"),
    ("expected", "expectedfreq"),
    ("par", "x"),
    ("loglik", "llf", "loglikelihood"),
    ("rsquared", "r2"),
    ("adjrsquared", "rsquaredadj"),
)


class Pairing(NamedTuple):
    pairs: dict[str, str]  # Python's pick, by R's
    unpaired: list[str]  # R's picks


def r_fields(value: Value, prefix: str = "") -> dict[str, Value]:
    """Those that hold numbers, of a list and of the lists in it."""
    if isinstance(value, Vector):
        return (
            {}
            if value.is_text or value.type == LOGICAL or not len(value)
            else {prefix: value}
        )
    found: dict[str, Value] = {}
    if isinstance(value, List) and prefix.count("$") < 2:
        for place, item in enumerate(value.items):
            name = (names_of(value) or [""] * len(value))[place]
            is_plain = re.fullmatch(r"[A-Za-z][\w.]*", name)
            pick = (
                f"${name}"
                if is_plain
                else f"[[{r_string(name) if name else place + 1}]]"
            )
            if not (
                prefix == ""
                and inherits(item, "data.frame")
                and name in ("model", "data")
            ):
                found |= r_fields(item, prefix + pick)
    return found


def name_in(code: str) -> str:
    """The last name that some code picks, such as p.value."""
    picks = re.findall(r"""\$([\w.]+)$|\.(\w+)$|["']([^"']+)["']\]+$""", code.strip())
    return "".join(picks[0]) if picks else ""


def _meaning(code: str) -> str:
    word = re.sub(r"[._ -]", "", name_in(code)).lower()
    return next((words[0] for words in _SYNONYMS if word in words), word)


def _compared(port: Value, r: Value) -> Difference:
    noise = np.zeros(len(numbers_in(r)))
    return difference(port, r, Output(), RELATIVE_ONLY, noise)


def lines_up(port: Value, r: Value) -> bool:
    """Whether the two can be compared whole. A test's result never can."""
    if isinstance(r, List) and names_of(r) and not inherits(r, "data.frame"):
        if set(names_of(port) or ()) != set(names_of(r) or ()):
            return False
    return not _compared(port, r).misshapen


def paired(
    in_r: Sequence[Fields], in_python: Sequence[Fields], r: str, python: str
) -> Pairing:
    """Each side has its fields on a few samples, of which the first is the user's own.
    `r` and `python` are the calls, whose last word names a result with no fields."""
    pairs: dict[str, str] = {}
    fitting = {
        theirs: [
            k
            for k, ours in in_python[0].items()
            if not _compared(ours, value).misshapen
        ]
        for theirs, value in in_r[0].items()
    }
    equal = {
        theirs: [k for k in picks if _are_equal(theirs, k, in_r, in_python)]
        for theirs, picks in fitting.items()
    }
    # pearsonr's statistic is R's estimate, so its name does not make it R's statistic.
    placed = {ours for picks in equal.values() for ours in picks}
    for theirs, picks in fitting.items():
        named = [
            k for k in picks if _meaning(k or python) == _meaning(theirs or r) != ""
        ]
        if equal[theirs]:
            pairs[theirs] = max(equal[theirs], key=named.__contains__)
        elif theirs.count("$") < 2 and (free := [k for k in named if k not in placed]):
            pairs[theirs] = free[0]
    if not pairs and ("" in in_r[0] or "" in in_python[0]):
        every = [(theirs, ours) for theirs, picks in fitting.items() for ours in picks]
        every.sort(key=lambda pair: _gap(in_python[0][pair[1]], in_r[0][pair[0]]))
        pairs = dict(every[:1])
    return Pairing(
        pairs, [pick for pick in in_r[0] if pick not in pairs and pick.count("$") < 2]
    )


def _gap(port: Value, r: Value) -> float:
    worst = _compared(port, r).worst
    return math.inf if worst.r in (0, 1) else gap(worst.port, worst.r)


def _are_equal(
    theirs: str, ours: str, in_r: Sequence[Fields], in_python: Sequence[Fields]
) -> bool:
    """On every sample. A constant, such as a null value of 0, is equal by chance."""
    both = [
        (b[ours], a[theirs])
        for a, b in zip(in_r, in_python)
        if theirs in a and ours in b
    ]
    answers = {numbers_in(r).tobytes() for _, r in both}
    is_telling = len(answers) > 1 or len(in_r) == 1
    return is_telling and all(_compared(*pair).agrees for pair in both)


def output_keys(pairs: Mapping[str, str]) -> dict[str, Any]:
    """The `outputs` of a port file, each under R's name for it."""
    outputs = {}
    for theirs, ours in pairs.items():
        name = theirs.removeprefix("$") if "[" in theirs else name_in(theirs or ours)
        outputs[name or ours or "result"] = {
            "r": f"result{theirs}",
            "python": f"result{ours}",
        }
    return {"outputs": outputs} if outputs else {}
