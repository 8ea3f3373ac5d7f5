"""`weibull-gof plot`: a picture of a file of values against the law."""

import os
import re
from pathlib import Path
from typing import Any

import click

from .._errors import InputError
from .._extras import require
from .._law import CENSORING, FIT, PLOT, TEST, named
from .._results import LAW_NAMES
from .common import print_json, printable
from .fit import estimate
from .flags import GRID, THETAS, flags, given, json_flag
from .job import FORMAT, Job, Outcome, finish, start
from .reading import reader_options
from .test import run_tests

# The functions of `weibull_gof.plots` that serve every law. A law's own take a fit.
_KINDS = {"probability": "probability_plot", "qq": "qq_plot", "pp": "pp_plot"}
_KINDS["null"] = "null_plot"


@click.command("plot")
@click.argument("file", required=False)
@click.option(
    "--out",
    "-o",
    metavar="IMAGE",
    help="A .png, .svg or .pdf file. [default: NAME-KIND.png, in the current folder]",
)
@click.option(
    "--kind",
    default="probability",
    metavar="KIND",
    help="probability (the default), qq, pp or null; hazard for the generalized "
    "Weibull law; distribution or check for the bounded ones.",
)
@click.option(
    "--test",
    "-t",
    "name",
    metavar="NAME",
    help="For --kind null. [default: ad, or one that takes the censoring]",
)
@click.option("--label", metavar="TEXT", help="The values' name. [default: the header]")
@click.option("--no-band", is_flag=True, help="Simulate no band.")
@flags(
    *("distribution", "estimator", "params", *CENSORING, "resolution", "level"),
    *(*THETAS, *GRID, "resamples", "seed"),
    resamples="Simulated samples. [default: 1999 for a band, 9999 for a null]",
)
@json_flag
@reader_options
def plot(
    file: str | None,
    out: str | None,
    kind: str,
    name: str | None,
    label: str | None,
    no_band: bool,
    distribution: str | None,
    as_json: bool,
    reading: dict[str, Any],
    **settings: Any,
) -> None:
    """Draw the values in FILE against the law.

    If the law holds, all the points stay inside the band together, 95 times in 100.

    \b
    Examples:
      weibull-gof plot lives.csv --out lives.png
      weibull-gof plot lives.csv --kind qq --out qq.svg
      weibull-gof plot lives.csv --kind null --test ts --out null.pdf
      weibull-gof plot loads.txt --distribution fisher-tippett --method grid
      weibull-gof plot --distribution generalized-weibull --kind hazard
    """
    from .. import plots
    from ..plots._axes import literal

    law = distribution or "weibull"
    kinds = _KINDS | dict(named(law).plots)
    if kind not in kinds:
        raise InputError(
            f"The {LAW_NAMES[law]} law has no {kind} plot. Its kinds: "
            f"{', '.join(kinds)}."
        )
    work = FIT if kind in named(law).plots else TEST if kind == "null" else PLOT
    also = {FIT: (), TEST: ("resamples",), PLOT: ("resamples", "level")}[work]
    options = given(settings, law, work, *also)
    if name and kind != "null":
        raise InputError("--test belongs to --kind null.")
    if no_band and (work != PLOT or "level" in options):
        raise InputError("--no-band needs a plot with a band, and no --level.")
    if file is None and kind != "hazard":
        raise click.UsageError("Missing argument 'FILE'.")
    stem = "plot" if file in (None, "-") else Path(str(file)).stem
    out = _checked(out or f"{stem}-{kind}.png", file)
    draw = getattr(plots, kinds[kind])
    if file is None:
        plots.save(draw(_shapes(options)), out)
        document = {"format": FORMAT, "distribution": law, "kind": kind, "out": out}
        print_json(document) if as_json else click.echo(printable(f"Wrote {out}."))
        return
    jobs = start(file, reading, law, options | ({"level": None} if no_band else {}))

    def outcome(job: Job) -> Outcome:
        ax, seeded = _draw(job, draw, kind, work, name, label or job.data.column)
        path = paths[job.group]
        if job.group is not None:
            ax.figure.suptitle(literal(f"{reading['by']}: {job.group}"))
        with job.calling():  # Matplotlib warns of letters that its font lacks
            plots.save(ax, path)
        text = f"Wrote {printable(path)}{f' (seed {job.seed})' * seeded}."
        return text, {"kind": kind, "out": path, "seed": job.seed if seeded else None}

    paths = _paths(out, [job.group for job in jobs])
    finish(jobs, outcome, as_json)


def _paths(out: str, groups: list[str | None]) -> dict[str | None, str]:
    """Each group's image, named after it; or numbered, where two names would clash."""
    words = [re.sub(r"[^\w.+-]+", "_", group or "")[:40] for group in groups]
    if len({word.casefold() for word in words}) < len(words):
        words = [f"{i}-{word}" for i, word in enumerate(words, 1)]
    stem, suffix = os.path.splitext(out)
    named = {group: f"{stem}-{word}{suffix}" for group, word in zip(groups, words)}
    return named | {None: out}


def _checked(out: str, file: str | None) -> str:
    """Find now what would otherwise fail only after the simulation."""
    from ..plots._axes import image_format

    image_format(out)
    require("matplotlib", "plot", "Plotting")
    if not Path(out).parent.is_dir():
        raise InputError(f"{out}: its folder does not exist.")
    if file and os.path.realpath(file) == os.path.realpath(out):
        raise InputError(f"{out} is the data file. Give another --out.")
    return out


def _shapes(options: dict[str, Any]) -> list[tuple[float, float]] | None:
    shapes = [options[name] for name in THETAS[:2] if name in options]
    if len(shapes) == 1:
        raise InputError("Without FILE, give both --theta0 and --theta1, or neither.")
    return [(shapes[0], shapes[1])] if shapes else None


def _draw(
    job: Job, draw: Any, kind: str, work: str, name: str | None, label: str | None
) -> tuple[Any, bool]:
    """The axes, and whether they rest on a simulation."""
    labelled = {"label": label} if label else {}
    if work == TEST:
        tests = run_tests(job, [name or _usual_test(job)]).tests
        if len(tests) > 1:
            raise InputError("--kind null draws one test.")
        return draw(tests[0]), True
    if work == FIT:
        fit = estimate(job)
        if kind == "hazard":
            return draw([(fit.theta0, fit.theta1)]), False
        return draw(job.data._failures(), fit, **labelled), False
    unfitted = "left_censored" in job.options and "params" not in job.options
    if unfitted and kind == "probability":
        job.note("Left censoring gives no fit, so there is no line and no band.")
    with job.simulating("Drawing") as keywords:
        ax = draw(job.data, **keywords, **labelled, **job.options)
    wanted = not unfitted and job.options.get("level", True) is not None
    if wanted and not ax.collections:
        job.note("There is no band: it needs the time of every failure, and 3 of them.")
    return ax, bool(ax.collections)


def _usual_test(job: Job) -> str:
    """Anderson-Darling's, unless the censoring calls for another."""
    options = {k: v for k, v in job.options.items() if k != "n_resamples"}
    with job.calling():
        first = named(job.law).of(job.data, TEST, options)[0].recommended[0]
    return first if first in ("ts", "ttt", "grouped") else "ad"
