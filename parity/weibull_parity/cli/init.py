"""`weibull-parity init`."""

import shlex
from pathlib import Path

import click

from .. import init_port
from ..engine.errors import UsageError
from ..engine.files import write_together
from ..engine.report.terminal import table
from ..engine.text import counted, plain
from .output import progress


@click.command()
@click.argument("names", nargs=-1, required=True, metavar="MODULE...")
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    default="port.toml",
    show_default=True,
    help="The port file to write.",
)
@click.option(
    "--path",
    "given",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    multiple=True,
    help="A folder to import from, beside . and src; repeatable.",
)
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
def init(
    names: tuple[str, ...], out: Path, given: tuple[Path, ...], force: bool
) -> None:
    """Find which case each function or class computes, and write a port file.

    It runs every public one that takes a sample. What differs from R becomes a
    known_failure, so that the gate starts green. R is not needed.
    """
    if out.exists() and not force:
        raise UsageError(f"{out} exists. Give another --out, or --force to replace it.")
    if not out.resolve().parent.is_dir():
        raise UsageError(f"There is no folder {out.parent} to write {out.name} in.")
    modules, folders = init_port.importable(names, given)
    with progress("Placing") as show:
        found = init_port.survey(modules, folders, show)
    if found.unplaced:
        click.echo("Not placed:")
        rows = [(f"  {k.partition(':')[2]}", why) for k, why in found.unplaced.items()]
        click.echo("\n".join(table(rows)) + "\n")
    if not found.placed:
        raise UsageError(
            "Nothing there computes a built-in case, so no file was written. A port "
            "file can also define cases of its own, for any R function."
        )
    with progress("Checking") as show:
        found.placed, cases = init_port.diagnosed(found.placed, folders, show)
    write_together(
        {out: init_port.written(modules[0].partition(".")[0], found, folders, out)}
    )
    placed = [
        (
            f"  {str(e.call).partition(':')[2]}",
            e.case.id,
            init_port.reason_of(e) or c["verdict"],
        )
        for e, c in zip(found.placed, cases)
    ]
    known = sum(bool(entry.known_failures) for entry in found.placed)
    click.echo("\n".join(["Placed:", *table(placed)]))
    click.echo(
        plain(
            f"\nWrote {counted(len(placed), 'case')} to {out}, {known} as known "
            f"failures. Next: weibull-parity check --port {shlex.quote(str(out))}"
        )
    )
