"""`weibull-gof study`: tables of size, power and critical values."""

import hashlib
import os
from collections.abc import Sequence
from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .._distributions.model import CENSORING
from .._inference.results import LEVELS
from .._shared.errors import InputError
from .common import progress, require_writable, say
from .flags import THETAS, flags, keywords, shared, tests_named

if TYPE_CHECKING:
    from .._study.design import Design

_TABLES = ("power", "size", "critical-values")
_IMAGES = (".png", ".svg", ".pdf")
_MAX_PANELS = 24  # more are too crowded to read
_REPEATED = {
    "-t --test NAME": "A test, such as ad or mw/lse/wald; or all. Repeat for several. "
    "[default: the recommended battery]",
    "-n --sizes N,N,...": "Numbers of observed values. [default: 20,50]",
    "--alternative NAME[:X,...]": "A distribution to draw from: lognormal, gamma, "
    "loglogistic, uniform, mixture, bathtub, one under test or a name in scipy.stats, "
    "with any parameters after a colon: gamma:3. Repeat for several.",
    "--alpha A,A,...": "Levels. [default: 0.05; for critical values 0.1,0.05,0.01]",
    "-o --out FILE": "Write a .csv, .json, .png, .svg or .pdf file. Repeat for "
    "several.",
}
_SINGLE = {
    "--workers N": "Local processes. [default: one for each core]",
    "--scheduler ADDRESS": "Run on this Dask cluster.",
    "--checkpoint FILE": "Save finished blocks in this file, and keep it. [default: a "
    "file in the current folder, removed at the end]",
    "--replications N": "Samples from each alternative. [default: 10000; 1000 for a "
    "bootstrap]",
}


@click.command("study")
@click.argument(
    "table",
    type=click.Choice(_TABLES),
    default="power",
    metavar=f"[{'|'.join(_TABLES)}]",
)
@flags(_REPEATED, multiple=True)
@flags(_SINGLE)
@shared(
    *("resamples", "distribution", "estimator", "params", *CENSORING, *THETAS),
    *("seed", "json"),
    resamples="Samples for each null distribution. [default: 99999; 199 for a "
    "bootstrap]",
    left_censored="Units that fail unseen before the first observed value.",
    right_censored="Units that outlive the last observed value.",
)
def command(
    seed: int | None,
    workers: int | None,
    scheduler: str | None,
    checkpoint: Path | None,
    out: Sequence[Path],
    json: bool,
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
    from ..plots import save
    from ..plots._power import study_figure

    if workers is not None and scheduler:
        raise InputError("Give --workers or --scheduler, not both.")
    design = _design(**keywords(settings))
    for path in out:
        require_writable(path, checkpoint, "--checkpoint")
        _require_format(path, design)
    saved = checkpoint or _own_checkpoint(design, seed)
    if saved and saved.exists():
        say(f"Resuming from {saved}.")
    where = {"workers": -1 if workers is None else workers, "scheduler": scheduler}
    try:
        with progress("Simulating") as report:
            result = run_design(design, seed, saved, progress=report, **where)
    except (KeyboardInterrupt, RunError) as error:
        if saved and saved.exists():
            say(f"Finished blocks are in {saved}. Repeat the command to resume.")
        if isinstance(error, RunError):
            raise click.ClickException(str(error)) from None
        raise
    for path in out:
        if path.suffix.lower() in _IMAGES:
            save(study_figure(result), path)
        elif path.suffix.lower() == ".csv":
            result.to_csv(path)
        else:
            result.to_json(path)
    click.echo(result.to_json().rstrip() if json else repr(result))
    if saved and not checkpoint:
        saved.unlink(missing_ok=True)


def _design(table: str, alternative: Any = None, **options: Any) -> "Design":
    from .._study.design import Design
    from .._study.simulation import SIZES

    if alternative and table != "power":
        raise InputError(f"--alternative belongs to a power study, not to {table}.")
    drawn_from = {"power": alternative, "size": options["distribution"]}
    alternatives = drawn_from.get(table, [])
    tests, sizes = tests_named(options.pop("test", ())), options.pop("sizes") or SIZES
    levels = options.pop("alpha") or (LEVELS if table == "critical-values" else [0.05])
    return Design(tests, sizes, alternatives, levels, **options)


def _require_format(path: Path, design: "Design") -> None:
    """Find now what would otherwise fail only after the whole study."""
    from ..plots._axes import require_savable

    if path.suffix.lower() in _IMAGES:
        require_savable(path)
        panels = len(design.alternatives) * len(design.levels) or len(design.labels)
        if panels > _MAX_PANELS:
            raise InputError(
                f"The plot would have {panels} panels, and holds at most {_MAX_PANELS}."
                " Ask for fewer tests, alternatives or levels, or write CSV or JSON."
            )
    elif path.suffix.lower() not in (".csv", ".json"):
        raise InputError(
            f"Cannot tell the format of {path}: end the name in .csv, .json, .png, "
            ".svg or .pdf."
        )


def _own_checkpoint(design: "Design", seed: int | None) -> Path | None:
    """A name that the same command finds again, and that no other command uses."""
    if not os.access(".", os.W_OK):
        say("This folder is not writable. To be able to resume, give --checkpoint.")
        return None
    text = dumps([design.settings(), seed], sort_keys=True)
    return Path(f"study-{hashlib.sha256(text.encode()).hexdigest()[:10]}.checkpoint")
