"""The `weibull-parity` command."""

import shlex
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import click

from weibull_gof._cli.common import friendly_errors, print_json, progress, say
from weibull_gof._files import read_sample
from weibull_gof._files.options import reader_options
from weibull_gof._validation import require_positive, require_size, require_spread

from . import conventions, report
from . import record as recorder
from .case import Case
from .cases import built_in, lookup, select
from .diagnosis import candidates
from .doctor import doctor as examine
from .errors import ParityError, UsageError, nearest
from .ewgof.papers import pysatl
from .ports import Port
from .ports.file import read_port
from .ports.ours import ours
from .reference.choose import Settings, recording_path
from .reference.live import DEFAULT_TIMEOUT
from .report import baseline, terminal, text
from .report.document import reference_words
from .run import run
from .samples import Sample, reference_sample

# The model and several of EWGoF's calls take O(n²) steps or more.
MOST_VALUES = 5_000

_PATH = click.Path(path_type=Path)
_port_option = click.option(
    "--port",
    "port_file",
    type=_PATH,
    help="A port file. By default, weibull_gof itself.",
)
_case_option = click.option(
    "--case", "patterns", multiple=True, metavar="GLOB", help="Only these; repeatable."
)
_examples_option = click.option(
    "--examples",
    type=click.IntRange(0, 100_000),
    help="Generated samples for each case. By default 250, and 8 for a p-value.",
)
_seed_option = click.option(
    "--seed", type=click.IntRange(min=0), default=0, help="Of the generated samples."
)
_data_option = click.option(
    "--data", metavar="FILE", help="A sample of your own; - is stdin."
)


class _Commands(click.Group):
    """Turns whatever stops a command into a message and an exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        # As an exception, termination closes the workers on its way out.
        names = [name for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
        previous = {
            number: signal.signal(number, lambda number, _: sys.exit(128 + number))
            for number in (getattr(signal, name) for name in names)
            if signal.getsignal(number) != signal.SIG_IGN  # as under nohup
        }
        try:
            with friendly_errors():
                return super().invoke(ctx)
        except ParityError as error:
            say(str(error), "FAILED" if error.status == 1 else "Error")
            ctx.exit(error.status)
        except KeyboardInterrupt:
            say("the workers were stopped, and there is no verdict.", "Interrupted")
            ctx.exit(130)
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="weibull-gof")
def main() -> None:
    """Check a port of R's statistics: each number matches, or its cause is named.

    \b
    Examples:
      weibull-parity check --out parity-report
      weibull-parity check --port port.toml --case 'weibull/ad/*'
      weibull-parity explain --case weibull/watson/mle --value 0.2345

    Exit status: 0 passed, 1 the gate failed, 2 bad usage or input, 3 the reference
    is unavailable.
    """


def _chosen(port_file: Path | None, patterns: Sequence[str]) -> tuple[Port, list[Case]]:
    port = read_port(port_file) if port_file else ours()
    return port, select((entry.case for entry in port.entries.values()), patterns)


def _own_sample(
    path: str | None, reading: dict, cases: Sequence[Case]
) -> Sample | None:
    if path is None:
        if reading:
            raise UsageError(f"--{next(iter(reading))} goes with --data.")
        return None
    data = read_sample(path, **reading)
    for note in data.notes:
        say(note)
    if data.right_censored or data.left_censored:
        say("Only the failures are used: a case sets its own number of censored units.")
    if len(data.values) > MOST_VALUES:
        raise UsageError(
            f"{data.name} has {len(data.values):,} values, and the harness takes at "
            f"most {MOST_VALUES:,}. A difference shows on a part of them too."
        )
    supports = {case.domain.support for case in cases}
    with data.naming_lines():
        require_size(len(data.values), 3, "a case")
        require_spread(data.values)
        if "real" not in supports:
            zeros = bool(supports & {"nonnegative", "counts"})
            require_positive(data.values, "Each of these cases", zeros)
    sample = Sample.of(Path(data.name).name, "data", data.values)
    if not any(case.domain.holds(sample) for case in cases):
        raise UsageError(f"{data.name} is outside the domain of every chosen case.")
    return sample


@contextmanager
def _counting(what: str, cases: Sequence[Case]) -> Iterator[Callable[[], None]]:
    with progress(what) as show:
        done = count(1)
        yield lambda: show(next(done), len(cases))


def _repeat_command(given: dict[str, Any]) -> str:
    words = ["weibull-parity", "check"]
    for flag, value in given.items():
        for item in value if isinstance(value, tuple) else [value]:
            if item is not None:
                words += [f"--{flag}"] if item is True else [f"--{flag}", str(item)]
    return shlex.join(words)


@main.command()
@click.option(
    "--reference",
    type=click.Choice(["auto", "live", "recorded"]),
    default="auto",
    show_default=True,
    help="auto uses live R where it works, and the recording otherwise.",
)
@_port_option
@_case_option
@_examples_option
@_seed_option
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="A folder for the reports.",
)
@click.option(
    "--baseline", "earlier", type=_PATH, help="An earlier report.json to compare with."
)
@click.option(
    "--recording", type=_PATH, help="A recording to use in place of the usual one."
)
@click.option(
    "--timeout",
    type=click.FloatRange(0, 86400, min_open=True),
    default=DEFAULT_TIMEOUT,
    show_default=True,
    help="Seconds for one R call.",
)
@_data_option
@reader_options
def check(
    reference: str,
    port_file: Path | None,
    patterns: tuple[str, ...],
    examples: int | None,
    seed: int,
    out: Path | None,
    earlier: Path | None,
    recording: Path | None,
    timeout: float,
    data: str | None,
    reading: dict,
) -> None:
    """Run the gate: compare the port with R on every sample of every case."""
    start = time.perf_counter()
    port, cases = _chosen(port_file, patterns)
    before = baseline.read(earlier) if earlier else None
    sample = _own_sample(data, reading, cases)
    if out:
        out.mkdir(parents=True, exist_ok=True)  # fail now, not after the run
    settings = Settings(reference, examples, seed, timeout, recording, sample)
    with _counting("Checking", cases) as advance:
        document, in_r = run(port, cases, settings, before, advance)
    document["command"] = _repeat_command(
        {
            "reference": document["reference"]["kind"],
            "port": port_file,
            "case": patterns,
            "examples": examples,
            "seed": document["seed"],
            "baseline": earlier,
            "recording": recording,
            "data": data,
            **reading,
        }
    )
    if out:
        report.write(document, out)
    click.echo(terminal.render(document))
    where = f" The reports are in {out}." if out else ""
    say(
        f"{time.perf_counter() - start:.1f} s, of which {in_r:.1f} s inside R.{where}",
        "Time",
    )
    sys.exit(0 if document["passed"] else 1)


@main.command()
@click.option(
    "--case", "id", required=True, metavar="ID", help="Such as weibull/watson/mle."
)
@click.option(
    "--value", required=True, help="The number, with just the digits printed."
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@_data_option
@reader_options
def explain(
    id: str, value: str, as_json: bool, data: str | None, reading: dict
) -> None:
    """Find the conventions that give one printed number. R is not needed.

    The sample is the 50-value reference sample unless --data gives another. The
    digits may be rounded or cut off. Exits with 1 if nothing gives the number.
    """
    if not (case := lookup(id)):
        raise UsageError(f"Unknown case {id!r}. {nearest(id, built_in())}")
    if not case.has_model:
        raise UsageError(f"{id} has no model, so nothing can be reproduced for it.")
    sample = _own_sample(data, reading, [case]) or reference_sample()
    with progress("Searching"):
        found = candidates.explain(case, sample, value)
    if as_json:
        listed = [{"conventions": words, "value": number} for words, number in found]
        print_json({"format": 1, "candidates": listed})
    elif found:
        click.echo(
            text.plain(f"{case.id} gives {value} on {sample.name} when the code")
        )
        rows = [
            (
                f"{number:.10g}",
                conventions.sentence(words, case),
                f"[{', '.join(words)}]",
            )
            for words, number in found
        ]
        click.echo("\n".join(f"  {line}" for line in terminal.table(rows)))
        if len(found) > 1:
            click.echo(
                f"{len(found)} candidates fit, simplest first. Few digits can fit by "
                "chance: give more, or let `check --port` decide on many samples."
            )
    else:
        definition = candidates.predict(case, sample, ())
        click.echo(
            text.plain(
                f"No set of conventions gives {value} for {case.id} on {sample.name}."
            )
            + f" The definition gives {definition:.10g}."
            + " The PySATL report's statistic is cq_star." * (case.test == "cq")
        )
    sys.exit(0 if found else 1)


@main.command()
@_port_option
@_case_option
@_examples_option
@_seed_option
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file, if not the usual one.",
)
@click.option(
    "--verify", is_flag=True, help="Write nothing: replay the file in live R."
)
def record(
    port_file: Path | None,
    patterns: tuple[str, ...],
    examples: int | None,
    seed: int,
    out: Path | None,
    verify: bool,
) -> None:
    """Record live R's answers, for use where R is absent.

    With --port, the cases that the port file defines are recorded beside it.
    """
    port, cases = _chosen(port_file, patterns)
    if port_file and not out:
        if not (cases := [case for case in cases if case.id not in built_in()]):
            raise UsageError(
                f"{port_file} defines no case of its own, and the built-in ones are "
                "recorded already. Give --out to record them anew."
            )
    if patterns and not (out or verify):
        raise UsageError(
            "--case needs --out, or the other cases' answers would be lost."
        )
    if port.strict and not verify:  # every check of our library needs these
        cases = list(dict.fromkeys([*cases, *pysatl.cases()]))
    path, settings = out or recording_path(port), Settings("live", examples, seed)
    with _counting("Asking R", cases) as advance:
        if verify:
            versions, total, wrong = recorder.verify(cases, settings, path, advance)
        else:
            versions = recorder.record(cases, settings, path, advance)
    source = reference_words(versions)
    if not verify:
        click.echo(text.plain(f"Recorded {len(cases)} cases from {source} in {path}."))
        return
    outcome = f"FAILED: {len(wrong):,} of" if wrong else "PASSED: none of"
    click.echo(f"{outcome} {total:,} recorded answers differ from {source}.")
    for line in wrong[:20]:
        click.echo(text.plain(f"  {line}"))
    sys.exit(1 if wrong else 0)


@main.command()
def doctor() -> None:
    """Tell whether live R and the recording work. Exits with 3 without live R."""
    works, lines = examine()
    click.echo("\n".join(map(text.plain, lines)))
    sys.exit(0 if works else 3)


@main.command()
@_port_option
@_case_option
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def cases(port_file: Path | None, patterns: tuple[str, ...], as_json: bool) -> None:
    """List the cases, each with its R call and the conventions that R follows."""
    rows = [
        (case.id, case.call.code, conventions.of_reference(case))
        for case in _chosen(port_file, patterns)[1]
    ]
    if as_json:
        keys = ("id", "r_call", "conventions")
        print_json({"format": 1, "cases": [dict(zip(keys, row)) for row in rows]})
    else:
        cells = [(id, code, ", ".join(words)) for id, code, words in rows]
        click.echo("\n".join(terminal.table(cells)))
