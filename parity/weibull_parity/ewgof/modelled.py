"""A case with its model, as the engine sees it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..engine.cases.model import Account, Ask, Fit, Meaning, Numbers, Conventions
from ..engine.cases.sample import Sample
from ..engine.errors import UsageError
from . import conventions
from .account import account
from .case import COMBINED, EWGOF, Case
from .diagnosis.candidates import predict
from .model.problem import Problem
from .model.view import search_for_shape

_SINGLE_RANGE = (1e-37, 1e37)


@dataclass(frozen=True)
class CaseModel:
    case: Case

    @cached_property
    def of_r(self) -> Conventions:
        return conventions.of_reference(self.case)

    def value(self, sample: Sample, words: Conventions = ()) -> float:
        return predict(self.case, sample, words)

    def account(
        self,
        sample: Sample,
        words: Conventions,
        number: float,
        strict: bool = False,
        fit: Fit = (),
    ) -> Account:
        return account(self.case, sample, words, number, strict, fit)

    def has_no_value(self, sample: Sample, words: Conventions) -> bool:
        """Nor has an infinite statistic a p-value, nor a fit whose scale overflows."""
        found = self.account(sample, words, math.nan)
        if not found.evidence:  # R's number can be explained all the same
            return False
        if self.case.kind == "fit":
            if math.isinf(predict(replace(self.case, output="scale"), sample, words)):
                return True
        if self.case.kind == "pvalue" and self.case.test not in COMBINED:
            if math.isinf(predict(replace(self.case, kind="statistic"), sample, ())):
                return True
        return not math.isfinite(found.predicted)

    def r_trouble(self, sample: Sample) -> str:
        """A solver's tolerance bounds nothing once its objective has overflowed."""
        if self.case.reference != EWGOF or "shape-search" not in self.of_r:
            return ""
        _, sound = search_for_shape(sample, self.case.right_censored * len(sample))
        return (
            "" if sound else "R's fit overflows: its powers of x leave a double's range"
        )

    def beyond(self, sample: Sample, words: Conventions) -> str:
        low, high = _SINGLE_RANGE
        if any(word.startswith("single-precision") for word in words):
            if any(x and not low < abs(x) < high for x in sample.values):
                return "the values are beyond the port's single precision"
        return ""

    @property
    def measured(self) -> Mapping[str, str]:
        return {
            "shape": "the shape",
            "power": "a value to the power of the shape",
            "hazard": "a value's cumulative hazard",
        }

    def measures(self, sample: Sample) -> Mapping[str, tuple[float, float]]:
        """Under the case's own fit, or else that of maximum likelihood."""
        estimator = self.case.estimator or "mle"
        key = "measures", estimator, self.case.distribution
        if key not in sample.memo:
            positive = Sample.of(
                sample.name, sample.kind, sample.array[sample.array > 0]
            )
            x = positive.array
            with np.errstate(all="ignore"):
                view = Problem(positive, {"estimator": estimator}, {}).view
                shape = view.fit[0] if positive.distinct > 1 else 1.0
                mean = x.max() * (x / x.max()).mean()
                weibull = self.case.distribution == "weibull"
                found = [shape], x**shape, view.t if weibull else x / mean
            ends = ((float(np.min(v)), float(np.max(v))) for v in found)
            sample.memo[key] = dict(zip(self.measured, ends))
        return sample.memo[key]

    def meaning(self, word: str) -> Meaning:
        found = conventions.convention(word)
        return Meaning(
            found.wording(word.partition("=")[2], self.case),
            found.formula,
            found.pinned,
            found.bounded,
            found.numerical,
            # A small change to a statistic seldom moves a count.
            inherited=self.case.kind == "pvalue" and not found.in_pvalue,
        )

    def validate(self, words: Conventions, fit: bool) -> None:
        case = conventions.acted_on(self.case, words)
        for word in words:
            conventions.validate(
                word, self.case if word.startswith("statistic") else case
            )
        if not conventions.compatible(words):
            raise UsageError("two conventions set the same thing.")
        fitted = case.kind == "statistic" and case.estimator
        if fit and not (fitted and case.distribution == "weibull"):
            raise UsageError(
                "fit goes only with a statistic of a fitted Weibull distribution."
            )

    def diagnose(self, numbers: Numbers, ask: Ask) -> Conventions | None:
        from .diagnosis.observations import Observations
        from .diagnosis.search import search

        return search(Observations(self.case, self, numbers, ask))
