"""Causes that are found by solving for them: a rule for an option, a factor, or
parameters that were fixed anywhere."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations, product

import numpy as np
from scipy import optimize

from ...engine.cases.model import Conventions
from ...engine.values.value import Array
from ..conventions import CONVENTIONS
from ..model import rules
from . import candidates
from .candidates import predict
from .observations import Observations

_STARTS = np.log(list(product((0.5, 1, 1.5, 2, 3, 5), (0.5, 1, 2, 5, 10, 100, 1e3))))
# Only an exact fit is of use, so a misfit that has all but stopped falling ends a try.
_STOPS = {"max_nfev": 40, "ftol": 1e-4, "gtol": 1e-15}


def options(seen: Observations, size: int) -> Iterator[Conventions]:
    """Solve for a whole-number option on each sample, and name the rule that the
    solutions follow: a constant, or one in n."""
    samples = sorted(
        seen.of_many_sizes, key=lambda sample: len(sample) < 8 or len(sample)
    )
    for base, name in candidates.solvable(seen.case, size):
        fitting = [*map(str, range(1, 101)), *rules.WHOLE]
        for sample in samples:
            tried = {rules.whole(rule, len(sample)) for rule in fitting}
            solved = {k for k in tried if seen.gives((*base, f"{name}={k}"), sample)}
            fitting = [r for r in fitting if rules.whole(r, len(sample)) in solved]
        yield from ((*base, f"{name}={rule}") for rule in fitting)


def series_factors(seen: Observations, size: int) -> Iterator[Conventions]:
    """A ratio to the model that is 1 or √n, plus up to three smaller terms."""
    case, samples = seen.case, seen.of_many_sizes[:10]
    if not CONVENTIONS["factor"].applies(case) or len(samples) < 8 or size > 2:
        return
    n = np.array([len(sample) for sample in samples], float)
    terms = {text: n**power for text, power in rules.POWERS.items() if power < 1}
    for base in candidates.sets(case, size, late=False):
        with np.errstate(all="ignore"):
            right = np.array([predict(case, sample, base) for sample in samples])
            ratio = np.array([seen.numbers[sample] for sample in samples]) / right
        if _coefficients(ratio, list(terms.values())) is not None:
            written = ((*base, f"factor={text}") for text in _series(ratio, terms))
            yield from filter(seen.fits_probes, written)


def _coefficients(ratio: Array, terms: list[Array]) -> Array | None:
    if not np.isfinite(ratio).all():
        return None
    found = np.linalg.lstsq(np.column_stack(terms), ratio, rcond=None)[0]
    return found if np.abs(found @ terms - ratio).max() < 1e-8 else None


def _series(ratio: Array, terms: dict[str, Array]) -> Iterator[str]:
    for count, (lead, key) in product((1, 2, 3), (("1", ""), ("sqrt(n)", "*sqrt(n)"))):
        smaller = [t for t in terms if rules.POWERS[t] < rules.POWERS[key]]
        for chosen in combinations(smaller, count):
            found = _coefficients(ratio - terms[key], [terms[t] for t in chosen])
            if found is not None and np.abs(found).min() > 1e-4:
                yield lead + "".join(f"{c:+.5g}{t}" for c, t in zip(found, chosen))
                return


def fixed_parameters(seen: Observations) -> Iterator[Conventions]:
    """A shape and a scale, or the shape at which a solver has stuck."""
    case = seen.case
    if case.kind == "pvalue":
        return

    def params(logs: Array, digits: int) -> str:
        shape, scale = np.exp(np.clip(logs, -20, 20))
        shape = shape if case.distribution == "weibull" else 1
        return f"params={shape:.{digits}g},{scale:.{digits}g}"

    def stuck(logs: Array, digits: int) -> str:
        return f"stuck-shape={np.exp(np.clip(logs[0], -20, 13)):.{digits}g}"

    ends = np.log([[float(end)] for end in CONVENTIONS["stuck-shape"].values])
    for rest in [(), ("unscaled",)][: 1 + CONVENTIONS["unscaled"].applies(case)]:
        if CONVENTIONS["params"].applies(case):
            yield from _solved(seen, params, rest, _STARTS, lambda start, found: True)
        if case.estimator == "mle":
            # Far from any usual end, a fixed shape is not a solver's doing.
            yield from _solved(
                seen, stuck, rest, ends, lambda a, b: abs(a - b)[0] < 0.1
            )


def _solved(
    seen: Observations,
    word: Callable[[Array, int], str],
    rest: Conventions,
    starts: Array,
    plausible: Callable[[Array, Array], bool],
) -> Iterator[Conventions]:
    wanted = np.arcsinh([seen.numbers[sample] for sample in seen.probes])
    # The model keeps its work with a sample, and no step here is taken again.
    probes = [replace(sample, memo={}) for sample in seen.probes]

    def gaps(logs: Array) -> Array:
        values = [predict(seen.case, s, (word(logs, 17), *rest)) for s in probes]
        misfit = np.arcsinh(values) - wanted
        return np.nan_to_num(misfit, nan=1e3, posinf=1e3, neginf=-1e3)

    for start in sorted(starts, key=lambda logs: np.abs(gaps(logs)).sum())[:4]:
        with np.errstate(all="ignore"):
            found = optimize.least_squares(gaps, start, **_STOPS).x
        trials = ((word(found, digits), *rest) for digits in (3, 6, 9, 12))
        if plausible(start, found) and (
            fit := next(filter(seen.fits_probes, trials), ())
        ):
            yield fit
            return
