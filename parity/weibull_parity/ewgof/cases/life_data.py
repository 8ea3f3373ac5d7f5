"""Data with counts and any censoring, against the survival package and our own R code.

The inputs are rows of `lower`, `upper` and `counts`, where a missing upper limit is a
unit still running. The cases of truncated data have `entry` too.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.random import RandomState

from ...engine.cases.case import OWN_R, RCall, fields
from ...engine.cases.sample import EXTREME, FOUND, PINNED, PLAIN, REAL, Sample
from ...engine.generate.domains import alike, seeded_by
from ...engine.values.tolerance import RELATIVE_ONLY
from ...engine.values.value import Array
from ...paths import R_SCRIPTS
from ..case import Case

_FEWEST, _MOST = 8, 40  # rows
_SCRIPT = R_SCRIPTS / "censoring.R"
_RANKING = fields("log_likelihood", "aic", "b10", "rank")
_LIVES = fields("reliability", "mean", "b10")
_LAWS = {"weibull": "", "exponential": ", shape = 1"}


def _right(x: Array, rng: RandomState) -> tuple[Array, Array]:
    """Type I, or random: at times like the lives, or at other units' lives."""
    choices = np.quantile(x, rng.uniform(0.4, 0.95)), alike(x, len(x), rng)
    stops = (*choices, rng.choice(x, len(x)))[rng.randint(3)]
    return np.minimum(x, stops), np.where(x <= stops, x, np.nan)


def _mixed(x: Array, rng: RandomState) -> tuple[Array, Array]:
    """Each unit is seen to fail, or is inspected at two times of its own."""
    first, second = np.sort([alike(x, len(x), rng), alike(x, len(x), rng)], axis=0)
    lower = np.select([x > second, x > first], [second, first], 0)
    upper = np.select([x <= first, x <= second], [first, second], np.nan)
    seen = rng.rand(len(x)) < rng.choice([0, 0.3])
    return np.where(seen, x, lower), np.where(seen, x, upper)


def _inspected(x: Array, rng: RandomState) -> tuple[Array, Array]:
    """One schedule, from which some units are withdrawn early."""
    times = np.unique(np.quantile(x, np.sort(rng.uniform(0.05, 1, rng.randint(4, 8)))))
    last = np.minimum(rng.geometric(rng.choice([1e-9, 0.15]), len(x)), len(times))
    cell, limits = np.searchsorted(times, x), np.array([0, *times, np.nan])
    return limits[np.minimum(cell, last)], np.where(
        cell < last, limits[cell + 1], np.nan
    )


def _quintiles(x: Array, rng: RandomState) -> tuple[Array, Array]:
    """Four inspections that each find failures. The longest life is withdrawn early."""
    limits = np.array([0, *np.quantile(x, [0.2, 0.4, 0.6, 0.8]), np.nan])
    cell, longest = np.searchsorted(limits[1:-1], x), x == x.max()
    return limits[np.where(longest, 2, cell)], np.where(
        longest, np.nan, limits[cell + 1]
    )


_DESIGNS: dict[str, Callable[[Array, RandomState], tuple[Array, Array]]] = {
    "right": _right,
    "mixed": _mixed,
    "inspected": _inspected,
    "quintiles": _quintiles,
}


def _entry_ages(
    x: Array, lower: Array, designs: tuple[str, ...], rng: RandomState
) -> Array:
    """Ages like the lives, or times of inspection; 0 where a unit was gone by then."""
    ages = alike(x, len(x), rng) if "right" in designs else rng.choice(lower, len(x))
    return np.where(ages < lower, ages, 0)


def _valid_entry(lower: Array, entry: Array) -> bool:
    return bool(np.all((entry == 0) | (0 < entry) & (entry < lower)))


@dataclass(frozen=True)
class _Censored:
    """A sample's values as lives, censored by one of the `designs`, with counts.

    `names` allows only those pinned samples, with one unit to a row. Type II data
    have other intervals and tests, so only a case with `type_ii` takes them. In a
    `late` case, some units have entry ages.
    """

    designs: tuple[str, ...] = ("right", "mixed", "inspected")
    names: tuple[str, ...] = ()
    type_ii: bool = False
    late: bool = False

    @property
    def key(self) -> str:
        words = ["truncated" if self.late else "censored", *self.designs, *self.names]
        return " ".join([*words, "II"] if self.type_ii else words)

    def holds(self, sample: Sample) -> bool:
        """Whether the rows are valid, and have enough failures for a fit and a test."""
        if len({len(column) for column in sample.arrays.values()}) > 1:
            return False
        lower, upper, counts, *entry = sample.arrays.values()
        if entry and not _valid_entry(lower, *entry):
            return False
        bad = ~(lower >= 0) | (upper < lower) | (upper == 0) | (counts % 1 > 0)
        lower, upper = lower[counts > 0], upper[counts > 0]
        failed, timed = upper > 0, not (lower < upper).any()
        suits = timed or self.designs != ("right",)
        if bad.any() or len(np.unique(upper[failed])) < 3 or not suits:
            return False
        if timed and (lower[~failed] == upper[failed].max()).all():
            return self.type_ii
        # Otherwise the likelihood may rise without end as the shape grows or shrinks.
        bounded = lower.max() > upper[failed].min()
        return bool(bounded and (lower[failed].any() or sample.kind == REAL))

    def adapt(self, sample: Sample) -> Sample | None:
        pinned = sample.kind == PINNED and sample.name in (self.names or ["reference"])
        if not pinned and (self.names or sample.kind not in (PLAIN, EXTREME, FOUND)):
            return None
        x = sample.array[: _MOST // 2 if self.names else _MOST]
        if not 0 < x.min() / x.max() < 1:  # R works in units of the largest
            return None
        rng = seeded_by(x)
        x = np.append(x, alike(x, max(0, _FEWEST - len(x)), rng))
        lower, upper = _DESIGNS[self.designs[rng.randint(len(self.designs))]](x, rng)
        counts = np.ones(len(x), np.int64)
        if not self.names and rng.rand() < 0.5:
            counts = rng.choice([0, 1, 1, 1, 2, 5, 30], len(x))
        inputs = {"lower": lower, "upper": upper, "counts": counts}
        if self.late:
            inputs["entry"] = _entry_ages(x, lower, self.designs, rng)
        made = Sample.of_arrays(sample.name, sample.kind, inputs)
        return made if self.holds(made) else None


def _status(name: str, time: str = "time") -> dict[str, str]:
    times = f"survival::{name}${time}"
    return {
        "lower": times,
        "upper": f"ifelse(survival::{name}$status == 1, {times}, NA)",
        "counts": f"rep(1, length({times}))",
    }


_REAL: dict[str, dict[str, dict[str, str]]] = {
    "right": {
        "survival::genfan": _status("genfan", "hours"),
        "survival::capacitor": _status("capacitor"),
        "survival::imotor": _status("imotor"),
        "survival::aml": _status("aml"),
    },
    "mixed": {
        "survival::turbine": {
            "lower": "with(survival::turbine, c(0 * hours, hours))",
            "upper": "with(survival::turbine, c(hours, NA * hours))",
            "counts": "with(survival::turbine, c(failed, inspected - failed))",
        }
    },
    "inspected": {
        "survival::cracks": {  # of 167 parts
            "lower": "c(0, survival::cracks$days)",
            "upper": "c(survival::cracks$days, NA)",
            "counts": "with(survival::cracks, c(fail, 167 - sum(fail)))",
        }
    },
}

_REAL_LATE = {
    "survival::heart": {  # each row is a period in which a patient was watched
        "lower": "survival::heart$stop",
        "upper": "with(survival::heart, ifelse(event == 1, stop, NA))",
        "counts": "rep(1, nrow(survival::heart))",
        "entry": "survival::heart$start",
    }
}


def _case(
    id: str, title: str, function: str, law: str, domain: _Censored, **more: Any
) -> Case:
    """`function` has one name in R, after `life_`, and in the library's wrappers."""
    scripts = [_SCRIPT]
    if domain.names:
        scripts.insert(0, R_SCRIPTS / "simulation.R")
    if function.startswith(("rivals", "reliability", "truncated", "steps")):
        scripts.append(R_SCRIPTS / "reliability.R")
    designs = () if domain.names else domain.designs
    real = {name: data for design in designs for name, data in _REAL[design].items()}
    rows = "lower, upper, counts"
    if domain.late:
        rows += ", entry"
        real = _REAL_LATE if "right" in designs else {}
    more = {"reference": OWN_R, "examples": 40, **more}
    code = f"life_{function}({rows}{_LAWS.get(law, '')})"
    return Case(
        id="/".join(filter(None, ["life", law, id])),
        title=f"{title}, {law.replace('weibull', 'Weibull')}" if law else title,
        call=RCall(code, scripts=tuple(scripts)),
        domain=domain,
        data=real,
        simulated=bool(domain.names),
        kind="life",
        options={"distribution": law} if law else {},
        ours=f"life_data:{function}",
        **more,
    )


def _rivals_and_reliability() -> Iterator[Case]:
    survreg = partial(_case, reference="survival::survreg", tolerance=RELATIVE_ONLY)
    id, title, domain = "rivals", "Rival fits", _Censored(type_ii=True)
    yield survreg(id, title, "rivals", "", domain, outputs=_RANKING, examples=12)
    id, title, domain = "reliability", "Reliability and mean life", _Censored()
    for name in _LAWS:
        yield survreg(
            id, title, "reliability", name, domain, outputs=_LIVES, examples=4
        )


def _with_entry_ages() -> Iterator[Case]:
    """`survreg` takes none, so `optim` maximizes the conditional likelihood."""
    optim = partial(_case, reference=f"{OWN_R}, with optim", tolerance=RELATIVE_ONLY)
    domain, fitted = _Censored(type_ii=True, late=True), fields("shape", "scale")
    id, title = "truncated/fit", "Weibull fit with entry ages"
    yield optim(id, title, "truncated_fit", "", domain, outputs=fitted, examples=20)
    id, title = "truncated/rivals", "Rival fits with entry ages"
    yield optim(id, title, "rivals", "", domain, outputs=_RANKING, examples=12)

    id, title = "truncated/reliability", "Reliability and mean life with entry ages"
    domain = _Censored(late=True)
    yield optim(id, title, "reliability", "weibull", domain, outputs=_LIVES, examples=4)

    id, title = "truncated/kaplan-meier", "Kaplan-Meier estimate with entry ages"
    domain, survfit = _Censored(("right",), late=True), "survival::survfit"
    yield _case(
        id, title, "truncated_curve", "", domain, reference=survfit, examples=12
    )

    id, title = "truncated/turnbull", "Turnbull estimate with entry ages"
    domain = _Censored(("inspected",), late=True)
    yield _case(id, title, "truncated_table", "", domain, examples=12)


def cases() -> Iterator[Case]:
    every, right, inspected = (
        _Censored(),
        _Censored(("right",)),
        _Censored(("inspected",)),
    )
    survreg = {"reference": "survival::survreg", "tolerance": RELATIVE_ONLY}
    for law in _LAWS:
        fitted = ("shape", "scale")[law == "exponential" :]
        domain = _Censored(type_ii=True)
        yield _case(
            "fit",
            "Censored fit",
            "fit",
            law,
            domain,
            outputs=fields(*fitted),
            **survreg,
        )
        yield _case(
            "limits",
            "Profile-likelihood limits",
            "limits",
            law,
            every,
            outputs=fields(*fitted, "b10"),
            examples=8,
            **survreg,
        )
        tests = ("ttt", "curvature", "ks", "cvm", "ad")
        title = "Tests under right censoring"
        yield _case("tests", title, "statistics", law, right, outputs=fields(*tests))
        yield _case("grouped", "Test of inspected units", "grouped", law, inspected)
    yield from _rivals_and_reliability()
    yield from _with_entry_ages()
    survfit = {"reference": "survival::survfit"}
    yield _case("kaplan-meier", "Kaplan-Meier estimate", "curve", "", right, **survfit)
    title = "Turnbull estimate on one schedule"
    yield _case("turnbull/inspected", title, "curve", "", inspected, **survfit)
    title = "Limits of the steps of a Turnbull estimate"
    steps = {"outputs": fields("lower", "upper"), "tolerance": RELATIVE_ONLY}
    yield _case("turnbull/steps", title, "steps", "", inspected, examples=8, **steps)
    mixed, own = _Censored(("mixed",)), {"reference": f"{OWN_R}, with optim"}
    yield _case("turnbull", "Turnbull estimate", "turnbull", "", mixed, **own)
    names = ("reference",)
    title = "Bootstrap p-value under right censoring"
    domain = _Censored(("right",), names)
    yield _case("pvalue/curvature", title, "curvature_pvalue", "", domain)
    title = "Bootstrap p-value of inspected units"
    domain = _Censored(("quintiles",), names)
    yield _case("pvalue/grouped", title, "grouped_pvalue", "", domain)
