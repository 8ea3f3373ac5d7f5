"""`weibull-parity check`."""

import shlex
import sys
import time
from pathlib import Path
from typing import Any

import click

from ..engine.errors import UsageError
from ..engine.reference.choose import REFERENCES, Settings
from ..engine.reference.live import DEFAULT_TIMEOUT
from ..engine.report import baseline, folder, terminal
from ..run import Comparing, run
from . import options
from .output import progress, say

_SECONDS = click.FloatRange(0, 86400, min_open=True)


def _repeat_command(given: dict[str, Any]) -> str:
    words = ["weibull-parity", "check"]
    for name, value in given.items():
        for item in value if isinstance(value, tuple) else [value]:
            if item is not None and item is not False:
                words += [options.flag(name)] + [str(item)] * (item is not True)
    return shlex.join(words)


@click.command()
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
    default=DEFAULT_TIMEOUT,
    show_default=True,
    help="For one R call.",
)
@options.data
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
    data: str | None,
    reading: dict[str, Any],
) -> None:
    """Run the gate: compare the port with R on every sample of every case."""
    start = time.perf_counter()
    if timeout != timeout or search != search:  # NaN is within every range
        raise UsageError("--search and --timeout take a number of seconds.")
    port, entries = options.chosen(port_file, patterns)
    comparing = Comparing(baseline.read(earlier) if earlier else None, regressions_only)
    sample = options.read_data(data, reading, [entry.case for entry in entries])
    if out:
        folder.check(out)
    settings = Settings(
        reference, examples, seed, timeout, recording, sample, search or 0
    )
    with progress("Checking") as show:
        report, in_r = run(port, entries, settings, comparing, show)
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
            _write(report, out)
    where = f" The reports are in {out}." if out else ""
    seconds = f"{time.perf_counter() - start:.1f} s, of which {in_r:.1f} s inside R."
    say(seconds + where, "Time")
    sys.exit(0 if report["passed"] else 1)


def _write(report: dict[str, Any], out: Path) -> None:
    try:
        folder.write(report, out)
    except UsageError as error:
        say(str(error), "Error")
        sys.exit(error.status if report["passed"] else 1)
