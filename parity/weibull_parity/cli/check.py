"""`weibull-parity check`."""

import shlex
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from ..built_in import SUITE
from ..engine.errors import UsageError
from ..engine.report import baseline, folder, terminal
from ..engine.report.types import ReportDocument
from ..engine.run import Comparing, run
from ..engine.settings import DEFAULT_R_TIMEOUT, REFERENCES, Settings
from . import data_options, options
from .output import progress, say

_SECONDS = click.FloatRange(0, 86400, min_open=True)


def _repeat_command(given: dict[str, Any]) -> str:
    words = ["weibull-parity", "check"]
    for name, value in given.items():
        for item in value if isinstance(value, tuple) else [value]:
            if item is True:
                words.append(options.flag(name))
            elif item is not None and item is not False:
                words += [options.flag(name), str(item)]
    return shlex.join(words)


class _Check(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """A mistake in the flags ends a run too, before `check` is called."""
        given = list(args)  # the parser uses its list up
        try:
            return super().parse_args(ctx, args)
        except click.UsageError:
            out, earlier = (_path_after(f, given) for f in ("--out", "--baseline"))
            kept = baseline.file_of(earlier) if earlier else None
            with _no_earlier_report_on_an_error(out, kept):
                raise


def _path_after(flag: str, arguments: list[str]) -> Path | None:
    found = None
    for word, following in zip(arguments, [*arguments[1:], ""]):
        name, _, value = word.partition("=")
        if name == flag and (value or following):
            found = Path(value or following)
    return found


@click.command(cls=_Check)
@click.option(
    "--reference",
    type=click.Choice(REFERENCES),
    default="auto",
    show_default=True,
    help="auto uses live R where it works, and the recording otherwise.",
)
@options.port
@options.case
@options.examples
@options.seed
@click.option(
    "--search",
    type=_SECONDS,
    metavar="SECONDS",
    help="Then let Hypothesis look further.",
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="A folder for the reports.",
)
@click.option("--verbose", "-v", is_flag=True, help="Print every case and every cause.")
@click.option(
    "--baseline",
    "earlier",
    type=options.PATH,
    help="An earlier report.json to compare with.",
)
@click.option(
    "--regressions-only",
    is_flag=True,
    help="Pass unless something is worse than in it.",
)
@click.option("--recording", type=options.PATH, help="Check against this recording.")
@click.option(
    "--timeout",
    type=_SECONDS,
    metavar="SECONDS",
    default=DEFAULT_R_TIMEOUT,
    show_default=True,
    help="For one R call.",
)
@options.jobs
@data_options.data
def check(
    reference: str,
    port_file: Path | None,
    patterns: tuple[str, ...],
    examples: int | None,
    seed: int,
    search: float | None,
    out: Path | None,
    verbose: bool,
    earlier: Path | None,
    regressions_only: bool,
    recording: Path | None,
    timeout: float,
    jobs: int,
    data: str | None,
    reading: dict[str, Any],
) -> None:
    """Run the gate: compare the port with R on every sample of every case."""
    start = time.perf_counter()
    kept = baseline.file_of(earlier) if earlier else None
    with _no_earlier_report_on_an_error(out, kept):
        if timeout != timeout or search != search:  # NaN is within every range
            raise UsageError("--search and --timeout take a number of seconds.")
        port, port_cases = options.chosen(port_file, patterns)
        comparing = Comparing(baseline.read(kept) if kept else None, regressions_only)
        own = data_options.read(data, reading, [one.case for one in port_cases])
        if out:
            folder.check(out)
        settings = Settings(
            reference, examples, seed, timeout, recording, own, search or 0, jobs
        )
        with progress("Checking") as show:
            report, in_r = run(port, port_cases, SUITE, settings, comparing, show)
    report["command"] = _repeat_command(
        {
            "reference": report["reference"]["kind"],
            "port": port_file,
            "case": patterns,
            "examples": examples,
            "seed": report["seed"],
            "search": search,
            "baseline": earlier,
            "regressions_only": regressions_only,
            "recording": recording,
            "data": data,
            **reading,
        }
    )
    try:
        click.echo(terminal.render(report, verbose))
    finally:  # a closed pipe must not cost the files
        if out:
            _write(report, out, kept)
    where = f" The reports are in {out}." if out else ""
    seconds = f"{time.perf_counter() - start:.1f} s, of which {in_r:.1f} s inside R."
    say(seconds + where, "Time")
    sys.exit(0 if report["passed"] else 1)


@contextmanager
def _no_earlier_report_on_an_error(
    out: Path | None, kept: Path | None
) -> Iterator[None]:
    try:
        yield
    except BaseException:
        if out and (moved := folder.set_aside(out, kept)):
            say(moved)
        raise


def _write(report: ReportDocument, out: Path, kept: Path | None) -> None:
    try:
        if note := folder.write(report, out, kept):
            say(note)
    except UsageError as error:
        say(str(error), "Error")
        sys.exit(error.status if report["passed"] else 1)
