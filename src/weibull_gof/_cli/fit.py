"""`weibull-gof fit`: a law's parameters from a file of values."""

from collections.abc import Sequence
from typing import Any

import click

from .. import _fitting
from .. import _validation as check
from .._errors import InputError
from .._intervals import ConfidenceIntervals
from .._law import FIT, named
from .._results import LAW_NAMES
from .flags import GRID, THETAS, flags, given, in_flags, json_flag
from .job import Job, Outcome, finish, parameters, start, table
from .reading import reader_options

_RESAMPLES = 9999
_QUICK = 1000  # values that take a few seconds


@click.command("fit")
@click.argument("file")
@flags("distribution", "estimator", "right_censored", "level")
@click.option(
    "--quantile",
    "shares",
    type=float,
    metavar="P",
    multiple=True,
    help="Also give the value that the share P stays below. Repeat for several.",
)
@flags(*THETAS, *GRID)
@click.option(
    "--working", is_flag=True, help="Print the grid's working table and its check."
)
@flags("resamples", "seed")
@json_flag
@reader_options
def fit(
    file: str,
    distribution: str | None,
    shares: Sequence[float],
    working: bool,
    as_json: bool,
    reading: dict[str, Any],
    **settings: Any,
) -> None:
    """Fit the law to the values in FILE.

    The fit has confidence intervals for its parameters and for the B10 life, by
    which 10% have failed. They assume the law, so test it first.

    \b
    Examples:
      weibull-gof fit lives.csv
      weibull-gof fit lives.csv --right-censored 6 --level 0.9 --quantile 0.01
      weibull-gof fit lives.csv --distribution generalized-weibull --theta1 2
      weibull-gof fit loads.txt -d fisher-tippett --method grid --working
    """
    law = distribution or "weibull"
    options = given(settings, law, FIT, "level", "resamples")
    shares = [check.probability("--quantile", p) for p in shares]
    if working and options.get("method") != "grid":
        raise InputError("--working belongs to a fit with --method grid.")
    keys: Sequence[str] = "level", "n_resamples"
    asked = {k: options.pop(k) for k in keys if k in options}
    jobs = start(file, reading, law, options)
    finish(jobs, lambda job: _outcome(job, asked, shares, working), as_json)


def _outcome(
    job: Job, asked: dict[str, Any], shares: Sequence[float], working: bool
) -> Outcome:
    law, result = job.law, estimate(job)
    lines = [f"Fit of the {LAW_NAMES[law]} law: {result}"]
    document: dict[str, Any] = {"fit": parameters(result)}
    if getattr(result, "r_squared", None) is not None:
        lines.append(f"R-squared of the line: {result.r_squared:.6g}")
    if intervals := _intervals(job, asked):
        count = asked.get("n_resamples", _RESAMPLES)
        text, found = _with_intervals(job, intervals, shares, count)
        if named(law).pivotal:  # its table has all that the first line says
            lines = []
        lines, document = [*lines, text], document | found
    else:
        quantiles = {p: float(result.law.ppf(p)) for p in shares}
        lines += [f"{p:g} quantile: {value:.6g}" for p, value in quantiles.items()]
        document["quantiles"] = [{"p": p, "estimate": v} for p, v in quantiles.items()]
    if working:
        tables = {"working_table": result.table, "check": result.inverse_check()}
        lines += [f"\n{t!r}" for t in tables.values()]
        document |= {name: t.columns for name, t in tables.items()}
    return "\n".join(lines), document


def estimate(job: Job) -> Any:
    """The law's fit to the job's data."""
    with job.calling():
        result = _fitting.fit(job.data, distribution=job.law, **job.options)
    job.note(*getattr(result, "notes", ()))
    return result


def _intervals(job: Job, asked: dict[str, Any]) -> ConfidenceIntervals | None:
    """Unless they were asked for, slow intervals must not hold up the fit."""
    if not (asked or named(job.law).pivotal or job.data.units <= _QUICK):
        job.note("Intervals are slow for so many values. For them, give --level.")
        return None
    with job.simulating("Fitting") as keywords:
        keywords |= job.options | asked
        result = _fitting.confidence_intervals(job.data, **keywords)
    job.note(*map(in_flags, result.notes))
    return result


def _with_intervals(
    job: Job, result: ConfidenceIntervals, shares: Sequence[float], count: int
) -> tuple[str, dict[str, Any]]:
    found = {**result.parameters, "b10": result.b10}
    quantiles = {p: result.quantile(p) for p in shares}
    labelled = {name.replace("b10", "B10 life"): i for name, i in found.items()}
    labelled |= {f"{p:g} quantile": i for p, i in quantiles.items()}
    rows = [("", "estimate", "low", "high")] + [
        (name, *(f"{value:.6g}" for value in i)) for name, i in labelled.items()
    ]
    simulated = result.method != "profile likelihood"
    source = f", {count:,} resamples, seed {job.seed}" if simulated else ""
    text = (
        f"Fit of the {LAW_NAMES[job.law]} law ({result.fit.estimator}), with "
        f"{100 * result.level:g}% confidence intervals\n\n{table(rows, (1, 2, 3))}\n\n"
        f"Intervals: {result.method}{source}."
    )
    return text, {
        "level": result.level,
        "intervals": {name: i._asdict() for name, i in found.items()},
        "quantiles": [{"p": p, **i._asdict()} for p, i in quantiles.items()],
        "method": result.method,
        "resamples": count if simulated else None,
        "seed": job.seed if simulated else None,
    }
