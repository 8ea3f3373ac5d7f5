"""A built-in case: a fit, a statistic or a p-value, with the library's options."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..draws import exponentials
from ..engine.cases import case as engine
from ..engine.cases.sample import Sample
from ..engine.generate.domains import Domain
from ..engine.values.value import Value, from_numbers

EWGOF = "EWGoF"

COMBINED = ("t1", "t2", "g")  # standardized by a simulation: no statistic of their own
RESAMPLES = "resamples"  # the input of a p-value case that R gets beside x
TO_REJECT = 39  # resamples, with which a two-sided p-value can just reach 5%

_MODELLED = ("fit", "statistic", "pvalue")
_FAMILIES = {
    "fit": "Weibull fits",
    "weibull": "Weibull statistics",
    "exponential": "Exponential statistics",
    "pvalue": "P-values on R's own draws",
    "simulation": "The library's own simulation",
    "life": "Life data",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Case(engine.Case):
    """`options` are the library's, and `output` is what is read from its result.

    A case of another `kind` than these three has no model. It names the function in
    ewgof/library/ that calls the library for it, as `ours`.
    """

    reference: str = EWGOF
    domain: engine.InputSpace = Domain()
    kind: str = "statistic"
    distribution: str = "weibull"
    test: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    output: str = ""
    ours: str = ""
    in_format_1: bool = True  # whether a recording of that format could hold it

    @property
    def has_model(self) -> bool:
        """Whether ewgof/model/ defines it. The suite attaches that model."""
        is_covered = self.distribution in ("weibull", "exponential")
        return is_covered and self.kind in _MODELLED

    @property
    def family(self) -> str:
        return _FAMILIES.get(self.id.partition("/")[0], "Three-parameter distributions")

    @property
    def is_pvalue(self) -> bool:
        return self.kind == "pvalue" and self.output == "pvalue"

    def can_reject(self, sample: Sample) -> bool:
        return self.is_pvalue and bool(sample.arrays[RESAMPLES] >= TO_REJECT)

    @property
    def by_name(self) -> tuple[str, ...]:
        return ("null_samples",) if self.kind == "pvalue" else ()

    def arguments(self, sample: Sample) -> Mapping[str, Value]:
        """A p-value case gets R's own draws: a row for each simulated sample, with a
        value for each unit, censored or not."""
        if self.kind != "pvalue":
            return sample.inputs
        rows, units = self._null_shape(sample)
        draws = exponentials(len(sample), rows * units).reshape(rows, units)
        return {"x": sample.inputs["x"], "null_samples": from_numbers(draws)}

    def python_for(self, sample: Sample) -> dict[str, str]:
        if self.kind != "pvalue":
            return {}
        rows, units = self._null_shape(sample)
        return {
            "null_samples": "from weibull_parity.draws import exponentials; "
            f"null_samples = exponentials({len(sample)}, {rows * units})"
            f".reshape({rows}, -1)"
        }

    def _null_shape(self, sample: Sample) -> tuple[int, int]:
        units = self.left_censored + len(sample) + self.right_censored
        return int(sample.arrays[RESAMPLES]), units

    def as_in_format_1(self) -> tuple[str, Mapping[str, int]] | None:
        if not self.in_format_1:
            return None
        if self.kind == "pvalue":
            return str(self.call).replace(RESAMPLES, "19"), {RESAMPLES: 19}
        return (str(self.call), {}) if self.kind in _MODELLED else None

    @property
    def is_plain(self) -> bool:
        """A fit or a statistic under its default options: what a port usually has."""
        usual = self.options.keys() <= {"estimator", "procedure"}
        second = self.id.endswith(("/zeros", "/cf")) or "survreg" in self.id
        return self.has_model and self.kind != "pvalue" and usual and not second

    @property
    def estimator(self) -> str | None:
        """The Weibull estimator that the value depends on, if any."""
        if "params" in self.options:
            return None
        implied = {"weibull": ("spp", *COMBINED), "exponential": ("wald", "lr")}
        default = "mle" if self.test in implied.get(self.distribution, ()) else None
        return self.options.get("estimator", default)

    @property
    def left_censored(self) -> int:
        return self.options.get("left_censored", 0)

    @property
    def right_censored(self) -> int:
        return self.options.get("right_censored", 0)

    def is_one_of(self, distribution: str, *tests: str) -> bool:
        return self.distribution == distribution and self.test in tests
