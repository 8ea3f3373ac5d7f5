"""`weibull-gof test`: does a file of values follow the law?"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import click

from .. import _validation as check
from .._errors import InputError
from .._files.options import reader_options
from .._inference import battery, goodness_of_fit
from .._results import LAW_NAMES, GoodnessOfFitResult, conclusion
from .flags import (
    BOUNDED,
    CENSORING,
    PIVOTAL,
    THETAS,
    flags,
    given,
    in_flags,
    json_flag,
    labels_of,
)
from .job import Job, parameters, start, table
from .listing import tests_of

RESAMPLES = 9999

_ALWAYS = ("resamples", "seed")
TAKES = {
    "weibull": (*_ALWAYS, "estimator", "params", *CENSORING, "resolution"),
    "exponential": (*_ALWAYS, "resolution"),
    "generalized_weibull": (*_ALWAYS, "estimator", *THETAS, "method", "table_theta1"),
    "fisher_tippett": _ALWAYS,
    "weibull3": _ALWAYS,
}


@dataclass(frozen=True)
class Outcome:
    """`pvalue` is None where several tests have no calibrated overall p-value."""

    tests: Sequence[GoodnessOfFitResult]
    fit: Any
    resamples: int
    pvalue: float | None = None
    pvalue_error: float | None = None
    skipped: dict[str, str] = field(default_factory=dict)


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
    *(*THETAS, "method", "table_theta1", *_ALWAYS),
    method="Generalized Weibull: p-values by bootstrap (the default), limit or table.",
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
    options = given(settings, TAKES[law], f"a test of the {LAW_NAMES[law]} law")
    job = start(file, reading, law, options, TAKES[law])
    outcome = run_tests(job, names)
    if as_json:
        _print_json(job, outcome)
    else:
        click.echo(_report(job, outcome))


def run_tests(job: Job, names: Sequence[str]) -> Outcome:
    """Run the tests named, or the recommended ones."""
    labels = labels_of(names)
    options = {"n_resamples": RESAMPLES} | job.options
    run = _battery if job.law in PIVOTAL else _one_by_one
    try:
        return run(job, labels, options)
    except InputError as error:
        # The library's advice is for a fit, and a test takes neither flag.
        if job.law in BOUNDED and re.search("--method|known bound", str(error)):
            raise InputError(
                f"{error} A test cannot do that: use `weibull-gof fit FILE -d "
                f"{job.law.replace('_', '-')}` with --method grid or --shift X."
            ) from None
        raise


def _battery(job: Job, labels: list[str], options: dict[str, Any]) -> Outcome:
    tests = "all" if labels == ["all"] else labels or None
    with job.simulating("Testing", options["n_resamples"]) as rng:
        result = battery(job.sample.values, tests, job.law, rng=rng, **options)
    # The battery's own fit is by maximum likelihood, whatever the tests used.
    used = (t.fit for t in result if t.fit)
    fit = next((f for f in used if f.estimator == options.get("estimator")), result.fit)
    return Outcome(
        result.tests,
        result[0].fit if len(result) == 1 else fit,
        options["n_resamples"],
        result.pvalue,
        result.pvalue_error,
        {name: in_flags(why) for name, why in result.skipped.items()},
    )


def _one_by_one(job: Job, labels: list[str], options: dict[str, Any]) -> Outcome:
    known = [test["name"] for test in tests_of(job.law)]
    labels = known if labels == ["all"] else labels or ["ad"]
    names = [check.choice("test", n.removesuffix("/mle"), known) for n in labels]
    results = []
    for name in dict.fromkeys(names):
        with job.simulating(f"Testing ({name})", options["n_resamples"]) as rng:
            x = job.sample.values
            results.append(goodness_of_fit(x, name, job.law, rng=rng, **options))
        for note in results[-1].notes:
            job.note(in_flags(note) if len(names) == 1 else f"{name}: {in_flags(note)}")
    first = results[0]
    p, error = (first.pvalue, first.pvalue_error) if len(results) == 1 else (None, None)
    return Outcome(results, first.fit, options["n_resamples"], p, error)


def _simulated(outcome: Outcome) -> bool:
    return any(test.null_distribution is not None for test in outcome.tests)


def _report(job: Job, outcome: Outcome) -> str:
    rows = [("test", "statistic", "p-value", "")] + [
        (t.name, f"{t.statistic:.6g}", _pvalue(t.pvalue), t.title)
        for t in outcome.tests
    ]
    if outcome.pvalue is not None and len(outcome.tests) > 1:
        count = len(outcome.tests)
        rows.append(("overall", "", _pvalue(outcome.pvalue), f"allows for all {count}"))
    source = "; ".join(dict.fromkeys(test.method for test in outcome.tests))
    if _simulated(outcome):
        source += f", {outcome.resamples:,} resamples, seed {job.seed}"
    if outcome.pvalue_error:
        source += f"; standard error {outcome.pvalue_error:.2g}"
    lines = [
        job.heading(),
        f"Fit of the {LAW_NAMES[job.law]} law: {outcome.fit or 'none'}",
        "",
        table(rows, numeric=(1, 2)),
        "",
        *(f"Skipped {name}: {why}" for name, why in outcome.skipped.items()),
        f"P-values: {source}.",
    ]
    if outcome.pvalue is not None:
        return "\n".join(
            [*lines, f"Conclusion: {conclusion(job.law, outcome.pvalue)}."]
        )
    lines += [f"By {test.name}: {test.conclusion}." for test in outcome.tests]
    lines.append(
        "These tests have no overall p-value, and the smallest is not one. Choose "
        "one test beforehand."
    )
    return "\n".join(lines)


def _pvalue(p: float) -> str:
    return f"{p:.4f}" if p >= 1e-4 else f"{p:.1e}"


def _print_json(job: Job, outcome: Outcome) -> None:
    simulated, p = _simulated(outcome), outcome.pvalue
    job.print_json(
        fit=parameters(outcome.fit),
        tests=[
            {
                "name": test.name,
                "title": test.title,
                "statistic": test.statistic,
                "pvalue": test.pvalue,
                "pvalue_error": test.pvalue_error,
                "tail": test.tail,
                "critical_values": test.critical_values,
                "method": test.method,
                "fit": parameters(test.fit),
            }
            for test in outcome.tests
        ],
        skipped=outcome.skipped,
        pvalue=p,
        pvalue_error=outcome.pvalue_error,
        conclusion=None if p is None else conclusion(job.law, p),
        resolution=job.options.get("resolution"),
        resamples=outcome.resamples if simulated else None,
        seed=job.seed if simulated else None,
    )
