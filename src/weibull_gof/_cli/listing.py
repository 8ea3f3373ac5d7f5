"""`weibull-gof list`: the tests, from the catalogue."""

from typing import Any

import click

from .._catalogue import Entry
from .._configuration import entries
from .._plan import recommended
from .._results import LAW_NAMES
from .common import print_json
from .flags import BOUNDED, CENSORING, PIVOTAL, flags, json_flag
from .job import FORMAT, table

_LEGEND = """\
* is run by default. Options follow a name after slashes: mw/lse/wald, kl/window=3.
Censoring is of type II. --json adds each test's source, tail and smallest sample."""


@click.command("list")
@flags("distribution", distribution="Only the tests of this law.")
@json_flag
def listing(distribution: str | None, as_json: bool) -> None:
    """List the tests of each law, with their options.

    \b
    Examples:
      weibull-gof list
      weibull-gof list --distribution exponential --json
    """
    laws = [distribution] if distribution else list(LAW_NAMES)
    if as_json:
        tests = [{"distribution": law, **t} for law in laws for t in tests_of(law)]
        print_json({"format": FORMAT, "tests": tests})
        return
    for law in laws:
        click.echo(f"--distribution {law.replace('_', '-')}")
        rows = [_row(test) for test in tests_of(law)]
        used = [j for j in range(4) if any(row[j] for row in rows)]
        heading = ("  name", "test", "options", "censoring")
        click.echo(table([[row[j] for j in used] for row in [heading, *rows]]) + "\n")
    click.echo(_LEGEND)


def tests_of(law: str) -> list[dict[str, Any]]:
    """A description of each test of a law."""
    if law in PIVOTAL:
        chosen = {label.split("/")[0] for label in recommended(law, {})}
        return [_described(e, e.name in chosen) for e in entries(law).values()]
    if law in BOUNDED:
        from .._fisher_tippett import inference

        titles = {name: entries("weibull")[name].title for name in inference.TESTS}
        fewest = inference._FEWEST_VALUES
    else:
        from .._generalized import fitting, statistics

        titles = {name: title for name, (title, _) in statistics.TESTS.items()}
        fewest = fitting.FEWEST_VALUES
    # These laws borrow the statistics of the Weibull law, but not their options.
    own = {"estimators": [], "options": {}, "censoring": [], "min_n": fewest}
    return [
        _described(entries("weibull")[name], name == "ad") | own | {"title": title}
        for name, title in titles.items()
    ]


def _described(entry: Entry, default: bool) -> dict[str, Any]:
    return {
        "name": entry.name,
        "title": entry.title,
        "recommended": default,
        "estimators": entry.estimators,
        "options": {name: option.variants for name, option in entry.options.items()},
        "censoring": [s.split("_")[0] for s in CENSORING if s in entry.censoring],
        "tail": entry.tail,
        "min_n": entry.min_n,
        "source": entry.source,
    }


def _row(test: dict[str, Any]) -> tuple[str, ...]:
    options = ["|".join(v) or f"{name}=" for name, v in test["options"].items()]
    return (
        f"{'*' if test['recommended'] else ' '} {test['name']}",
        test["title"],
        " ".join(filter(None, ["|".join(test["estimators"]), *options])),
        ", ".join(test["censoring"]),
    )
