"""`weibull-gof test`: does a file of values follow the law?"""

from collections.abc import Sequence
from typing import Any

import click

from .._inference import battery
from .._law import CENSORING, TEST
from .._results import LAW_NAMES, BatteryResult
from .flags import THETAS, flags, given, in_flags, json_flag, labels_of
from .job import Job, Outcome, finish, parameters, start, table
from .reading import reader_options

_RESAMPLES = 9999


@click.command("test")
@click.argument("file")
@click.option(
    "--test",
    "-t",
    "names",
    metavar="NAME",
    multiple=True,
    help="A test from `weibull-gof list`, with any options: ad, mw/lse/wald, "
    "kl/window=3; or all. Repeat for several. [default: the recommended ones]",
)
@flags(
    *("distribution", "estimator", "params", *CENSORING, "resolution"),
    *(*THETAS, "method", "table_theta1", "resamples", "seed"),
    method="Generalized Weibull: p-values by bootstrap (the default), limit or table. "
    "Weibull and exponential: simulation, to simulate a large sample at its full size.",
)
@json_flag
@reader_options
def test(
    file: str,
    names: Sequence[str],
    distribution: str | None,
    as_json: bool,
    reading: dict[str, Any],
    **settings: Any,
) -> None:
    """Test whether the values in FILE follow the law.

    FILE is a list or grid of values, a CSV or TSV table, an .xlsx workbook, or - for
    standard input. A large p-value is a lack of evidence, not proof of the law.

    \b
    Examples:
      weibull-gof test lives.csv
      weibull-gof test lives.csv --column hours --seed 1 --json
      weibull-gof test lives.csv --test ad --test ts --right-censored 6
      weibull-gof test lives.csv --distribution exponential --resolution 0.1
      weibull-gof test lives.csv -d generalized-weibull --theta1 2 --method limit
    """
    law = distribution or "weibull"
    jobs = start(file, reading, law, given(settings, law, TEST, "resamples"))
    finish(jobs, lambda job: _outcome(job, names), as_json)


def _outcome(job: Job, names: Sequence[str]) -> Outcome:
    result = run_tests(job, names)
    # The battery's own fit is by maximum likelihood, whatever the tests used.
    used = (t.fit for t in result if t.fit)
    wanted = (f for f in used if f.estimator == job.options.get("estimator"))
    fit = result[0].fit if len(result) == 1 else next(wanted, result.fit)
    simulated = any(test.null_distribution is not None for test in result)
    resamples = job.options.get("n_resamples", _RESAMPLES) if simulated else None
    return _report(job, result, fit, resamples), _fields(job, result, fit, resamples)


def run_tests(job: Job, names: Sequence[str]) -> BatteryResult:
    """Run the tests named, or the recommended ones."""
    labels = labels_of(names)
    tests = "all" if labels == ["all"] else labels or None
    with job.simulating("Testing") as keywords:
        result = battery(job.data, tests, **keywords, **job.options)
    job.note(*map(in_flags, result.notes))
    return result


def _report(job: Job, result: BatteryResult, fit: Any, resamples: int | None) -> str:
    rows = [("test", "statistic", "p-value", "")] + [
        (t.name, f"{t.statistic:.6g}", _pvalue(t.pvalue), t.title) for t in result
    ]
    if (count := len(result)) > 1:
        rows.append(("overall", "", _pvalue(result.pvalue), f"allows for all {count}"))
    source = "; ".join(dict.fromkeys(test.method for test in result))
    if resamples:
        source += f", {resamples:,} resamples, seed {job.seed}"
    if result.pvalue_error:
        source += f"; standard error {result.pvalue_error:.2g}"
    lines = [
        f"Fit of the {LAW_NAMES[job.law]} law: {fit or 'none'}",
        "",
        table(rows, numeric=(1, 2)),
        "",
        *(f"Skipped {name}: {in_flags(why)}" for name, why in result.skipped.items()),
        f"P-values: {source}.",
        f"Conclusion: {result.conclusion}.",
    ]
    return "\n".join(lines)


def _pvalue(p: float) -> str:
    return f"{p:.4f}" if p >= 1e-4 else f"{p:.1e}"


def _fields(
    job: Job, result: BatteryResult, fit: Any, resamples: int | None
) -> dict[str, Any]:
    keys = "name title statistic pvalue pvalue_error tail critical_values method"
    return dict(
        fit=parameters(fit),
        tests=[
            {key: getattr(test, key) for key in keys.split()}
            | {"fit": parameters(test.fit)}
            for test in result
        ],
        skipped={name: in_flags(why) for name, why in result.skipped.items()},
        pvalue=result.pvalue,
        pvalue_error=result.pvalue_error,
        conclusion=result.conclusion,
        resolution=job.options.get("resolution"),
        resamples=resamples,
        seed=job.seed if resamples else None,
    )
