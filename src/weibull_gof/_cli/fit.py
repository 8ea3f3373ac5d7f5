"""`weibull-gof fit`: a law's parameters from a file of values."""

from collections.abc import Sequence
from typing import Any

import click

from .. import _validation as check
from .._errors import InputError
from .._files.options import reader_options
from .._intervals import confidence_intervals
from .._results import LAW_NAMES
from .flags import BOUNDED, GRID, PIVOTAL, THETAS, flags, given, json_flag
from .job import Job, parameters, start, table

_RESAMPLES = 9999
_INTERVALS = ("estimator", "right_censored", "level", "resamples", "seed")
# Where nothing is simulated a seed is harmless, and a script may always pass one.
_TAKES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(PIVOTAL, _INTERVALS),
    "generalized_weibull": (*THETAS, "seed"),
    **dict.fromkeys(BOUNDED, (*GRID, "seed")),
}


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

    A Weibull or exponential fit has confidence intervals for its parameters and for
    the B10 life, by which 10% have failed. They assume the law, so test it first.

    \b
    Examples:
      weibull-gof fit lives.csv
      weibull-gof fit lives.csv --right-censored 6 --level 0.9 --quantile 0.01
      weibull-gof fit lives.csv --distribution generalized-weibull --theta1 2
      weibull-gof fit loads.txt -d fisher-tippett --method grid --working
    """
    law = distribution or "weibull"
    options = given(settings, _TAKES[law], f"a fit of the {LAW_NAMES[law]} law")
    shares = [check.probability("--quantile", p) for p in shares]
    if working and options.get("method") != "grid":
        raise InputError("--working belongs to a fit with --method grid.")
    job = start(file, reading, law, options, _TAKES[law])
    if law in PIVOTAL:
        text, document = _with_intervals(job, shares)
    else:
        text, document = _estimates(job, shares, working)
    if as_json:
        job.print_json(**document)
    else:
        click.echo(f"{job.heading()}\n{text}")


def fit_other_law(job: Job) -> Any:
    """The fit of a law with three parameters. These bring SciPy's slower modules."""
    with job.calling():
        if job.law in BOUNDED:
            from .._fisher_tippett.fitting import fit_bounded

            options = {"method": "mle"} | job.options
            return fit_bounded(job.sample.values, job.law, **options)
        from .._generalized import fit_generalized_weibull

        return fit_generalized_weibull(job.sample.values, **job.options)


def _with_intervals(job: Job, shares: Sequence[float]) -> tuple[str, dict[str, Any]]:
    options: dict[str, Any] = {"n_resamples": _RESAMPLES} | job.options
    count = options["n_resamples"]
    with job.simulating("Fitting", count) as rng:
        x = job.sample.values
        result = confidence_intervals(x, distribution=job.law, rng=rng, **options)
    named = {"shape": result.shape, "scale": result.scale, "b10": result.b10}
    if job.law == "exponential":
        del named["shape"]
    quantiles = {p: result.quantile(p) for p in shares}
    labelled = {name.replace("b10", "B10 life"): i for name, i in named.items()}
    labelled |= {f"{p:g} quantile": i for p, i in quantiles.items()}
    rows = [("", "estimate", "low", "high")] + [
        (name, *(f"{value:.6g}" for value in i)) for name, i in labelled.items()
    ]
    text = (
        f"Fit of the {LAW_NAMES[job.law]} law ({result.fit.estimator}), with "
        f"{100 * result.level:g}% confidence intervals\n\n{table(rows, (1, 2, 3))}\n\n"
        f"Intervals: simulation, {count:,} resamples, seed {job.seed}."
    )
    return text, {
        "fit": parameters(result.fit),
        "level": result.level,
        "intervals": {name: i._asdict() for name, i in named.items()},
        "quantiles": [{"p": p, **i._asdict()} for p, i in quantiles.items()],
        "resamples": count,
        "seed": job.seed,
    }


def _estimates(
    job: Job, shares: Sequence[float], working: bool
) -> tuple[str, dict[str, Any]]:
    result = fit_other_law(job)
    quantile = result.quantile if job.law in BOUNDED else result.distribution.ppf
    quantiles = {p: float(quantile(p)) for p in shares}
    lines = [f"Fit of the {LAW_NAMES[job.law]} law: {result}"]
    if getattr(result, "r_squared", None) is not None:
        lines.append(f"R-squared of the line: {result.r_squared:.6g}")
    lines += [f"{p:g} quantile: {value:.6g}" for p, value in quantiles.items()]
    document = {
        "fit": parameters(result),
        "quantiles": [{"p": p, "estimate": value} for p, value in quantiles.items()],
    }
    if working:
        tables = {"working_table": result.table, "check": result.inverse_check()}
        lines += [f"\n{t!r}" for t in tables.values()]
        document |= {name: t.columns for name, t in tables.items()}
    return "\n".join(lines), document
