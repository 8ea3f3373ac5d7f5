"""The library's own random draws, against an independent simulation in R.

The p-value cases hand both sides the same draws, so they cannot see a fault in how the
library makes its own. r_scripts/simulation.R derives the band that is allowed here.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...engine.cases.case import OWN_R, RCall, fields
from ...engine.cases.sample import PINNED, Sample
from ...engine.generate.domains import Domain
from ...paths import R_SCRIPTS
from ..case import Case

_STEP = 0.25


@dataclass(frozen=True)
class _Named(Domain):
    """The start of a few pinned samples, perhaps rounded. The draws are what varies."""

    max_n: int | None = 20
    names: tuple[str, ...] = ("reference",)
    step: float = 0.0

    def adapt(self, sample: Sample) -> Sample | None:
        if sample.kind != PINNED or sample.name not in self.names:
            return None
        cut = super().adapt(sample)
        if cut is None or not self.step:
            return cut
        steps = np.maximum(np.rint(cut.array / self.step), 1)
        return Sample.of(cut.name, cut.kind, steps * self.step)


_SAMPLES = ("reference", "smallest-40", "wear-out")


def _case(
    id: str,
    title: str,
    code: str,
    ours: str,
    domain: Domain = _Named(),
    outputs: tuple[str, ...] = (),
    **options: Any,
) -> Case:
    return Case(
        id=f"simulation/{id}",
        title=title,
        call=RCall(code, scripts=(R_SCRIPTS / "simulation.R",)),
        reference=OWN_R,
        domain=domain,
        outputs=fields(*outputs),
        simulated=True,
        kind="simulation",
        options=options,
        ours=f"simulation:{ours}",
    )


def _pvalue(id: str, title: str, code: str, count: int, **options: Any) -> Case:
    """On the first `count` samples. On the others this p-value is too small to move."""
    domain = _Named(names=_SAMPLES[:count], step=options.get("resolution", 0.0))
    return _case(
        f"pvalue/{id}", f"P-value of {title}", code, "pvalue", domain, **options
    )


def cases() -> Iterator[Case]:
    yield _pvalue(
        "ad", "a complete sample", "sim_pvalue(x, sim_fitted_ad)", 3, test="ad"
    )
    yield _pvalue(
        "ks/censored",
        "a right-censored sample",
        "sim_pvalue(x, function(x) sim_ks(sim_fit(x, 15)$t, 15), right = 15)",
        3,
        test="ks",
        right_censored=15,
    )
    yield _pvalue(
        "ts/censored",
        "a sample censored on both sides",
        "sim_pvalue(x, function(x) sim_ts(x, 8, 3), sim_both, 8, 3)",
        2,
        test="ts",
        left_censored=8,
        right_censored=3,
    )
    yield _pvalue(
        "gini",
        "an exponential sample",
        "sim_pvalue(x, sim_gini, sim_both)",
        1,
        test="gini",
        distribution="exponential",
    )
    code = f"sim_rounded(x, {_STEP})"
    yield _pvalue(
        "ad/rounded", "a rounded sample", code, 1, test="ad", resolution=_STEP
    )
    title = "Overall p-value of a battery"
    yield _case(
        "battery",
        title,
        "sim_battery(x)",
        "battery",
        _Named(names=_SAMPLES),
        tests=["ad", "st1"],
    )
    yield _case(
        "critical-values",
        "Critical values at 10%, 5% and 1%",
        "sim_critical(x, c(0.1, 0.05, 0.01))",
        "critical_values",
        levels=[0.1, 0.05, 0.01],
    )
    for id, count in (("intervals", 0), ("intervals/censored", 15)):
        yield _case(
            id,
            "Confidence limits, censored" if count else "Confidence limits",
            f"sim_intervals(x, {count})",
            "intervals",
            outputs=("shape", "scale", "b10"),
            right_censored=count,
        )
    title = "Confidence limits for a mean life"
    yield _case("intervals/exponential", title, "sim_mean_life(x)", "mean_life")
