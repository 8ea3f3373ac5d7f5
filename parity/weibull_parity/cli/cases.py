"""`weibull-parity cases`."""

from pathlib import Path

import click

from ..engine.report.terminal import table
from . import options
from .output import print_json


@click.command()
@click.argument("globs", nargs=-1, metavar="[GLOB]...")
@options.port
@options.case
@options.as_json
def cases(
    globs: tuple[str, ...],
    port_file: Path | None,
    patterns: tuple[str, ...],
    as_json: bool,
) -> None:
    """List the cases, each with its title, its R call and R's conventions."""
    rows = [
        (
            one.id,
            one.case.title,
            one.case.call.code,
            one.case.model.of_r if one.case.model else (),
        )
        for one in options.chosen(port_file, globs + patterns)[1]
    ]
    if as_json:
        keys = ("id", "title", "r_call", "conventions")
        print_json({"cases": [dict(zip(keys, row)) for row in rows]})
    else:
        click.echo("\n".join(table([(*row[:3], ", ".join(row[3])) for row in rows])))
