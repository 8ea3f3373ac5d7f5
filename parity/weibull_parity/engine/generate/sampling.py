"""The samples of a live run, for each case."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from ..cases.case import Case, InputSpace
from ..cases.sample import GENERATED, INVALID, PINNED, REAL, STRESS, Sample
from ..suite import Suite
from ..values.value import Value, Vector, from_numbers
from .edges import edges
from .inputs import Example, Inputs
from .recipes import generate

# Enough to leave 200 compared where R has no answer at the extremes and for ties.
DEFAULT_EXAMPLES = 250

_ALWAYS_INSTALLED = "datasets::"


@dataclass
class Sampler:
    """Cases with one input space share their samples, and the model's work on them."""

    suite: Suite
    examples: int
    seed: int
    data_set: Callable[[str], Value]  # evaluates the R code of a real data set
    example: Callable[[Case, Example], Value]  # and that of a case's example
    _spaces: dict[object, InputSpace] = field(default_factory=dict)
    _samples: dict[InputSpace, list[Sample]] = field(default_factory=dict)
    _real: dict[str, Sample] = field(default_factory=dict)

    def space(self, case: Case) -> InputSpace:
        """The case's domain, with its examples evaluated."""
        domain = case.domain
        if not isinstance(domain, Inputs):
            return domain
        key = domain, case.call.package, case.call.scripts
        if key not in self._spaces:
            self._spaces[key] = domain.evaluated(lambda one: self.example(case, one))
        return self._spaces[key]

    def samples(self, case: Case) -> list[Sample]:
        """The fixed ones, then the generated ones, then those of Hypothesis."""
        space = self.space(case)
        if space not in self._samples:
            self._samples[space] = self._made_for(space)
        own = [
            Sample(
                name, REAL, {key: self._numbers(code) for key, code in codes.items()}
            )
            for name, codes in case.data.items()
        ]
        return self._samples[space] + own

    def _made_for(self, space: InputSpace) -> list[Sample]:
        from .drawing import drawn  # Hypothesis is slow to import

        adapted = map(space.adapt, [*self._fixed(space), *self._generated])
        samples = [sample for sample in adapted if sample is not None]
        if not isinstance(space, Inputs):
            return samples + drawn(space, self.seed)
        distinct: dict[str, Sample] = {}
        for sample in [*samples, *edges(space), *drawn(space, self.seed)]:
            distinct.setdefault(sample.encoded, sample)
        return list(distinct.values())

    def _fixed(self, space: InputSpace) -> list[Sample]:
        """A user-defined case must not need the packages of the suite's data."""
        fixed = [sample for sample in self.suite.fixed() if sample.kind != INVALID]
        codes = list(self.suite.data)
        if isinstance(space, Inputs):
            if space.examples and not space.vectors:
                return [sample for sample in fixed if sample.is_reference]
            fixed = [sample for sample in fixed if sample.kind != STRESS]
            codes = [code for code in codes if code.startswith(_ALWAYS_INSTALLED)]
        for code in codes:
            if code not in self._real:
                self._real[code] = Sample(code, REAL, {"x": self._numbers(code)})
        return fixed + [self._real[code] for code in codes]

    def _numbers(self, code: str) -> Vector:
        value = self.data_set(code)
        assert isinstance(value, Vector)
        return from_numbers(value.floats())

    @cached_property
    def _generated(self) -> list[Sample]:
        return generate(self.examples, self.seed, self.suite.sizes)


def chosen(case: Case, samples: list[Sample], examples: int | None) -> list[Sample]:
    """As many generated samples as are asked for. A case with few of its own also
    keeps, of the fixed ones, only the pinned."""
    drawn = [sample for sample in samples if sample.by_hypothesis]
    frozen = [sample for sample in samples if not sample.by_hypothesis]
    generated = [sample for sample in frozen if sample.kind in GENERATED]
    fixed = [sample for sample in frozen if sample.kind not in GENERATED]
    if examples is None and case.examples is not None:
        fixed = [s for s in fixed if s.kind == PINNED or s.name in case.data]
        examples = case.examples
    return fixed + generated[:examples] + drawn
