"""The tests for censored data, as entries like those of the main catalogue."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .._catalogue import Entry
from .._samples import ExponentialSample
from .._types import Array
from . import grouped, statistics
from .samples import Censored

_SOURCE = "docs/life-data.md"


def _fitted(statistic: Callable[[Censored], Array]) -> Callable[[Any], Array]:
    """A statistic of any sample's own fit, be the sample censored or not."""

    def evaluate(sample: Any) -> Array:
        if isinstance(sample, Censored):
            return statistic(sample.residuals("mle"))
        free = not isinstance(sample, ExponentialSample)
        r = sample.residuals("mle") if free else sample.residuals
        return statistic(Censored.of_type_ii(r.y, r.right_censored, free))

    return evaluate


def hazard_tests(law: str) -> dict[str, Entry]:
    """The tests that take any right censoring, or none."""
    ttt, curvature = map(_fitted, (statistics.total_time_on_test, statistics.curvature))
    entries = (
        Entry(law, "ttt", "Total time on test", _SOURCE, ttt),
        Entry(law, "curvature", "Curvature of the log hazard", _SOURCE, curvature),
    )
    tests = {e.name: replace(e, censoring=("right_censored",)) for e in entries}
    return tests | {"curvature": replace(tests["curvature"], tail="both")}


def distance_tests(law: str, free: bool) -> dict[str, Entry]:
    """The distances from the Kaplan-Meier estimate. A Weibull law may be given."""
    distances = {
        "ks": ("Kolmogorov-Smirnov", statistics.kolmogorov_smirnov),
        "cvm": ("Cramér-von Mises", statistics.cramer_von_mises),
        "ad": ("Anderson-Darling", statistics.anderson_darling),
    }
    return {
        name: Entry(law, name, title, _SOURCE, f, estimators=("mle",))
        if free
        else Entry(law, name, title, _SOURCE, _fitted(f))
        for name, (title, f) in distances.items()
    }


def grouped_tests(law: str) -> dict[str, Entry]:
    title, function = "Likelihood ratio of the counts", grouped.likelihood_ratio
    return {"grouped": Entry(law, "grouped", title, _SOURCE, function)}
