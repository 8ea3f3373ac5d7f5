"""`weibull-gof list`: the tests, from the catalogue."""

from typing import Any

import click

from .._distributions.model import CENSORING, TEST, named
from .._inference.results import TITLES
from .common import print_json, table
from .flags import flags, shared

_LEGEND = """\
* is run by default. Options follow a name after slashes: mw/lse/wald, kl/window=3.
The censoring shown is of type II. Under other right censoring the Weibull and
exponential tests are ttt*, curvature*, ks, cvm and ad; for inspected units, grouped*.
--json adds each test's source, tail and smallest sample."""


@click.command("list")
@flags({"-d --distribution FAMILY": "List only its tests."}, default=None)
@shared("json")
def command(distribution: str | None, json: bool) -> None:
    """List the tests of each distribution, with their options.

    \b
    Examples:
      weibull-gof list
      weibull-gof list --distribution exponential --json
    """
    distributions = [distribution] if distribution else list(TITLES)
    if json:
        return print_json(tests=[t for name in distributions for t in _tests(name)])
    for distribution in distributions:
        click.echo(f"--distribution {distribution.replace('_', '-')}")
        rows = [_row(test) for test in _tests(distribution)]
        used = [j for j in range(4) if any(row[j] for row in rows)]
        heading = ("  name", "test", "options", "censoring")
        click.echo(table([[row[j] for j in used] for row in [heading, *rows]]) + "\n")
    click.echo(_LEGEND)


def _tests(distribution: str) -> list[dict[str, Any]]:
    """A description of each test of a distribution."""
    chosen = {label.split("/")[0] for label in named(distribution).recommended}
    return [
        {
            "distribution": distribution,
            "name": entry.name,
            "title": entry.title,
            "recommended": entry.name in chosen,
            "estimators": entry.estimators,
            "options": {name: o.variants for name, o in entry.options.items()},
            "censoring": [s.split("_")[0] for s in CENSORING if s in entry.censoring],
            "tail": entry.tail,
            "min_n": named(distribution).fewest[TEST],
            "source": entry.source,
        }
        for entry in named(distribution).tests.values()
    ]


def _row(test: dict[str, Any]) -> tuple[str, ...]:
    options = ["|".join(v) or f"{name}=" for name, v in test["options"].items()]
    return (
        f"{'*' if test['recommended'] else ' '} {test['name']}",
        test["title"],
        " ".join(filter(None, ["|".join(test["estimators"]), *options])),
        ", ".join(test["censoring"]),
    )
