"""`weibull-parity why`."""

import sys
from pathlib import Path

import click

from ..engine.errors import UsageError
from ..two_calls import why as two_calls
from . import options
from .output import print_json, progress


@click.command()
@click.option("--r", required=True, metavar="CODE", help="The R call.")
@click.option("--python", required=True, metavar="CODE", help="The Python call.")
@click.option(
    "--data",
    type=options.PATH,
    help="A CSV file. Each column is an input by its name, and the whole table is d.",
)
@click.option(
    "--input",
    "inputs",
    multiple=True,
    metavar="NAME=R_CODE",
    help="An input, such as x=mtcars$mpg; repeatable.",
)
@click.option("--setup", multiple=True, metavar="CODE", help="Python to run first.")
@options.as_json
def why(
    r: str,
    python: str,
    data: Path | None,
    inputs: tuple[str, ...],
    setup: tuple[str, ...],
    as_json: bool,
) -> None:
    """Find why a Python call gives other numbers than an R call.

    Both are run many times, with small changes. Exits with 1 if they differ on
    your data.
    """
    in_r = {}
    for text in inputs:
        name, _, code = (part.strip() for part in text.partition("="))
        if not code or name in in_r:
            raise UsageError(
                f"--input takes NAME=R_CODE, once for a name; got {text!r}."
            )
        in_r[name] = code
    with progress("Comparing"):
        found = two_calls.why(r, python, data, setup="\n".join(setup), inputs_in_r=in_r)
    if as_json:
        fixes = [fix._asdict() for fix in found.fixes]
        fields = [field._asdict() for field in found.fields]
        print_json({**vars(found), "fixes": fixes, "fields": fields})
    else:
        click.echo(repr(found))
    sys.exit(0 if found.agree else 1)
