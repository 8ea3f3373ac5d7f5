"""The tests for censored data, as entries like those of the main catalogue.

`free` tells whether a fit moves the shape.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from ..._shared.types import Array
from ..._statistics.catalogue import CATALOGUE, Entry
from . import grouped, statistics
from .samples import Censored

_SOURCE = "docs/life-data.md"
_TITLE = "Likelihood ratio of the counts"
GROUPED = {"grouped": Entry("grouped", _TITLE, _SOURCE, grouped.likelihood_ratio)}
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
def hazard_tests(free: bool) -> dict[str, Entry]:
    """The tests that take any right censoring, or none."""
    entry = partial(Entry, censoring=("right_censored",))
    ttt = partial(_fitted, statistics.total_time_on_test, free)
    bend = partial(_fitted, statistics.curvature, free)
    entries = (
        entry("ttt", "Total time on test", _SOURCE, ttt),
        entry("curvature", "Curvature of the log hazard", _SOURCE, bend, "both"),
    )
    return {e.name: e for e in entries}


def distance_tests(free: bool) -> dict[str, Entry]:
    """The distances from the Kaplan-Meier estimate. Weibull `params` may be given."""
    tests = {}
    for name, f in _DISTANCES.items():
        entry = partial(Entry, name, CATALOGUE["weibull"][name].title, _SOURCE)
        own = partial(_fitted, f, free)
        tests[name] = entry(f, estimators=("mle",)) if free else entry(own)
    return tests
