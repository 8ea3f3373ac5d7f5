"""`weibull-gof fit --rivals`: the ranking that follows the fit."""

from collections.abc import Callable, Sequence

from .._inference.intervals import share_text
from .._shared.errors import InputError
from .common import printable, table
from .job import Job, Outcome


def with_rivals(
    job: Job,
    own_fit: Callable[[], Outcome],
    shares: Sequence[float],
    ages: Sequence[float],
) -> Outcome:
    """The job's own fit and the ranking. If only rivals fit, they are still given."""
    from .._inference.rivals import rivals  # slow to import

    with job.calling():
        found = rivals(job.data, right_censored=job.options.get("right_censored", 0))
    try:
        text, document = own_fit()
    except InputError as error:
        if job.distribution not in found.skipped:
            raise
        text, document = f"No fit: {printable(str(error))}", {"fit": None}
    heading, summary, closing = found._summary()
    header, *rows = ([*cells] for cells in summary)
    header += [f"{p:g} quantile" for p in shares]
    header += [f"reliability at {age:.12g}" for age in ages]
    document |= {"rivals": [], "skipped": found.skipped}
    for fit, row in zip(found, rows):
        quantiles, surviving = fit.law.ppf(shares), fit.law.sf(ages)
        row += [f"{value:.6g}" for value in quantiles]
        row += map(share_text, surviving)
        document["rivals"].append(
            {
                "distribution": fit.distribution,
                "parameters": fit.parameters,
                "log_likelihood": fit.log_likelihood,
                "aic": fit.aic,
                "b10": fit.b10,
                "quantiles": quantiles,
                "reliability": surviving,
            }
        )
    ranking = table([header, *rows], numeric=range(1, len(header)))
    return "\n\n".join([text, heading, ranking, "\n".join(closing)]), document
