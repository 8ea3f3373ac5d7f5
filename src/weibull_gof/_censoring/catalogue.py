"""The tests for censored data, as entries like those of the main catalogue.

`free` tells whether a fit moves the shape.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from .._catalogue import CATALOGUE, Entry
from .._types import Array
from . import grouped, statistics
from .samples import Censored

_SOURCE = "docs/life-data.md"
_DISTANCES = {
    "ks": statistics.kolmogorov_smirnov,
    "cvm": statistics.cramer_von_mises,
    "ad": statistics.anderson_darling,
}


def _fitted(statistic: Callable[[Censored], Array], free: bool, sample: Any) -> Array:
    """A statistic of any sample's own fit, be the sample censored or not."""
    if not isinstance(r := sample.residuals("mle"), Censored):
        r = Censored.of_type_ii(r.y, r.right_censored, free)
    return statistic(r)


@cache
def hazard_tests(law: str, free: bool) -> dict[str, Entry]:
    """The tests that take any right censoring, or none."""
    entry = partial(Entry, law, censoring=("right_censored",))
    ttt = partial(_fitted, statistics.total_time_on_test, free)
    bend = partial(_fitted, statistics.curvature, free)
    entries = (
        entry("ttt", "Total time on test", _SOURCE, ttt),
        entry("curvature", "Curvature of the log hazard", _SOURCE, bend, "both"),
    )
    return {e.name: e for e in entries}


def distance_tests(law: str, free: bool) -> dict[str, Entry]:
    """The distances from the Kaplan-Meier estimate. A Weibull law may be given."""
    tests = {}
    for name, f in _DISTANCES.items():
        entry = partial(Entry, law, name, CATALOGUE[law][name].title, _SOURCE)
        own = partial(_fitted, f, free)
        tests[name] = entry(f, estimators=("mle",)) if free else entry(own)
    return tests


def grouped_tests(law: str) -> dict[str, Entry]:
    title, function = "Likelihood ratio of the counts", grouped.likelihood_ratio
    return {"grouped": Entry(law, "grouped", title, _SOURCE, function)}
