"""One output of one sample on both sides, and what the judge asks about it.

Each property is worked out when it is first asked for, since some run the model.
"""

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property

from ..cases import limits
from ..cases.case import Output
from ..cases.model import Account, Evidence
from ..cases.port import PortCase
from ..cases.sample import AIMED, DATA, EDGE, LONG, Sample
from ..values.result import Result
from ..values.tolerance import STANDARD, Tolerance
from .difference import Difference
from .distributions import Distributions

OUTSIDE = "the sample is outside the case's domain"
NO_VALUE = "the definition has no finite value"
NOT_FINITE = "R gives no finite value"
R_ERROR = "R stops with an error"
DEGENERATE = "the two sides treat a degenerate sample differently"
NOT_REPEATED = "R draws random numbers, and only a few samples are repeated"

# R's own word that it has no sound answer.
_DOUBT = re.compile(
    "did not converge|failed to converge|fitted (probabilities|rates) numerically"
    "|may be infinite|essentially perfect fit|[Rr]an out of iterations"
    "|integer overflow"
)


@dataclass(frozen=True, eq=False)
class Comparison:
    port_case: PortCase
    sample: Sample
    output: Output
    from_port: Result  # both without their values, which may be large
    from_r: Result
    difference: Difference
    r_answered: bool  # with a value, of any kind
    strict: bool = False  # the port is the suite's own
    # For a call that draws random numbers: the test of many repeats, or else why this
    # sample was not repeated.
    distributions: Distributions | None = None
    skipped: str = ""

    @property
    def port(self) -> float:
        """The worst element's number; NaN where the port gives none."""
        return self.difference.worst.port

    @property
    def r(self) -> float:
        return self.difference.worst.r

    @property
    def label(self) -> str:
        """The output, and the element of it that is furthest from R's."""
        return self.difference.worst.label or self.output.name

    @property
    def place(self) -> str:
        """Where a failure is, unless it concerns the whole call or says so itself."""
        if self.difference.misshapen or self.from_port.crash or self.from_port.where:
            return ""
        return self.output.name if self.distributions else self.label

    @property
    def tolerance(self) -> Tolerance:
        return self.port_case.case.tolerance_of(self.output)

    @property
    def right(self) -> float:
        """What the port should give."""
        return self.port_account.predicted if self.port_account else self.r

    def scaled(self, factor: float) -> "Comparison":
        """Had the port's numbers been this many times as large."""
        element = self.difference.firmest or self.difference.worst
        worst = element._replace(port=element.port * factor)
        other = replace(self, difference=replace(self.difference, worst=worst))
        known = vars(self).keys() & {"r_account", "left_out", "in_domain"}
        vars(other).update({name: vars(self)[name] for name in known})
        return other

    # The model's account of each side. A case without a model has none.

    @cached_property
    def port_account(self) -> Account | None:
        model, declared = self.port_case.case.model, self.port_case.expected
        if not (model and self.in_domain):
            return None
        fit = self.from_port.fit
        return model.account(self.sample, declared, self.port, self.strict, fit)

    @cached_property
    def r_account(self) -> Account | None:
        model = self.port_case.case.model
        if not (model and self.in_domain):
            return None
        return model.account(self.sample, model.of_r, self.r)

    # The judge's questions, in its order. A reason is "" where the answer is no.

    @cached_property
    def left_out(self) -> str:
        if self.sample.kind == LONG and self.from_port.timed_out:
            return "the port is too slow for a long sample"
        if self.sample.kind == LONG and self.from_r.timed_out:
            return "R is too slow for a long sample"
        if self.sample.kind in (EDGE, AIMED) and self.from_r.crash:
            return "R crashes or hangs on an edge sample"
        return self.skipped or limits.excluding(self.port_case, self.sample)

    @property
    def r_crashed(self) -> str:
        return self.from_r.crash

    @property
    def degenerate_disagreement(self) -> str:
        """R and Python often disagree on whether such a sample has an answer at all."""
        if not (self._is_user_defined and self.sample.is_degenerate):
            return ""
        if self.port_case.errors or self.from_port.unstarted or self.equal:
            return ""
        are_finite = math.isfinite(self.port - self.r)
        if are_finite and not (self._port_problem or self._r_doubts):
            return ""
        return "" if self.from_r.error and self._port_raised else DEGENERATE

    @cached_property
    def port_misbehaves(self) -> str:
        """It fails, or raises where it should answer, or the other way round."""
        if self._port_raised and self._may_raise:
            return ""
        if self.from_port.refused:
            return f"On a valid sample, the port {self.from_port.error}"
        if self._port_problem:
            return f"The port {self._port_problem}"
        if self.port_case.errors and self.from_r.error:
            return f"The port does not raise where R stops: {self.from_r.error}"
        if self._lacks_a_warning:
            return f"The port does not warn where R warns: {self.from_r.warnings[0]}"
        if math.isnan(self.port) and not self.difference.worst.texts:
            return "" if self._may_give_nan else "The port returned NaN"
        if self.strict and not self.in_domain:
            return "The port does not refuse a sample outside the case's domain"
        if self.strict and not self.port_account and self._r_finds_no_answer:
            return "The port answers where R finds that nothing can"
        return ""

    @property
    def port_departs_from_model(self) -> bool:
        account = self.port_account
        return bool(account and not account.holds and not self.from_port.refused)

    @cached_property
    def equal(self) -> bool:
        if self.port_case.errors and self.from_r.error:
            return self._port_raised
        if self.is_random or self._port_problem or not self.r_answered:
            return False
        if math.isnan(self.r) and not self._is_user_defined:
            # A missing value in, and a missing value out.
            return math.isnan(self.port) and self.sample.has_missing
        return self.difference.agrees

    @property
    def either_side_reproduced(self) -> bool:
        """Equal numbers that the model gives for neither side are two wrong ones."""
        return not (self.port_departs_from_model and self.r_unexplained)

    @property
    def port_unexplained(self) -> str:
        """It gives a number of its own: not R's, and not the model's."""
        if self.equal or self._gives_no_number or not self.in_domain:
            return ""
        if self.distributions:
            return self.distributions.disagreement
        if self.difference.worst.band:
            inside = self.difference.agrees
            return "" if inside else "The port's simulation disagrees with R's"
        if not self.port_account:
            is_excused = self._r_has_no_value or self._r_doubts
            return "" if is_excused else "The port differs from R"
        if self.port_account.holds or self._follows_an_unsound_r:
            return ""
        own = (
            "its declared conventions" if self.port_case.expected else "the definition"
        )
        return f"The port differs from R and from {own}"

    @cached_property
    def nothing_to_compare(self) -> str:
        """One side has no sound number."""
        if not self.in_domain:
            return OUTSIDE
        if self._gives_no_number and self._has_no_value:
            return NO_VALUE
        if self._r_has_no_value:
            error = self.from_r.error
            return f"{R_ERROR}: {error}" if error else NOT_FINITE
        if self._r_doubts:
            return f"R doubts its own answer: {self._r_doubts}"
        is_exact = _is(self.r_account, Evidence.EXACT)
        if self.r_account and not is_exact and self._r_trouble:
            return self._r_trouble
        accounts = (self.r_account, self.port_account)
        return next((a.basis for a in accounts if a and _is(a, Evidence.UNSETTLED)), "")

    @property
    def r_unexplained(self) -> bool:
        return bool(self.r_account and not self.r_account.holds)

    # What those rest on.

    @cached_property
    def in_domain(self) -> bool:
        return self.port_case.case.takes(self.sample)

    @property
    def is_random(self) -> bool:
        """Whether two simulations are compared, and not two numbers."""
        return bool(self.distributions or self.difference.worst.band)

    @property
    def needs_a_newer_rule(self) -> bool:
        """Whether a pass rests on a rule that release 0.1.0 did not have."""
        found = self.difference
        if found.reordered or found.has_text or found.has_nan_pairs or not found.size:
            return True
        if self._port_raised or self.distributions or self._r_doubts:
            return True
        return found.rests_on_noise and not STANDARD.agrees(self.port, self.r)

    @property
    def _is_user_defined(self) -> bool:
        return self.port_case.case.user_defined

    @property
    def _port_problem(self) -> str:
        return self.from_port.crash or self.from_port.error or self.difference.misshapen

    @property
    def _port_raised(self) -> bool:
        return self.from_port.refused or bool(self.from_port.raised)

    @property
    def _lacks_a_warning(self) -> bool:
        is_needed = self.port_case.warnings and bool(self.from_r.warnings)
        return is_needed and not self.from_port.warnings

    @property
    def _may_raise(self) -> bool:
        """Only where there is no sound number to give. The suite's own port has one
        wherever the definition does."""
        if self._is_user_defined and (self.from_r.error or self._r_doubts):
            return True
        if not self.from_port.refused:
            return False
        if not self.in_domain or _is(self.port_account, Evidence.NO_DEFINITION):
            return True
        if self.strict and self.port_account:
            return self._has_no_value
        return bool(self.nothing_to_compare)

    @property
    def _may_give_nan(self) -> bool:
        """Where the definition has no finite value, or rounding can make it anything;
        with no model, where R gives none either. The suite's own port never may."""
        if self.strict:
            return False
        if not self.port_account:
            return math.isnan(self.r) or bool(self._r_doubts)
        return self.port_account.bound == math.inf or self._has_no_value

    @property
    def _gives_no_number(self) -> bool:
        return self._port_raised or bool(self.port_account) and math.isnan(self.port)

    @property
    def _has_no_value(self) -> bool:
        model = self.port_case.case.model
        return bool(model and model.has_no_value(self.sample, self.port_case.expected))

    @property
    def _r_has_no_value(self) -> bool:
        """In a user-defined case, a number is wrong beside R's NA or infinity."""
        if self._is_user_defined and self.r_answered:
            if self.difference.has_text or not self._port_raised:
                return False
        return not math.isfinite(self.r)

    @property
    def _r_finds_no_answer(self) -> bool:
        return math.isnan(self.r) and self.r_answered and not self.equal

    @property
    def _r_doubts(self) -> str:
        return next((said for said in self.from_r.warnings if _DOUBT.search(said)), "")

    @property
    def _r_trouble(self) -> str:
        model = self.port_case.case.model
        return model.r_trouble(self.sample) if model else ""

    @property
    def _follows_an_unsound_r(self) -> bool:
        """A port that follows R is as free as R where R has no sound number."""
        model = self.port_case.case.model
        assert model
        if not self.nothing_to_compare:
            return False
        account = model.account(self.sample, model.of_r, self.port)
        # An overflow leads to no number, so it cannot account for just any.
        must_tell = bool(self._r_trouble) or self.sample.kind == DATA
        is_alone = math.isfinite(self.port) and not math.isfinite(self.r)
        if must_tell and is_alone and account.bound == math.inf:
            return False
        return account.holds


def _is(account: Account | None, evidence: Evidence) -> bool:
    return account is not None and account.evidence == evidence
