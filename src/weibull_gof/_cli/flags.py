"""The flags that `test`, `fit` and `plot` share."""

import re
import shlex
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import click

from .._errors import InputError, Keyword, unknown
from .._law import named
from .._results import LAW_NAMES

THETAS = ("theta0", "theta1", "theta2")
GRID = ("method", "shift", "intervals", "limits")


def _law(ctx: click.Context, param: click.Parameter, name: str | None) -> str | None:
    law = name and name.lower().replace("-", "_")
    if name is not None and law not in LAW_NAMES:
        raise unknown("distribution", name, LAW_NAMES)
    return law


def _pair(ctx: click.Context, param: click.Parameter, text: str | None) -> Any:
    if text is None:
        return None
    wanted = click.BadParameter(f"give two numbers as {param.metavar}; got {text!r}.")
    if text.count(",") != 1:
        raise wanted
    try:
        return tuple(map(float, text.split(",")))
    except ValueError:
        raise wanted from None


def _shift(ctx: click.Context, param: click.Parameter, text: str | None) -> Any:
    try:
        return text and float(text)
    except ValueError:
        return str(text).lower().replace("-", "_")


def _count(least: int) -> dict[str, Any]:
    return {"type": click.IntRange(min=least), "metavar": "N"}


_FLAGS: dict[str, dict[str, Any]] = {
    "distribution": {
        "metavar": "LAW",
        "callback": _law,
        "help": "weibull (the default), exponential, generalized-weibull, "
        "fisher-tippett or weibull3.",
    },
    "estimator": {
        "metavar": "NAME",
        "help": "mle (the default). Weibull: lse or me; outside a test, blom too. "
        "Fisher-Tippett and weibull3: mps.",
    },
    "params": {
        "metavar": "SHAPE,SCALE",
        "callback": _pair,
        "help": "Take this very Weibull law, and fit nothing.",
    },
    "left_censored": {
        **_count(0),
        "help": "Type II: units not in the file, which failed before its first value.",
    },
    "right_censored": {
        **_count(0),
        "help": "Type II: units not in the file, which were running when its "
        "last failure ended the test. After a set time, list them with a status.",
    },
    "resolution": {
        "type": float,
        "metavar": "STEP",
        "help": "The step that the values were rounded to.",
    },
    "level": {"type": float, "metavar": "P", "help": "Confidence. [default: 0.95]"},
    **{
        name: {
            "type": float,
            "metavar": "X",
            "help": f"Generalized Weibull: hold {role} fixed.",
        }
        for name, role in zip(THETAS, ("the first shape", "the second", "the scale"))
    },
    "table_theta1": {
        "type": float,
        "metavar": "X",
        "help": "Generalized Weibull: the table to read when theta1 is estimated.",
    },
    "method": {
        "metavar": "NAME",
        "help": "Fisher-Tippett and weibull3: fit by mle (the default), mps or grid.",
    },
    "shift": {
        "metavar": "X|RULE",
        "callback": _shift,
        "help": "Their known bound; or, for the grid, three-point or straightest.",
    },
    "intervals": {
        **_count(0),
        "help": "The grid's intervals: 7 to 40, or 0 for a point to a value.",
    },
    "limits": {
        "metavar": "LOW,HIGH",
        "callback": _pair,
        "help": "The range that the grid's intervals divide.",
    },
    "resamples": {**_count(1), "help": "Simulated samples. [default: 9999]"},
    "seed": {**_count(0), "help": "Repeat a simulation exactly."},
}


def flag(name: str) -> str:
    return "--" + name.removeprefix("n_").replace("_", "-")


def flags(*names: str, **helps: str) -> Callable[[Any], Any]:
    """A decorator that adds these flags, with another help text for any of them."""

    def decorate(command: Any) -> Any:
        for name in reversed(names):
            settings: dict[str, Any] = dict(_FLAGS[name])
            settings["help"] = helps.get(name, settings["help"])
            short = ["-d"] if name == "distribution" else []
            command = click.option(flag(name), *short, **settings)(command)
        return command

    return decorate


json_flag = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def labels_of(names: Iterable[str]) -> list[str]:
    """The tests that --test names: in any case, repeated or listed with commas."""
    # A comma before a digit belongs to an option, as in cq/points=-1,0.4.
    labels = [
        n.strip().lower() for t in names for n in re.split(r",(?=\s*[A-Za-z])", t)
    ]
    if "all" in labels and len(labels) > 1:
        raise InputError("--test all already holds every test: give it alone.")
    return labels


def given(
    settings: Mapping[str, Any], law: str, work: str, *also: str
) -> dict[str, Any]:
    """The flags that were given. One that would have no effect is refused.

    Where nothing is simulated a seed is harmless, and a script may always pass one.
    """
    options = {name: value for name, value in settings.items() if value is not None}
    for name in options.keys() - {"estimator", "seed", *named(law).takes[work], *also}:
        what = f"this {work} of the {LAW_NAMES[law]} law"
        raise InputError(f"{flag(name)} does not apply to {what}.")
    if "resamples" in options:
        options["n_resamples"] = options.pop("resamples")
    return options


def in_flags(said: str | Exception) -> str:
    """A message, error or warning of the library, with its options as flags."""

    def spell(part: str | Keyword) -> str:
        if isinstance(part, str):
            return part
        if part.name.removeprefix("n_") not in _FLAGS:
            return part.text
        value = "" if part.value is None else f" {shlex.quote(part.value)}"
        return flag(part.name) + value

    text = said.args[0] if isinstance(said, Exception) and said.args else said
    return "".join(map(spell, getattr(text, "parts", [str(said)])))
