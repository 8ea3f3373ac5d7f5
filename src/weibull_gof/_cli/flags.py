"""Flags: how they are declared, those that commands share, and what they ask for.

A flag is declared as --help shows it, and its metavar tells how its value is read.
Whether the value makes sense is for the library to say.
"""

import re
import shlex
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from .._distributions.model import named
from .._inference.results import TITLES
from .._shared.errors import InputError, Keyword, unknown
from .._shared.types import TestSpecs

Decorator = Callable[[Any], Any]
# A distribution, its options, and the reader's options.
Request = tuple[str, dict[str, Any], dict[str, Any]]

THETAS = ("theta0", "theta1", "theta2")
GRID = ("method", "shift", "intervals", "limits")

_SHARED = {
    "-d --distribution FAMILY": "weibull (the default), exponential, "
    "generalized-weibull, fisher-tippett or weibull3.",
    "--estimator NAME": "mle (the default). Weibull: lse or me; outside a test, blom "
    "too. Fisher-Tippett and weibull3: mps.",
    "--params SHAPE,SCALE": "Take this very Weibull distribution, and fit nothing.",
    "--left-censored N": "Type II: units not in the file, which failed before its "
    "first value.",
    "--right-censored N": "Type II: units not in the file, which were running when its "
    "last failure ended the test. After a set time, list them with a status.",
    "--resolution STEP": "The step that the values were rounded to.",
    "--level P": "Confidence. [default: 0.95]",
    "--theta0 X": "Generalized Weibull: hold the first shape fixed.",
    "--theta1 X": "Generalized Weibull: hold the second fixed.",
    "--theta2 X": "Generalized Weibull: hold the scale fixed.",
    "--table-theta1 X": "Generalized Weibull: the table to read when theta1 is "
    "estimated.",
    "--method NAME": "Fisher-Tippett and weibull3: fit by mle (the default), mps or "
    "grid.",
    "--shift X|RULE": "Their known bound; or, for the grid, three-point or "
    "straightest.",
    "--intervals N": "The grid's intervals: 7 to 40, or 0 for a point to a value.",
    "--limits LOW,HIGH": "The range that the grid's intervals divide.",
    "--resamples N": "Simulated samples. [default: 9999]",
    "--seed N": "Repeat a simulation exactly.",
    "--json": "Print JSON.",
}
READING = {
    "-c --column COLUMN": "The column of values, by name or by number from 1.",
    "--status COLUMN|none": "The column that tells failures from censored units.",
    "--failed MARK,...": "The status of a failure; any other is right-censored.",
    "--count COLUMN|none": "The number of units in each row.",
    "--upper COLUMN|none": "The end of the interval in which each unit failed.",
    "--suspensions COLUMN|none": "The times of further units, which did not fail.",
    "--entry COLUMN|none": "The age at which each unit came under observation.",
    "--ignore COLUMN,...": "Columns that do not matter. Repeat, or list with commas.",
    "--where COLUMN=VALUE": "Keep only these rows. Repeat for several.",
    "--by COLUMN": "Give a result for each value of this column.",
    "--drop-zeros": "Leave out zeros, such as the calms in wind data.",
    "--grid": "Every number is one unit's value, whatever its column.",
    "--header LINE": "The line that names the columns; 0 if none does.",
    "--delimiter CHAR": "A character, or comma, semicolon, tab, space or none.",
    "--decimal point|comma": "The decimal mark. The other separates thousands.",
    "--encoding NAME": "Such as utf-8 or cp1251.",
    "--sheet NAME|N": "The sheet of a workbook.",
}


def _distribution(
    ctx: click.Context, param: click.Parameter, name: str | None
) -> str | None:
    distribution = name and name.lower().replace("-", "_")
    if name is not None and distribution not in TITLES:
        raise unknown("distribution", name, TITLES)
    return distribution


def _pair(ctx: click.Context, param: click.Parameter, text: str | None) -> Any:
    if text is None:
        return None
    with suppress(ValueError):
        first, second = map(float, text.split(","))
        return first, second
    raise click.BadParameter(f"give two numbers as {param.metavar}; got {text!r}.")


def _shift(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text.lower().replace("-", "_")


def _listed(kind: click.ParamType) -> Callable[..., list[Any]]:
    """A callback for a flag that is repeated, or lists its values with commas."""
    return lambda ctx, param, texts: [kind(w) for t in texts for w in t.split(",")]


_BY_METAVAR: dict[str, dict[str, Any]] = {
    "": {"is_flag": True},
    "N": {"type": int},
    "LINE": {"type": click.IntRange(min=0)},
    **dict.fromkeys(("P", "X", "STEP"), {"type": float}),
    **dict.fromkeys(("SHAPE,SCALE", "LOW,HIGH"), {"callback": _pair}),
    "X|RULE": {"type": _shift},
    "FAMILY": {"callback": _distribution, "default": "weibull"},
    "FILE": {"type": click.Path(dir_okay=False, path_type=Path)},
    **dict.fromkeys(("COLUMN=VALUE", "COLUMN,..."), {"multiple": True}),
    "N,N,...": {"callback": _listed(click.INT)},
    "A,A,...": {"callback": _listed(click.FLOAT)},
}


def flags(helps: Mapping[str, str], **settings: Any) -> Decorator:
    """Add a flag for each usage in `helps`, with these `settings` of Click's."""

    def decorate(command: Any) -> Any:
        for usage, text in reversed(list(helps.items())):
            names = usage.split()
            metavar = "" if names[-1].startswith("-") else names.pop()
            kind = _BY_METAVAR.get(metavar, {}) | settings
            command = click.option(*names, metavar=metavar, help=text, **kind)(command)
        return command

    return decorate


def _by_keyword(usages: Iterable[str]) -> dict[str, str]:
    return {u.partition("--")[2].split()[0].replace("-", "_"): u for u in usages}


_USAGES = _by_keyword(_SHARED)


def shared(*names: str, **helps: str) -> Decorator:
    """Add these shared flags, with another help text for any of them."""
    return flags({_USAGES[n]: helps.get(n, _SHARED[_USAGES[n]]) for n in names})


def keywords(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The flags that were given, under the library's names."""
    return {
        name.replace("resamples", "n_resamples"): value
        for name, value in settings.items()
        if value not in (None, ()) and value is not False
    }


def given(settings: Mapping[str, Any], work: str, *also: str) -> Request:
    """What the flags ask for. One that would have no effect is refused.

    Where nothing is simulated a seed is harmless, and a script may always pass one.
    """
    options = keywords(settings)
    distribution = options.pop("distribution")
    reading = {k: options.pop(k) for k in _by_keyword(READING) if k in options}
    taken = {"estimator", "seed", *named(distribution).takes[work], *also}
    for name in options.keys() - taken:
        what = f"this {work} of the {TITLES[distribution]} distribution"
        raise InputError(f"{_flag(name)} does not apply to {what}.")
    return distribution, options, reading


def tests_named(names: Iterable[str]) -> TestSpecs:
    """The tests that --test names: in any case, repeated or listed with commas."""
    # A comma before a digit belongs to an option, as in cq/points=-1,0.4.
    labels = [
        n.strip().lower() for t in names for n in re.split(r",(?=\s*[A-Za-z])", t)
    ]
    if "all" in labels and len(labels) > 1:
        raise InputError("--test all already holds every test: give it alone.")
    return "all" if "all" in labels else labels or None


def _flag(name: str) -> str:
    return "--" + name.removeprefix("n_").replace("_", "-")


def in_flags(said: str | Exception) -> str:
    """A message, error or warning of the library, with its options as flags."""

    def spell(part: str | Keyword) -> str:
        if isinstance(part, str):
            return part
        if part.name.removeprefix("n_") not in _USAGES:
            return part.text
        value = "" if part.value is None else f" {shlex.quote(part.value)}"
        return _flag(part.name) + value

    text = said.args[0] if isinstance(said, Exception) and said.args else said
    return "".join(map(spell, getattr(text, "parts", [str(said)])))
