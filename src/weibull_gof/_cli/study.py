"""`weibull-gof study`: tables of size, power and critical values."""

import hashlib
import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .._errors import InputError
from .._extras import require
from .._law import CENSORING
from .._results import LEVELS
from .common import friendly_errors, progress, say
from .flags import THETAS, flags, json_flag, labels_of

if TYPE_CHECKING:
    from .._study import StudyResult
    from .._study.design import Design

_IMAGES = (".png", ".svg", ".pdf")


def _numbers(kind: click.ParamType) -> Callable[..., list[Any]]:
    """A callback for an option that is repeated, or lists its values with commas."""

    def parse(ctx: click.Context, param: click.Parameter, given: Any) -> list[Any]:
        return [kind.convert(w, param, ctx) for t in given for w in t.split(",")]

    return parse


@click.command("study")
@click.argument(
    "table",
    type=click.Choice(["power", "size", "critical-values"]),
    default="power",
    metavar="[power|size|critical-values]",
)
@click.option(
    "--test",
    "-t",
    "tests",
    metavar="NAME",
    multiple=True,
    help="A test, such as ad or mw/lse/wald; or all. Repeat for several. "
    "[default: the recommended battery]",
)
@click.option(
    "-n",
    "--sizes",
    metavar="N,N,...",
    multiple=True,
    callback=_numbers(click.INT),
    help="Numbers of observed values. [default: 20,50]",
)
@click.option(
    "--alternative",
    "alternatives",
    metavar="LAW",
    multiple=True,
    help="A law to draw from: lognormal, gamma, loglogistic, uniform, mixture, "
    "bathtub, a law under test or a name in scipy.stats, with any parameters "
    "after a colon: gamma:3. Repeat for several.",
)
@click.option(
    "--alpha",
    metavar="A,A,...",
    multiple=True,
    callback=_numbers(click.FLOAT),
    help="Levels. [default: 0.05; for critical values 0.1,0.05,0.01]",
)
@click.option(
    "--replications",
    type=int,
    metavar="N",
    help="Samples from each alternative. [default: 10000; 1000 for a bootstrap]",
)
@flags(
    "resamples",
    "distribution",
    "estimator",
    "params",
    *CENSORING,
    *THETAS,
    "seed",
    resamples="Samples for each null distribution. [default: 99999; 199 for a "
    "bootstrap]",
    left_censored="Units that fail unseen before the first observed value.",
    right_censored="Units that outlive the last observed value.",
)
@click.option(
    "--workers",
    type=click.IntRange(min=1),
    metavar="N",
    help="Local processes. [default: one for each core]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option(
    "--checkpoint",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Save finished blocks in this file, and keep it. [default: a file in the "
    "current folder, removed at the end]",
)
@click.option(
    "--out",
    "-o",
    "outputs",
    type=click.Path(dir_okay=False, path_type=Path),
    multiple=True,
    help="Write a .csv, .json, .png, .svg or .pdf file. Repeat for several.",
)
@json_flag
@friendly_errors()
def study(
    seed: int | None,
    workers: int | None,
    scheduler: str | None,
    checkpoint: Path | None,
    outputs: Sequence[Path],
    as_json: bool,
    **settings: Any,
) -> None:
    """Simulate the tests' power, size or critical values.

    Finished blocks are saved as it goes. If a study is stopped, repeat the command
    in the same folder and it resumes, with or without --seed.

    \b
    Examples:
      weibull-gof study
      weibull-gof study size --test all --right-censored 10
      weibull-gof study power -n 20,50,100 --alternative gamma:3 --out power.png
      weibull-gof study critical-values --test ad -n 10,20,50 --out table.csv
      weibull-gof study --replications 1000000 --scheduler tcp://HOST:8786
    """
    # Imported here, so that --help does not wait for scipy.stats.
    from .._study.backends import RunError
    from .._study.simulation import run_design

    if workers and scheduler:
        raise InputError("Give --workers or --scheduler, not both.")
    design = _design(**settings)
    _check_outputs(outputs, checkpoint, design)
    saved = checkpoint or _own_checkpoint(design, seed)
    if saved and saved.exists():
        say(f"Resuming from {saved}.")
    try:
        with progress("Simulating") as report:
            result = run_design(
                design,
                seed,
                saved,
                workers=workers or -1,
                scheduler=scheduler,
                progress=report,
            )
    except (KeyboardInterrupt, RunError) as error:
        if saved and saved.exists():
            say(f"Finished blocks are in {saved}. Repeat the command to resume.")
        if isinstance(error, RunError):
            raise click.ClickException(str(error)) from None
        raise
    for path in outputs:
        _write(result, path)
    click.echo(result.to_json().rstrip() if as_json else repr(result))
    if saved and not checkpoint:
        saved.unlink(missing_ok=True)


def _design(
    table: str,
    tests: Sequence[str],
    sizes: list[int],
    alternatives: Sequence[str],
    alpha: list[float],
    distribution: str | None,
    replications: int | None,
    resamples: int | None,
    **options: Any,
) -> "Design":
    from .._study.design import Design
    from .._study.simulation import SIZES

    if alternatives and table != "power":
        raise InputError(f"--alternative belongs to a power study, not to {table}.")
    tests = labels_of(tests)
    distribution = distribution or "weibull"
    levels: Sequence[float] = LEVELS if table == "critical-values" else (0.05,)
    laws = {"power": alternatives or None, "size": distribution, "critical-values": []}
    return Design(
        "all" if "all" in tests else tests or None,
        sizes or SIZES,
        laws[table],
        alpha or levels,
        distribution,
        replications,
        resamples,
        **{name: value for name, value in options.items() if value is not None},
    )


def _check_outputs(
    outputs: Sequence[Path], checkpoint: Path | None, design: "Design"
) -> None:
    """Find now what would otherwise fail only after the whole study."""
    for path in outputs:
        if path.suffix.lower() not in (".csv", ".json", *_IMAGES):
            raise InputError(
                f"Cannot tell the format of {path}: end the name in .csv, .json, "
                ".png, .svg or .pdf."
            )
        if not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
            raise InputError(f"{path}: its folder does not exist or is not writable.")
        if checkpoint and os.path.realpath(path) == os.path.realpath(checkpoint):
            raise InputError(f"{path} cannot be both --out and --checkpoint.")
        if path.suffix.lower() in _IMAGES:
            from ..plots._power import require_room

            require("matplotlib", "plot", "Plotting")
            panels = len(design.alternatives) * len(design.levels)
            require_room(panels or len(design.labels))


def _own_checkpoint(design: "Design", seed: int | None) -> Path | None:
    """A name that the same command finds again, and that no other command uses."""
    if not os.access(".", os.W_OK):
        say("This folder is not writable. To be able to resume, give --checkpoint.")
        return None
    text = json.dumps([design.settings(), seed], sort_keys=True)
    return Path(f"study-{hashlib.sha256(text.encode()).hexdigest()[:10]}.checkpoint")


def _write(result: "StudyResult", path: Path) -> None:
    if path.suffix.lower() in _IMAGES:
        from ..plots._axes import save
        from ..plots._power import study_figure

        save(study_figure(result), path)
    elif path.suffix.lower() == ".csv":
        result.to_csv(path)
    else:
        result.to_json(path)
