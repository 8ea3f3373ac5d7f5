"""The options that several commands share."""

from collections.abc import Sequence
from pathlib import Path

import click

from ..api import port_from
from ..built_in import SUITE
from ..engine.cases.port import Port, PortCase
from ..engine.run import select
from ..engine.settings import cores

PATH = click.Path(path_type=Path)

port = click.option(
    "--port",
    "port_file",
    type=PATH,
    help="A port file. By default, weibull_gof itself.",
)
case = click.option(
    "--case", "patterns", multiple=True, metavar="GLOB", help="Only these; repeatable."
)
examples = click.option(
    "--examples",
    type=click.IntRange(0, 100_000),
    help="Generated samples for each case. By default 250, and fewer for a p-value.",
)
seed = click.option(
    "--seed", type=click.IntRange(min=0), default=0, help="Of the generated samples."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
jobs = click.option(
    "--jobs",
    type=click.IntRange(1, 256),
    metavar="N",
    default=cores,
    help="Cases to work on at once. By default, the machine's cores.",
)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def chosen(
    port_file: Path | None, patterns: Sequence[str]
) -> tuple[Port, list[PortCase]]:
    found = port_from(port_file)
    return found, select(found, patterns, SUITE)
