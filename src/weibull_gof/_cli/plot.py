"""`weibull-gof plot`: a picture of a file of values against the distribution."""

import os
import re
from pathlib import Path
from typing import Any

import click

from .._distributions.model import CENSORING, FIT, PLOT, TEST, bind, named
from .._inference.results import TITLES
from .._shared.errors import InputError
from .common import print_json, printable, require_writable
from .fit import estimate
from .flags import GRID, READING, THETAS, flags, given, shared
from .job import Job, Outcome, finish, start
from .test import run_tests

# The functions of `weibull_gof.plots` that serve every distribution. A distribution's
# own take a fit.
_KINDS = {kind: f"{kind}_plot" for kind in ("probability", "qq", "pp", "null")}
_SIMULATION = {FIT: (), TEST: ("n_resamples",), PLOT: ("n_resamples", "level")}
_FLAGS = {
    "-o --out IMAGE": "A .png, .svg or .pdf file. [default: NAME-KIND.png, in the "
    "current folder]",
    "--kind KIND": "probability (the default), qq, pp or null; hazard for the "
    "generalized Weibull; distribution or check for the bounded ones.",
    "-t --test NAME": "For --kind null. [default: ad, or one that takes the censoring]",
    "--label TEXT": "The values' name. [default: the header]",
    "--no-band": "Simulate no band.",
}


@click.command("plot", context_settings={"default_map": {"kind": "probability"}})
@click.argument("file", required=False)
@flags(_FLAGS)
@shared(
    *("distribution", "estimator", "params", *CENSORING, "resolution", "level"),
    *(*THETAS, *GRID, "resamples", "seed", "json"),
    resamples="Simulated samples. [default: 1999 for a band, 9999 for a null]",
)
@flags(READING)
def command(
    file: str | None,
    out: str | None,
    kind: str,
    test: str | None,
    label: str | None,
    no_band: bool,
    json: bool,
    **settings: Any,
) -> None:
    """Draw the values in FILE against the distribution.

    If the distribution holds, all the points stay inside the band together, 95 times in
    100.

    \b
    Examples:
      weibull-gof plot lives.csv --out lives.png
      weibull-gof plot lives.csv --kind qq --out qq.svg
      weibull-gof plot lives.csv --kind null --test ts --out null.pdf
      weibull-gof plot loads.txt --distribution fisher-tippett --method grid
      weibull-gof plot --distribution generalized-weibull --kind hazard
    """
    from .. import plots
    from ..plots._axes import literal, require_savable

    distribution = settings["distribution"]
    own_kinds = dict(named(distribution).plots)
    kinds = _KINDS | own_kinds
    if kind not in kinds:
        lacks = f"The {TITLES[distribution]} distribution has no {kind} plot"
        raise InputError(f"{lacks}. Its kinds: {', '.join(kinds)}.")
    work = FIT if kind in own_kinds else TEST if kind == "null" else PLOT
    _, options, reading = given(settings, work, *_SIMULATION[work])
    if test and kind != "null":
        raise InputError("--test belongs to --kind null.")
    if no_band and (work != PLOT or "level" in options):
        raise InputError("--no-band needs a plot with a band, and no --level.")
    if file is None and kind != "hazard":
        raise click.UsageError("Missing argument 'FILE'.")
    out = out or f"{'plot' if file in (None, '-') else Path(str(file)).stem}-{kind}.png"
    require_savable(out)
    require_writable(out, file, "the data file")
    draw = getattr(plots, kinds[kind])
    if file is None:
        plots.save(draw(_shapes(options)), out)
        if json:
            return print_json(distribution=distribution, kind=kind, out=out)
        return click.echo(printable(f"Wrote {out}."))
    if no_band:
        options["level"] = None
    jobs = start(file, distribution, options, reading)

    def outcome(job: Job) -> Outcome:
        ax, seeded = _draw(job, draw, kind, work, test, label or job.data.column)
        path = paths[job.group]
        if job.group is not None:
            ax.figure.suptitle(literal(f"{reading['by']}: {job.group}"))
        with job.calling():  # Matplotlib warns of letters that its font lacks
            plots.save(ax, path)
        seed = f" (seed {job.seed})" if seeded else ""
        text = f"Wrote {printable(path)}{seed}."
        return text, {"kind": kind, "out": path, "seed": job.seed if seeded else None}

    paths = _paths(out, [job.group for job in jobs])
    finish(jobs, outcome, json)


def _paths(out: str, groups: list[str | None]) -> dict[str | None, str]:
    """Each group's image, named after it; or numbered, where two names would clash."""
    words = [re.sub(r"[^\w.+-]+", "_", group or "")[:40] for group in groups]
    if len({word.casefold() for word in words}) < len(words):
        words = [f"{i}-{word}" for i, word in enumerate(words, 1)]
    stem, suffix = os.path.splitext(out)
    named = {group: f"{stem}-{word}{suffix}" for group, word in zip(groups, words)}
    return named | {None: out}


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
    ax = job.simulate("Drawing", draw, **labelled)
    wanted = not unfitted and job.options.get("level", True) is not None
    if wanted and not ax.collections:
        reason = "it needs the time of every failure, and 3 of them"
        if job.data.count(job.data.truncated):
            reason = "like a test, it needs units that were watched from age zero"
        job.note(f"There is no band: {reason}.")
    return ax, bool(ax.collections)


def _usual_test(job: Job) -> str:
    """Anderson-Darling's, unless the censoring calls for another."""
    options = {k: v for k, v in job.options.items() if k != "n_resamples"}
    with job.calling():
        first = bind(job.distribution, job.data, TEST, options)[0].recommended[0]
    return first if first in ("ts", "ttt", "grouped") else "ad"
