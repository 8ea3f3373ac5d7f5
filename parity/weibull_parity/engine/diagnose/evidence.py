"""How much of a difference a rewritten call explains, judged on many samples."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np
from numpy.random import RandomState

from ..cases.sample import FOUND, Sample
from ..generate.inputs import Inputs
from ..judge.case_verdict import Fix
from ..judge.comparison import Comparison
from ..judge.rules import MISMATCH, PASSING, Outcome
from ..text import figure, listed, relative
from ..values.rows import map_vectors
from ..values.tolerance import gap
from ..values.value import DOUBLE, LOGICAL, Vector
from .error_patterns import has_ties
from .solver import stops_early
from .trials import Trials
from .variants import Variant

# How much a variant explains, from the least.
NEARER, SOMETIMES, BUT_FOR_DIGITS, WHOLE = range(4)

_FEWEST = 3  # samples with distinct answers, on which a variant must agree
_MUCH_NEARER = 30  # times
_LOOSEST_SOLVER = 1e-2

Place = tuple[Sample, str]  # and an output's name


@dataclass(frozen=True)
class Evidence:
    variant: Variant
    level: int
    share: float  # of the differences, that it removes
    agrees_on_first: bool  # on the plainest failing sample, or the user's own
    rest: str = ""  # what is left, as a sentence

    @property
    def is_whole(self) -> bool:
        return self.level >= BUT_FOR_DIGITS

    @property
    def rank(self) -> tuple[int, bool, float]:
        return self.level, self.agrees_on_first, round(self.share, 1)

    @property
    def subjects(self) -> tuple[tuple[str, str], ...]:
        """Two spellings of one option's value have the same."""
        changes = self.variant.changes
        return tuple(sorted((c.side, c.label.partition("=")[0]) for c in changes))

    def as_a_fix(self) -> Fix:
        change = " and ".join(map(str, self.variant.changes))
        port_case = self.variant.port_case
        return Fix(
            port_case,
            change,
            self.is_whole,
            self.agrees_on_first,
            self.rest,
            self.variant.output,
        )


def without_ties(samples: Sequence[Sample], trials: Trials) -> list[Sample]:
    """Copies of those that have ties, with the values moved apart. A change that makes
    the two agree on these leaves only the treatment of ties."""
    rng = RandomState(0)

    def apart(vector: Vector) -> Vector:
        if (
            vector.is_text
            or vector.scalar
            or vector.type == LOGICAL
            or vector.attributes
        ):
            return vector
        x = vector.floats()
        moved = x + rng.uniform(0, 0.3, len(x)) * np.nanstd(x)
        return replace(vector, type=DOUBLE, data=moved)

    found = []
    for sample in samples:
        is_flat = all(isinstance(value, Vector) for value in sample.inputs.values())
        if is_flat and has_ties(sample) and not sample.is_degenerate:
            inputs = {
                k: map_vectors(apart, value) for k, value in sample.inputs.items()
            }
            found.append(Sample(f"{sample.name}, without ties", FOUND, inputs))
    case = trials.port_case.case
    is_allowed = isinstance(case.domain, Inputs)
    return [s for s in found if is_allowed and case.takes(s) and not has_ties(s)]


def _by_place(outcomes: Sequence[Outcome]) -> dict[Place, Outcome]:
    return {(o.comparison.sample, o.comparison.output.name): o for o in outcomes}


def _gap(comparison: Comparison) -> float:
    return (
        math.inf if comparison.port_misbehaves else gap(comparison.port, comparison.r)
    )


def _rounded(left: list[Comparison]) -> str:
    """Words for it, if the port's numbers are R's with fewer decimals."""
    for decimals in range(1, 9):
        if all(abs(c.port - round(c.r, decimals)) < 1e-12 for c in left):
            names = listed(list(dict.fromkeys(c.output.name for c in left)))
            subject = names or "the result"
            return (
                f"Only rounding is left: Python gives {subject} to {decimals} decimals."
            )
    return ""


class Weigher:
    def __init__(
        self,
        trials: Trials,
        original: Variant,
        samples: list[Sample],
        untied: list[Sample],
    ):
        """The first sample is the one that the user sees."""
        self._trials, self._samples, self._untied = trials, samples, untied
        known = [o for o in trials.result.outcomes if o.comparison.sample in samples]
        more = trials.outcomes(original.port_case, untied) if untied else []
        self._before = _by_place([*known, *more])

    def weigh(self, variant: Variant) -> Evidence | None:
        """None unless it explains something."""
        after = _by_place(
            self._trials.outcomes(variant.port_case, self._samples + self._untied)
        )
        failed = [
            p for p, o in self._before.items() if o.verdict == MISMATCH and p in after
        ]
        fixed = [place for place in failed if after[place].verdict in PASSING]
        left = [
            p
            for p, o in after.items()
            if o.verdict == MISMATCH and p[0] in self._samples
        ]
        own = [place for place in failed if place[0] in self._samples]
        if not own:
            return None
        share = len(set(fixed) & set(own)) / len(own)
        first = all(place in fixed for place in own if place[0] is self._samples[0])
        is_telling = self._is_telling(
            [after[place].comparison for place in fixed], len(own)
        )
        if not left:
            return (
                Evidence(variant, WHOLE, 1, first)
                if is_telling and share > 0.5
                else None
            )
        rest = [after[place].comparison for place in left]
        if (
            words := is_telling
            and _rounded(rest)
            or self._within_a_solver(variant, rest)
        ):
            return Evidence(variant, BUT_FOR_DIGITS, 1, True, words)
        broken = [place for place in left if place not in failed]
        if len(broken) > len(fixed) / 4:
            return None
        untied = [place for place in failed if place[0] in self._untied]
        only_ties = (
            bool(untied) and {*untied} <= {*fixed} and all(has_ties(s) for s, _ in left)
        )
        if is_telling and (share >= 0.25 or only_ties):
            if share <= 0.5 and variant.changes[-1].kind == "relation":
                return None  # one output of several is off by a constant: a symptom
            words = self._what_is_left(rest, only_ties)
            return Evidence(variant, SOMETIMES, share, first, words)
        return self._nearer(
            variant, [(self._before[p].comparison, after[p].comparison) for p in own]
        )

    def _is_telling(self, agreeing: list[Comparison], failures: int) -> bool:
        """Agreement on a constant, such as a p-value of 1, shows nothing. But a rare
        failure has no more samples to show."""
        answers = {c.difference.worst.texts or c.difference.worst.r for c in agreeing}
        answers = {answer for answer in answers if answer == answer}
        return len(answers) >= _FEWEST or bool(agreeing) and len(agreeing) >= failures

    def _within_a_solver(self, variant: Variant, left: list[Comparison]) -> str:
        gaps = list(map(_gap, left))
        before = [_gap(self._before[c.sample, c.output.name].comparison) for c in left]
        usual = median(gaps)
        if not self._trials.live or usual > min(
            _LOOSEST_SOLVER, median(before) / _MUCH_NEARER
        ):
            return ""
        if rules := stops_early(self._trials, variant.port_case, left):
            return (
                f"They then agree to about {figure(usual, 1)}. That is R's own solver "
                f"error: tightening {listed(rules)} moves R to the port."
            )
        return ""

    def _what_is_left(self, left: list[Comparison], only_ties: bool) -> str:
        samples = {comparison.sample for comparison in left}
        if all(comparison.from_port.error for comparison in left):
            error = left[0].from_port.error.rstrip(".")
            return (
                f"They then agree wherever the port answers. On {len(samples)} of "
                f"{len(self._samples)} samples it {error}."
            )
        names = list(dict.fromkeys(comparison.output.name for comparison in left))
        subject = f"{listed(names)} still" if any(names) else "They still"
        verb = "differs" if len(names) == 1 and any(names) else "differ"
        words = f"{subject} {verb} on {len(samples)} of {len(self._samples)} samples"
        if math.isfinite(usual := median(map(_gap, left))):
            words += f", usually by {relative(usual)}"
        if only_ties:
            return f"{words}. All have ties. With those broken, they agree."
        return f"{words}."

    def _nearer(
        self, variant: Variant, pairs: list[tuple[Comparison, Comparison]]
    ) -> Evidence | None:
        """A change that removes nearly all of the gap, on nearly every sample."""
        gaps = [(_gap(before), _gap(after)) for before, after in pairs]
        nearer = sum(_MUCH_NEARER * after < min(before, 1) for before, after in gaps)
        distinct = {after.r for _, after in pairs}
        if len(distinct) < 2 * _FEWEST or nearer < 0.8 * len(gaps):
            return None
        before, after = map(median, zip(*gaps))
        rest = (
            f"The usual gap falls from {relative(before)} to {relative(after)}, and "
            "what is left has another cause."
        )
        return Evidence(variant, NEARER, 0, False, rest)
