"""Searches for the smallest set of conventions that reproduces a failing port."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import optimize

from . import candidates, model
from .account import account, beyond_single_precision
from .behaviour import Pair, behaviour, regularity
from .candidates import Words, predict
from .case import Case
from .conventions import CONVENTIONS, sentence
from .judge import MISMATCH, Outcome
from .ports import Entry, Reply
from .samples import Array, Sample

Ask = Callable[[Sequence[Sample]], list[Reply]]
Numbers = dict[Sample, float]

_NEAR = 0.05  # a bounded cause is tried on top of exact ones that come this close


@dataclass(frozen=True)
class Diagnosis:
    """`conventions` reproduce every number of the port; empty when none do."""

    conventions: Words
    sentence: str
    behaviour: tuple[str, ...] = ()


def diagnose(entry: Entry, outcomes: Sequence[Outcome], ask: Ask) -> Diagnosis:
    case = entry.case
    valid = [o for o in outcomes if case.domain.holds(o.sample) and not o.reply.fatal]
    numbers = {o.sample: o.reply.value for o in valid if not math.isnan(o.reply.value)}
    if not numbers:
        return Diagnosis((), "The port gave no number to look into.")
    pairs = [_pair(o) for o in valid]
    if not case.has_model:
        text = "This case has no model, so no cause can be reproduced."
        return Diagnosis((), text, tuple(behaviour(pairs)))
    failing = {o.sample for o in valid if o.verdict == MISMATCH}
    search = _Search(case, numbers, failing, ask)
    found = search.run()
    if found is None:
        text = "No set of conventions reproduces the port on all samples."
        return Diagnosis((), text, (*behaviour(pairs), *_in_part(search, outcomes)))
    text = f"The port {sentence(found, case)}."
    if not (blank := failing - numbers.keys()):
        return Diagnosis(found, text)
    text += f" That leaves the {len(blank)} samples on which it gave no number."
    lost = [pair._replace(fails=pair.sample in blank) for pair in pairs]
    return Diagnosis(found, text, tuple(behaviour(lost)))


def _pair(outcome: Outcome) -> Pair:
    expected = outcome.ours.predicted if outcome.ours else outcome.answer.value
    return Pair(
        outcome.sample, outcome.reply.value, expected, outcome.verdict == MISMATCH
    )


def _in_part(search: "_Search", outcomes: Sequence[Outcome]) -> list[str]:
    """What holds on the ordinary samples, where only the extreme ones are in the way."""
    ordinary = {s: v for s, v in search.numbers.items() if s.kind != "extreme"}
    if not search.came_close or len(ordinary) == len(search.numbers):
        return []
    found = _Search(search.case, ordinary, search.failing, search.ask).run()
    if not found:
        return []
    return [
        f"Away from the extremes of shape and unit, {', '.join(found)} reproduces it "
        f"on all {len(ordinary)} samples; at the extremes something else differs too."
    ]


class _Search:
    """Filters sets on a few probes, then proves them on every sample."""

    def __init__(self, case: Case, numbers: Numbers, failing: set[Sample], ask: Ask):
        self.case, self.numbers, self.failing, self.ask = case, numbers, failing, ask
        self.came_close = False
        self.probes = self._probes()

    def _probes(self) -> list[Sample]:
        """Plain samples, on which rounding and far tails play no part."""

        def oddness(sample: Sample) -> tuple:
            logs = np.log10(sample.array[sample.array > 0])
            flawed = any(word in sample.name for word in ("tie", "outlier"))
            first = sample.name.split()[0] == "reference"
            return not first, flawed, np.abs(logs).max() > 2, abs(len(sample) - 20)

        finite = [s for s, value in self.numbers.items() if math.isfinite(value)]
        return sorted(finite, key=oddness)[:4]

    def _exact(self, chosen: Words, samples: Sequence[Sample]) -> bool:
        agrees = self.case.tolerance.agrees
        return all(
            agrees(self.numbers[s], predict(self.case, s, chosen)) for s in samples
        )

    def _holds(self, chosen: Words, sample: Sample) -> bool:
        if beyond_single_precision(sample, chosen):
            return True
        try:
            return bool(account(self.case, sample, chosen, self.numbers[sample]).how)
        except model.NoDefinition:
            return False

    def _counterexample(self, chosen: Words) -> Sample | None:
        return next((s for s in self.numbers if not self._holds(chosen, s)), None)

    def _completed(self, chosen: Words, room: int) -> Words | None:
        """`chosen` if it holds everywhere; or with words that the probes cannot show."""
        sample = self._counterexample(chosen)
        if sample is None or not room:
            return None if sample else chosen
        before = predict(self.case, sample, chosen)
        probes = (
            []
            if any(CONVENTIONS[w.split("=")[0]].bounded for w in chosen)
            else self.probes
        )
        for word in candidates.words(self.case):
            longer = (*chosen, word)
            if candidates.sensible(self.case, longer) and self._exact(longer, probes):
                if self._holds(longer, sample) or (
                    room > 1
                    and probes
                    and not self.case.tolerance.agrees(
                        predict(self.case, sample, longer), before
                    )
                ):
                    if found := self._completed(longer, room - 1):
                        return found
        return None

    def run(self) -> Words | None:
        if not self.probes:
            return None
        for size in candidates.sizes(self.case):
            sets = candidates.sets(self.case, size)
            seeds = [chosen for chosen in sets if self._exact(chosen, self.probes)]
            for room, seed in product((0, 2), seeds if not self.came_close else []):
                if (found := self._completed(seed, room)) is not None:
                    return self._pruned(found)
            if seeds:
                self.came_close = True
                return None
        for chosen in (*self._fixed_parameters(), *self._bounded()):
            self.came_close = True
            if found := self._completed(chosen, 1):
                return self._pruned(found)
        return None

    def _pruned(self, chosen: Words) -> Words:
        for word in chosen:
            rest = tuple(other for other in chosen if other != word)
            if self._exact(rest, self.probes) and self._counterexample(rest) is None:
                return self._pruned(rest)
        return chosen

    def _fixed_parameters(self) -> Iterator[Words]:
        """Solve for a shape and scale that give the port's numbers on the probes."""
        case = self.case
        if case.kind != "statistic" or not CONVENTIONS["params"].applies(case):
            return
        rests = [()] + [("unscaled",)] * CONVENTIONS["unscaled"].applies(case)
        grid = np.log(
            list(product((0.5, 1, 1.5, 2, 3, 5), (0.5, 1, 2, 5, 10, 100, 1e3)))
        )
        for rest in rests:

            def chosen(logs: Array, digits: int = 17, rest: Words = rest) -> Words:
                shape, scale = np.exp(np.clip(logs, -20, 20))
                shape = shape if case.distribution == "weibull" else 1
                return (f"params={shape:.{digits}g},{scale:.{digits}g}", *rest)

            def misfit(logs: Array) -> Array:
                values = [predict(case, s, chosen(logs)) for s in self.probes]
                wanted = [self.numbers[s] for s in self.probes]
                gaps = np.arcsinh(values) - np.arcsinh(wanted)
                return np.nan_to_num(gaps, nan=1e3, posinf=1e3, neginf=-1e3)

            for start in sorted(grid, key=lambda logs: np.abs(misfit(logs)).sum())[:4]:
                solved = optimize.least_squares(
                    misfit, start, max_nfev=40, gtol=1e-15
                ).x
                trials = (chosen(solved, digits) for digits in (3, 6, 9, 12))
                if found := next(
                    (t for t in trials if self._exact(t, self.probes)), None
                ):
                    yield found
                    return

    def _bounded(self) -> Iterator[Words]:
        """A bound fits many wrong ports too, so each needs evidence of its own."""

        def distance(chosen: Words) -> float:
            gaps = [
                predict(self.case, s, chosen) - self.numbers[s] for s in self.probes
            ]
            size = sum(abs(self.numbers[s]) for s in self.probes)
            return float(np.nan_to_num(np.abs(gaps).sum() / (size or 1), nan=np.inf))

        bases = [c for size in range(3) for c in candidates.sets(self.case, size)]
        near = [(len(c), d, c) for c in bases if (d := distance(c)) < _NEAR]
        single = bool(near) and self._ignores_double_precision()
        for _, _, base in sorted(near, key=lambda item: item[:2])[:12]:
            if single:
                extras = ["single-precision"]
            elif self._looks_like_a_solver(base):
                extras = [
                    f"inexact-solver={v}" for v in CONVENTIONS["inexact-solver"].values
                ]
            else:
                continue
            for extra in extras:
                trial = (*base, extra)
                if candidates.sensible(self.case, trial):
                    if all(self._holds(trial, sample) for sample in self.probes):
                        yield trial

    def _ignores_double_precision(self) -> bool:
        """Whether its numbers, or all that it reads of its input, fit in 24 bits."""
        values = np.array([self.numbers[s] for s in self.probes])
        with np.errstate(all="ignore"):
            if (values.astype(np.float32) == values).all() and (values % 2**-8).any():
                return True
            cut = [
                Sample.of(s.name, s.kind, s.array.astype(np.float32))
                for s in self.probes
            ]
        continuous = self.case.kind != "pvalue" and self.case.test != "chi2"
        return (
            continuous and [reply.value for reply in self.ask(cut)] == values.tolist()
        )

    def _looks_like_a_solver(self, base: Words) -> bool:
        """A solver's error follows no rule, and changes sign from sample to sample."""
        case = self.case
        refitted = any(w.startswith(("unfitted", "estimator")) for w in base)
        if refitted or not CONVENTIONS["inexact-solver"].applies(case):
            return False
        pairs = []
        for sample, value in self.numbers.items():
            expected = predict(case, sample, base)
            fails = not case.tolerance.agrees(value, expected)
            pairs.append(Pair(sample, value, expected, fails))
        above = [p.value > p.expected for p in pairs if p.fails]
        both_signs = bool(above) and 0.1 <= sum(above) / len(above) <= 0.9
        return not regularity(pairs) and (both_signs or case.kind == "fit")
