"""One comparison of two numbers, and the named facts that the judge asks about it.

Each fact is worked out when it is first asked for, since some run the model.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from . import limits
from .model import Account, Evidence
from .ports import Entry, Reply
from .reference import Answer
from .samples import LONG, Sample

OUTSIDE = "the sample is outside the case's domain"
NO_VALUE = "the definition has no finite value"
NOT_FINITE = "R gives no finite value"
R_ERROR = "R stops with an error"


@dataclass(frozen=True, eq=False)
class Facts:
    """`port` and `r` are NaN where a side gives no number. `label` names the output
    and the element, and `misshapen` says how the two results differ in size. `band`
    is where a simulated number must fall."""

    entry: Entry
    sample: Sample
    reply: Reply
    answer: Answer
    strict: bool
    port: float
    r: float
    label: str = ""
    misshapen: str = ""
    band: tuple[float, float] | None = None

    def with_port(self, number: float) -> "Facts":
        """Had the port given this number."""
        other = replace(self, port=number)
        known = vars(self).keys() & {"of_r", "left_out", "in_domain"}
        vars(other).update({name: vars(self)[name] for name in known})
        return other

    # The model's account of each side. A case without a model has none.

    @cached_property
    def of_port(self) -> Account | None:
        model, words = self.entry.case.model, self.entry.expected
        if not (model and self.in_domain):
            return None
        return model.account(self.sample, words, self.port, self.strict, self.reply.fit)

    @cached_property
    def of_r(self) -> Account | None:
        model = self.entry.case.model
        if not (model and self.in_domain):
            return None
        return model.account(self.sample, model.of_r, self.r)

    @property
    def output(self) -> str:
        return self.label.partition("[")[0]

    @property
    def right(self) -> float:
        """What the port should give."""
        return self.of_port.predicted if self.of_port else self.r

    # The facts, in the order that the judge asks.

    @cached_property
    def left_out(self) -> str:
        if self.sample.kind == LONG and (self.reply.timed_out or self.answer.timed_out):
            side = "the port" if self.reply.timed_out else "R"
            return f"{side} is too slow for a long sample"
        return limits.excluding(self.entry, self.sample)

    @property
    def r_crashed(self) -> str:
        return self.answer.failure

    @cached_property
    def port_misbehaves(self) -> str:
        """It fails, or refuses where it should answer, or the other way round."""
        if problem := self.reply.failure or self.misshapen:
            return f"The port {problem}"
        if self.reply.refusal:
            refused = f"On a valid sample, the port {self.reply.refusal}"
            return "" if self._may_refuse else refused
        if math.isnan(self.port):
            return "" if self._may_give_nan else "The port returned NaN"
        if self.strict and not self.in_domain:
            return "The port does not refuse a sample outside the case's domain"
        if self.strict and not self.of_port and self._r_finds_no_answer:
            return "The port answers where R finds that nothing can"
        return ""

    @property
    def port_departs_from_model(self) -> bool:
        return bool(self.of_port and not self.of_port.holds and not self.reply.refusal)

    @cached_property
    def equal(self) -> bool:
        if self.band or self.reply.refusal or not self.answer.values:
            return False
        if math.isnan(self.r):  # a missing value in, and a missing value out
            return math.isnan(self.port) and self.sample.has_missing
        return self.entry.case.tolerance.agrees(self.port, self.r)

    @property
    def either_side_reproduced(self) -> bool:
        """Equal numbers that the model gives for neither side are two wrong ones."""
        return not (self.port_departs_from_model and self.r_unexplained)

    @property
    def port_unexplained(self) -> str:
        """It gives a number of its own: not R's, and not the model's."""
        if self.equal or self._gives_no_number or not self.in_domain:
            return ""
        if self.band:
            inside = self.band[0] <= self.port <= self.band[1]
            return "" if inside else "The port's simulation disagrees with R's"
        if not self.of_port:
            return "" if self._r_has_no_value else "The port differs from R"
        if self.of_port.holds or self._follows_an_unsound_r:
            return ""
        own = "its declared conventions" if self.entry.expected else "the definition"
        return f"The port differs from R and from {own}"

    @cached_property
    def nothing_to_compare(self) -> str:
        """One side has no sound number."""
        if not self.in_domain:
            return OUTSIDE
        if self._gives_no_number and self._has_no_value:
            return NO_VALUE
        if self._r_has_no_value:
            error = self.answer.error
            return f"{R_ERROR}: {error}" if error else NOT_FINITE
        if self.of_r and self.of_r.evidence != Evidence.EXACT and self._r_trouble:
            return self._r_trouble
        unsettled = (self.of_r, self.of_port)
        return next(
            (a.basis for a in unsettled if a and _is(a, Evidence.UNSETTLED)), ""
        )

    @property
    def r_unexplained(self) -> bool:
        return bool(self.of_r and not self.of_r.holds)

    # What those rest on.

    @cached_property
    def in_domain(self) -> bool:
        return self.entry.case.takes(self.sample)

    @property
    def _may_refuse(self) -> bool:
        """Only where there is no sound number to give. The suite's own port has one
        wherever the definition does."""
        if not self.in_domain or _is(self.of_port, Evidence.NO_DEFINITION):
            return True
        if self.strict and self.of_port:
            return self._has_no_value
        return bool(self.nothing_to_compare)

    @property
    def _may_give_nan(self) -> bool:
        """Where the definition has no finite value, or rounding can make it anything;
        with no model, where R gives none either. The suite's own port never may."""
        if self.strict or not self.of_port:
            return not self.strict and math.isnan(self.r)
        return self.of_port.bound == math.inf or self._has_no_value

    @property
    def _gives_no_number(self) -> bool:
        return bool(self.reply.refusal or self.of_port and math.isnan(self.port))

    @property
    def _has_no_value(self) -> bool:
        model = self.entry.case.model
        return bool(model and model.has_no_value(self.sample, self.entry.expected))

    @property
    def _r_has_no_value(self) -> bool:
        """Where R's word is final, a number is wrong beside its NA or infinity."""
        final = self.entry.case.r_is_final and bool(self.answer.values)
        answers = final and not math.isnan(self.port)
        return not (math.isfinite(self.r) or answers)

    @property
    def _r_finds_no_answer(self) -> bool:
        return math.isnan(self.r) and bool(self.answer.values) and not self.equal

    @property
    def _r_trouble(self) -> str:
        model = self.entry.case.model
        return model.r_trouble(self.sample) if model else ""

    @property
    def _follows_an_unsound_r(self) -> bool:
        """A port that follows R is as free as R where R has no sound number."""
        model = self.entry.case.model
        assert model
        return bool(self.nothing_to_compare) and (
            model.account(self.sample, model.of_r, self.port).holds
        )


def _is(account: Account | None, evidence: Evidence) -> bool:
    return account is not None and account.evidence == evidence
