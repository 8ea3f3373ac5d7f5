"""A case: a statistic with its options, and the R call that computes it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .domains import Domain
from .tolerance import STANDARD, Tolerance

EWGOF = "EWGoF"
OWN_R = "our own R code"

COMBINED = ("t1", "t2", "g")  # standardized by a simulation: no statistic of their own
NULL_SAMPLES = 19  # R crashes on T1, T2 and G with 8 or fewer


@dataclass(frozen=True)
class RCall:
    """R code in the sample `x`, and the field of its result that holds the number.

    `script` is the file in r_scripts/ that the code needs. An `isolated` call can
    corrupt R's memory, so it gets a worker of its own.
    """

    code: str
    field: str = ""
    package: str = ""
    script: str = ""
    isolated: bool = False

    def __str__(self) -> str:
        setup = [f"library({self.package})"] if self.package else []
        setup += [f'source("r_scripts/{self.script}")'] if self.script else []
        return "; ".join([*setup, self.code + (f"${self.field}" if self.field else "")])


@dataclass(frozen=True, eq=False)
class Case:
    """`kind` is "statistic", "fit" or "pvalue". `options` are the library's.

    `output` is what is read from a fit or a test's result. `distribution` is empty
    for a case that a port file defines.
    """

    id: str
    kind: str
    distribution: str
    test: str
    call: RCall
    options: Mapping[str, Any] = field(default_factory=dict)
    output: str = ""
    reference: str = EWGOF
    domain: Domain = Domain()
    tolerance: Tolerance = STANDARD

    @property
    def has_model(self) -> bool:
        return self.distribution in ("weibull", "exponential")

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
