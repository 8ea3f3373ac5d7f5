"""`weibull-gof test`: does a file of values follow the distribution?"""

from collections.abc import Sequence
from typing import Any

import click

from .._distributions.model import CENSORING, TEST
from .._inference.results import REJECTED, TITLES, BatteryResult
from .._inference.testing import battery
from .common import table
from .flags import READING, THETAS, flags, given, in_flags, shared, tests_named
from .job import Job, Outcome, finish, parameters, start

_RESAMPLES = 9999
_KEYS = "name title statistic pvalue pvalue_error tail critical_values method".split()
_NEXT = "To see what fits better, run `weibull-gof fit --rivals` on the same data."
_TEST = {
    "-t --test NAME": "A test from `weibull-gof list`, with any options: ad, "
    "mw/lse/wald, kl/window=3; or all. Repeat for several. [default: the recommended "
    "ones]"
}


@click.command("test")
@click.argument("file")
@flags(_TEST, multiple=True)
@shared(
    *("distribution", "estimator", "params", *CENSORING, "resolution"),
    *(*THETAS, "method", "table_theta1", "resamples", "seed", "json"),
    method="Generalized Weibull: p-values by bootstrap (the default), limit or table. "
    "Weibull and exponential: simulation, to simulate a large sample at its full size.",
)
@flags(READING)
def command(file: str, test: Sequence[str], json: bool, **settings: Any) -> None:
    """Test whether the values in FILE follow the distribution.

    FILE is a list or grid of values, a CSV or TSV table, an .xlsx workbook, or - for
    standard input. A large p-value is a lack of evidence, not proof of the
    distribution.

    \b
    Examples:
      weibull-gof test lives.csv
      weibull-gof test lives.csv --column hours --seed 1 --json
      weibull-gof test lives.csv --test ad --test ts --right-censored 6
      weibull-gof test lives.csv --distribution exponential --resolution 0.1
      weibull-gof test lives.csv -d generalized-weibull --theta1 2 --method limit
    """
    jobs = start(file, *given(settings, TEST, "n_resamples"))
    finish(jobs, lambda job: _outcome(job, run_tests(job, test)), json)


def run_tests(job: Job, names: Sequence[str]) -> BatteryResult:
    """Run the tests named, or the recommended ones."""
    result = job.simulate("Testing", battery, tests=tests_named(names))
    job.note(*result.notes)
    return result


def _outcome(job: Job, result: BatteryResult) -> Outcome:
    # The battery's own fit is by maximum likelihood, whatever the tests used.
    used = (t.fit for t in result if t.fit)
    wanted = (f for f in used if f.estimator == job.options.get("estimator"))
    fit = result[0].fit if len(result) == 1 else next(wanted, result.fit)
    simulated = any(test.null_distribution is not None for test in result)
    resamples = job.options.get("n_resamples", _RESAMPLES) if simulated else None
    source = "; ".join(dict.fromkeys(test.method for test in result))
    if resamples:
        source += f", {resamples:,} resamples, seed {job.seed}"
    if result.pvalue_error:
        source += f"; standard error {result.pvalue_error:.2g}"
    skipped = {name: in_flags(why) for name, why in result.skipped.items()}
    lines = [
        f"Fit of the {TITLES[job.distribution]} law: {fit or 'none'}\n",
        f"{_table(result)}\n",
        *(f"Skipped {name}: {why}" for name, why in skipped.items()),
        f"P-values: {source}.\nConclusion: {result.conclusion}.",
    ]
    # `fit` cannot be told of units that --left-censored counts.
    if result.pvalue <= REJECTED and "left_censored" not in job.options:
        lines.append(_NEXT)
    return "\n".join(lines), dict(
        fit=parameters(fit),
        tests=[
            {key: getattr(test, key) for key in _KEYS} | {"fit": parameters(test.fit)}
            for test in result
        ],
        skipped=skipped,
        pvalue=result.pvalue,
        pvalue_error=result.pvalue_error,
        conclusion=result.conclusion,
        resolution=job.options.get("resolution"),
        resamples=resamples,
        seed=job.seed if resamples else None,
    )


def _table(result: BatteryResult) -> str:
    rows = [(t.name, f"{t.statistic:.6g}", t.pvalue, t.title) for t in result]
    if len(result) > 1:
        rows.append(("overall", "", result.pvalue, f"allows for all {len(result)}"))
    cells = [(a, b, f"{p:.4f}" if p >= 1e-4 else f"{p:.1e}", d) for a, b, p, d in rows]
    return table([("test", "statistic", "p-value", ""), *cells], numeric=(1, 2))
