"""`weibull-gof fit`: a distribution's parameters from a file of values."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import click

from .._distributions.model import FIT, named
from .._inference import fitting
from .._inference.intervals import share_text
from .._inference.results import TITLES
from .._shared import validation as check
from .._shared.errors import InputError
from .common import table
from .flags import GRID, READING, THETAS, flags, given, shared
from .job import Job, Outcome, finish, parameters, start
from .rivals import with_rivals

_RESAMPLES = 9999
_QUICK = 1000  # values that take a few seconds
_INTERVALS = ("level", "n_resamples")  # options that the fit itself does not take
_REPEATED = {
    "--quantile P": "Also give the value that the share P stays below. Repeat for "
    "several.",
    "--at X": "Also give the reliability: the share that outlives the age X. Repeat "
    "for several.",
}
_SWITCHES = {
    "--rivals": "Also fit other distributions, such as the lognormal, and rank all by "
    "AIC.",
    "--working": "Print the grid's working table and its check.",
}


@click.command("fit")
@click.argument("file")
@shared("distribution", "estimator", "right_censored", "level")
@flags(_REPEATED, multiple=True)
@shared(*THETAS, *GRID)
@flags(_SWITCHES)
@shared("resamples", "seed", "json")
@flags(READING)
def command(
    file: str,
    quantile: Sequence[float],
    at: Sequence[float],
    rivals: bool,
    working: bool,
    json: bool,
    **settings: Any,
) -> None:
    """Fit the distribution to the values in FILE.

    The fit has confidence intervals for its parameters, the mean life and the B10
    life, by which 10% have failed. They assume the distribution, so test it first.

    \b
    Examples:
      weibull-gof fit lives.csv
      weibull-gof fit lives.csv --at 500 --rivals
      weibull-gof fit lives.csv --right-censored 6 --level 0.9 --quantile 0.01
      weibull-gof fit lives.csv --distribution generalized-weibull --theta1 2
      weibull-gof fit loads.txt -d fisher-tippett --method grid --working
    """
    shares = [check.probability("--quantile", p) for p in quantile]
    ages = fitting.checked_ages(at, settings["distribution"], "--at")
    if working and settings["method"] != "grid":
        raise InputError("--working belongs to a fit with --method grid.")
    jobs = start(file, *given(settings, FIT, *_INTERVALS))

    def outcome(job: Job) -> Outcome:
        own_fit = partial(_outcome, job, shares, ages, working)
        return with_rivals(job, own_fit, shares, ages) if rivals else own_fit()

    finish(jobs, outcome, json)


def estimate(job: Job) -> Any:
    """The distribution's fit to the job's data."""
    options = {k: v for k, v in job.options.items() if k not in _INTERVALS}
    with job.calling():
        result = fitting.fit(job.data, distribution=job.distribution, **options)
    job.note(*getattr(result, "notes", ()))
    return result


def _outcome(
    job: Job, shares: Sequence[float], ages: Sequence[float], working: bool
) -> Outcome:
    result, pivotal = estimate(job), named(job.distribution).pivotal
    # A pivotal distribution always gets its table, which has all that this line says.
    lines = [] if pivotal else [f"Fit of the {TITLES[job.distribution]} law: {result}"]
    document: dict[str, Any] = {"fit": parameters(result)}
    if getattr(result, "r_squared", None) is not None:
        lines.append(f"R-squared of the line: {result.r_squared:.6g}")
    # Unless they were asked for, slow intervals must not hold up the fit.
    if pivotal or job.data.units <= _QUICK or job.options.keys() & _INTERVALS:
        text, found = _intervals(job, shares, ages)
    else:
        job.note("Intervals are slow for so many values. For them, give --level.")
        text, found = _estimates(result.law, shares, ages)
    lines.append(text)
    document |= found
    if working:
        tables = {"working_table": result.table, "check": result.inverse_check()}
        lines += [f"\n{t!r}" for t in tables.values()]
        document |= {name: t.columns for name, t in tables.items()}
    return "\n".join(filter(None, lines)), document


def _estimates(frozen: Any, shares: Sequence[float], ages: Sequence[float]) -> Outcome:
    quantiles = {p: float(frozen.ppf(p)) for p in shares}
    surviving = {age: float(frozen.sf(age)) for age in ages}
    lines = [f"{p:g} quantile: {value:.6g}" for p, value in quantiles.items()]
    lines += [f"reliability at {t:.12g}: {share_text(r)}" for t, r in surviving.items()]
    return "\n".join(lines), {
        "quantiles": [{"p": p, "estimate": v} for p, v in quantiles.items()],
        "reliability": [{"age": t, "estimate": r} for t, r in surviving.items()],
    }


def _intervals(job: Job, shares: Sequence[float], ages: Sequence[float]) -> Outcome:
    result = job.simulate("Fitting", fitting.confidence_intervals)
    job.note(*result.notes)
    b10 = result.b10
    found = {**result.parameters, "b10": b10, "mean": result.mean}
    quantiles = {p: result.quantile(p) for p in shares}
    surviving = {age: result.reliability(age) for age in ages}
    labelled = {**result.parameters, "B10 life": b10, "mean life": result.mean}
    labelled |= {f"{p:g} quantile": i for p, i in quantiles.items()}
    rows = [["", "estimate", "low", "high"]]
    for name, interval in labelled.items():
        rows.append([name, *(f"{value:.6g}" for value in interval)])
    for age, interval in surviving.items():
        rows.append([f"reliability at {age:.12g}", *map(share_text, interval)])
    simulated = result.method != "profile likelihood"
    count = job.options.get("n_resamples", _RESAMPLES)
    source = f", {count:,} resamples, seed {job.seed}" if simulated else ""
    text = (
        f"Fit of the {TITLES[job.distribution]} law ({result.fit.estimator}), with "
        f"{100 * result.level:g}% confidence intervals\n\n{table(rows, (1, 2, 3))}\n\n"
        f"Intervals: {result.method}{source}."
    )
    return text, {
        "level": result.level,
        "intervals": {name: i._asdict() for name, i in found.items()},
        "quantiles": [{"p": p, **i._asdict()} for p, i in quantiles.items()],
        "reliability": [{"age": age, **i._asdict()} for age, i in surviving.items()],
        "method": result.method,
        "resamples": count if simulated else None,
        "seed": job.seed if simulated else None,
    }
