"""The conventions that give one printed number, and how easily they could by chance."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

from ...engine.cases.model import Conventions, sentence
from ...engine.cases.sample import Sample
from ...engine.errors import UsageError
from ...engine.values.tolerance import RELATIVE_ONLY
from ..case import Case
from ..model import rules
from ..modelled import CaseModel
from . import candidates

LIKELY = 0.05  # a candidate with more chance than this of fitting anyway is no finding

_NEIGHBOURHOOD = 0.1  # of the number, either way, in which other candidates are counted
_LARGEST_OPTION = 100


@dataclass(frozen=True)
class Candidate:
    """Conventions under which the model gives a printed number.

    Attributes
    ----------
    conventions
        Their words, as a port file's `expected` takes them.
    value
        The model's number, with all its digits.
    sentence
        What code with these conventions does.
    chance
        The probability that an unrelated number of that size, printed to as many
        digits, would be given by some set of conventions that is as simple.
    """

    conventions: tuple[str, ...]
    value: float
    sentence: str
    chance: float

    @property
    def convincing(self) -> bool:
        """Whether the chance is at most 5%."""
        return self.chance <= LIKELY


def printed_range(text: str) -> tuple[float, float]:
    """The values that print as `text`, when rounded or when cut off."""
    try:
        number = Decimal(text.strip().replace("−", "-").replace(",", "."))
    except InvalidOperation:
        number = Decimal("NaN")
    if not (number.is_finite() and abs(number.adjusted()) < 308):
        raise UsageError(f"The value must be a number as it was printed; got {text!r}.")
    unit = Decimal(1).scaleb(int(number.as_tuple().exponent))
    ends = (abs(number) - unit / 2, abs(number) + unit)
    low, high = sorted(float(-end if number.is_signed() else end) for end in ends)
    return low, high


def _sets(case: Case, n: int) -> Iterator[Conventions]:
    """An option's value is named by a rule where only a rule would choose it."""
    ruled = {rules.whole(rule, n): rule for rule in reversed(rules.WHOLE)}
    for size in candidates.sizes(case):
        yield from candidates.sets(case, size)
        for base, name in candidates.solvable(case, size - 1):
            for k in sorted({*range(1, min(n, _LARGEST_OPTION) + 1), *ruled}):
                if k <= 20 or k in ruled:
                    yield *base, f"{name}={k if k <= 20 else ruled[k]}"
        if size == 1:
            yield from candidates.other_statistics(case, 0)


def explain(case: Case, sample: Sample, text: str) -> list[Candidate]:
    """Each set that gives the printed number, simplest first.

    A set that holds a smaller one which fits is left out: it adds nothing.
    """
    low, high = printed_range(text)
    # More digits may be printed than two sound computations share.
    slack = RELATIVE_ONLY.allowance(high)
    low, high = low - slack, high + slack
    middle, width = (low + high) / 2, high - low
    reach = max(_NEIGHBOURHOOD * abs(middle), 5 * width)
    values = {s: candidates.predict(case, sample, s) for s in _sets(case, len(sample))}
    near = {s: v for s, v in values.items() if abs(v - middle) <= reach}
    found: list[Candidate] = []
    for chosen in sorted(near, key=candidates.weight):
        if low <= near[chosen] <= high:
            if not any({*smaller.conventions} <= {*chosen} for smaller in found):
                as_simple = (
                    s for s in near if candidates.weight(s) <= candidates.weight(chosen)
                )
                covered = len({round(near[s] / width) for s in as_simple}) * width
                chance = -math.expm1(-covered / (2 * reach))
                words = sentence(CaseModel(case), chosen)
                found.append(Candidate(chosen, near[chosen], words, chance))
    return found
