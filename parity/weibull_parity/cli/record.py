"""`weibull-parity record`."""

import sys
from itertools import count
from pathlib import Path

import click

from ..built_in import SUITE
from ..engine.errors import UsageError
from ..engine.r import record as recorder
from ..engine.r import verify as verifier
from ..engine.r.choose import recording_path
from ..engine.settings import Settings
from ..engine.text import counted, plain
from . import options
from .output import progress


@click.command()
@options.port
@options.case
@options.examples
@options.seed
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file, if not the usual one.",
)
@click.option(
    "--verify", is_flag=True, help="Write nothing: replay the file in live R."
)
@options.jobs
def record(
    port_file: Path | None,
    patterns: tuple[str, ...],
    examples: int | None,
    seed: int,
    out: Path | None,
    verify: bool,
    jobs: int,
) -> None:
    """Record live R's answers, for use where R is absent.

    With --port, the cases that the port file defines are recorded beside it. With
    --case and no --out, the other cases keep the answers that they have.
    """
    port, port_cases = options.chosen(port_file, patterns)
    cases = [port_case.case for port_case in port_cases]
    if not verify:
        cases += SUITE.needed_for_report(port)
    cases = list(dict.fromkeys(cases))
    if port_file and not out:
        if not (cases := [case for case in cases if not SUITE.owns(case)]):
            raise UsageError(
                f"{port_file} defines no case of its own, and the built-in ones are "
                "recorded already. Give --out to record them anew."
            )
    kept = []
    if patterns and not (out or verify):
        every = dict.fromkeys(port_case.case for port_case in port.cases.values())
        kept = [case for case in every if not (port_file and SUITE.owns(case))]
    path, done = out or recording_path(port, SUITE), count(1)
    with progress("Asking R") as show:
        work = cases, SUITE, Settings("live", examples, seed, jobs=jobs), path

        def advance() -> None:
            show(next(done), len(cases))

        if verify:
            source, total, wrong = verifier.verify(*work, advance)
        else:
            source = recorder.record(*work, advance, kept)
    if not verify:
        click.echo(
            plain(f"Recorded {counted(len(cases), 'case')} from {source} in {path}.")
        )
        return
    outcome = f"FAILED: {len(wrong):,} of" if wrong else "PASSED: none of"
    click.echo(f"{outcome} {total:,} recorded answers differ from {source}.")
    for line in wrong[:20]:
        click.echo(plain(f"  {line}"))
    sys.exit(1 if wrong else 0)
