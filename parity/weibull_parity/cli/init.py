"""`weibull-parity init`."""

import re
import shlex
from pathlib import Path

import click

from ..api import port_from
from ..engine.errors import UsageError
from ..engine.files import write_together
from ..engine.report.terminal import table
from ..engine.text import counted, plain
from ..starting.built_in_cases import placed_at_built_in_cases
from ..starting.draft import Draft
from ..starting.modules import importable
from ..starting.package_cases import placed_at_exports
from .output import progress, say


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
@click.option(
    "--package",
    "packages",
    multiple=True,
    metavar="R_PACKAGE",
    help="Pair with this package's exports, by running its examples; repeatable.",
)
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
def init(
    names: tuple[str, ...],
    out: Path,
    given: tuple[Path, ...],
    packages: tuple[str, ...],
    force: bool,
) -> None:
    """Find what each function or class computes, and write a port file.

    It runs every public one. What differs from R becomes a known_failure, so that the
    gate starts green. Without --package it looks among the built-in cases, and needs
    no R. If the file exists, it only prints the cases that are new.
    """
    if not out.resolve().parent.is_dir():
        raise UsageError(f"There is no folder {out.parent} to write {out.name} in.")
    if odd := [
        name for name in packages if not re.fullmatch(r"[A-Za-z][A-Za-z0-9.]*", name)
    ]:
        raise UsageError(f"{odd[0]!r} is not the name of an R package.")
    existing = port_from(out) if out.exists() and not force else None
    modules, folders = importable(names, given)
    if packages:
        draft = placed_at_exports(
            modules, folders, [*dict.fromkeys(packages)], progress, say
        )
    else:
        with progress("Placing") as show:
            draft = placed_at_built_in_cases(modules, folders, show)
    if draft.unplaced:
        rows = [(f"  {name}", why) for name, why in draft.unplaced.items()]
        click.echo("\n".join(["Not placed:", *table(rows), ""]))
    if not draft.placed:
        what = "an export" if packages else "a built-in case"
        raise UsageError(
            f"Nothing there computes {what}, so no file was written. --package names "
            "an R package to look in, and a port file can define a case for any R call."
        )
    if existing:
        draft.placed = [placed for placed in draft.placed if not placed.is_in(existing)]
        return _print_new(draft, out)
    write_together({out: draft.text(modules[0].partition(".")[0], folders, out)})
    placed = [
        (f"  {one.name}", one.id.partition("#")[0], one.words) for one in draft.placed
    ]
    known = sum(one.is_known_failure for one in draft.placed)
    click.echo("\n".join(["Placed:", *table(placed)]))
    click.echo(
        plain(
            f"\nWrote {counted(len(placed), 'case')} to {out}, {known} as known "
            f"failures. Next: weibull-parity check --port {shlex.quote(str(out))}"
        )
    )


def _print_new(draft: Draft, out: Path) -> None:
    """Each has its own `setup`, so that it can be pasted as it is."""
    lines = [
        f"{out} is left as it is; --force replaces it. New cases: {len(draft.placed)}."
    ]
    for placed in draft.placed:
        if draft.setup:
            placed.keys = {"setup": "\n".join(draft.setup), **placed.keys}
        lines += ["", *placed.table]
    click.echo(plain("\n".join(lines)))
