"""What the library returns, and how it reads in a terminal and a notebook."""

import html
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar

from .._shared.errors import unknown
from .._shared.types import Array, Floats, Tail
from . import pvalues

if TYPE_CHECKING:
    from .._distributions.fisher_tippett import BoundedFit
    from .._distributions.generalized import GeneralizedWeibullFit

AnyFit: TypeAlias = "Fit[float] | BoundedFit | GeneralizedWeibullFit[float]"

TITLES = {
    "weibull": "Weibull",
    "exponential": "exponential",
    "generalized_weibull": "generalized Weibull",
    "fisher_tippett": "Fisher-Tippett",
    "weibull3": "three-parameter Weibull",
}
LEVELS = (0.10, 0.05, 0.01)
REJECTED = 0.05  # the p-value from which a result points to the rivals

Rows = Sequence[Sequence[str]]
Number = TypeVar("Number", float, Floats)  # of one sample, or of each row of a batch


def per_sample(result: Array, x: Array) -> Any:
    """A value for each row of `x`: a float if it is one sample."""
    return float(result[0]) if x.ndim == 1 else result.reshape(x.shape[:-1])


@dataclass(frozen=True)
class Fit(Generic[Number]):
    """The distribution F(x) = 1 − exp(−(x/scale)^shape). Arrays for a batch of rows.

    `estimator` is "given" for a fully specified distribution. An exponential fit has
    shape 1 and the mean as its scale.
    """

    shape: Number
    scale: Number
    estimator: str = "mle"

    @property
    def law(self) -> Any:
        """The frozen SciPy distribution, for densities, probabilities and moments."""
        from scipy import stats  # slow to import, and a fit does not need it

        return stats.weibull_min(self.shape, scale=self.scale)

    def __str__(self) -> str:
        if not isinstance(self.shape, float):
            return repr(self)
        return f"shape {self.shape:.6g}, scale {self.scale:.6g} ({self.estimator})"


def conclusion(subject: str, pvalue: float) -> str:
    """The weight of the evidence, in words. A large p-value proves nothing."""
    steps = ((0.01, "strong evidence"), (0.05, "evidence"), (0.10, "weak evidence"))
    weight = next((words for level, words in steps if pvalue <= level), "no evidence")
    digits = 3 if 0.01 <= pvalue <= 0.11 else 2
    return f"{weight} against {subject} (p = {pvalue:.{digits}g})"


def closing_lines(result: "GoodnessOfFitResult | BatteryResult") -> list[str]:
    """The notes and the conclusion; after a rejection, what to try next."""
    lines = [*result.notes, f"Conclusion: {result.conclusion}."]
    if result.pvalue <= REJECTED:
        lines.append("To see what fits better, rank other distributions: rivals(x).")
    return lines


def sized(n: int, units: int) -> str:
    """The size of a sample, in words."""
    return f"{units} units ({n} failures)" if units > n else f"{n} values"


class _Readable:
    """Renders `_summary()`: a heading, rows of cells and a closing line."""

    def _summary(self) -> tuple[str, Rows, list[str]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        heading, rows, closing = self._summary()
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        return "\n".join([heading, *(f"  {line}" for line in lines), *closing])

    def _repr_html_(self) -> str:
        heading, rows, closing = self._summary()
        cell = '<td style="text-align:left">{}</td>'.format
        body = "".join(
            f"<tr>{''.join(cell(html.escape(text)) for text in row)}</tr>"
            for row in rows
        )
        notes = "".join(f"<p>{html.escape(line)}</p>" for line in closing)
        return f"<p><b>{html.escape(heading)}</b></p><table>{body}</table>{notes}"


@dataclass(frozen=True, repr=False, eq=False)
class GoodnessOfFitResult(_Readable):
    """The outcome of one test.

    `name` is the test with its options, such as "ad/mle". `tail` tells which
    values reject: "upper", "lower" or "both". `pvalue_error` is the Monte Carlo
    standard error. `method` names where the p-value came from, and
    `null_distribution` holds the simulated statistics, if any were simulated.
    `critical_values` maps a level to its bound, or to two for a two-sided test.
    `notes` hold any caution. `subject` is the distribution tested, in words: an edge of
    the family, where the fit lies there. `failed_refits` counts the resamples that had
    no fit like that of the data, and are left out. `n` counts the failures, and `units`
    the censored units too.
    """

    name: str
    title: str
    distribution: str
    n: int
    statistic: float
    pvalue: float
    pvalue_error: float
    fit: "AnyFit | None"
    null_distribution: Array | None
    critical_values: Mapping[float, float | tuple[float, float]]
    tail: Tail = "upper"
    method: str = "simulation"
    notes: tuple[str, ...] = ()
    subject: str = ""
    failed_refits: int = 0
    units: int = 0

    @property
    def conclusion(self) -> str:
        """Such as "no evidence against Weibull (p = 0.29)"."""
        return conclusion(self.subject or TITLES[self.distribution], self.pvalue)

    def _summary(self) -> tuple[str, Rows, list[str]]:
        source = self.method
        if self.null_distribution is not None:
            source += f", {self.null_distribution.size:,} resamples"
        error = f" ± {self.pvalue_error:.2g}" if self.pvalue_error else ""
        size = sized(self.n, self.units)
        rows = [
            ("hypothesis", f"the {size} are {TITLES[self.distribution]}"),
            *([("fit", str(self.fit))] if self.fit is not None else []),
            ("statistic", f"{self.statistic:.6g}"),
            ("p-value", f"{self.pvalue:.4g}{error} ({source})"),
        ]
        side = {"upper": "above", "lower": "below", "both": "outside"}[self.tail]
        for level, bound in self.critical_values.items():
            ends = bound if isinstance(bound, tuple) else (bound,)
            limits = " to ".join(f"{end:.4g}" for end in ends)
            rows.append((f"rejects at {level:.0%}", f"{side} {limits}"))
        return f"{self.title} test ({self.name})", rows, closing_lines(self)


@dataclass(frozen=True)
class Null:
    """Where a p-value comes from: a pivot, a bootstrap, a limit distribution or a
    table. It holds `simulated` statistics, or else the `pvalue` and `points`."""

    method: str
    notes: tuple[str, ...] = ()
    simulated: Array | None = None
    failed_refits: int = 0
    pvalue: float = 1.0
    points: Mapping[float, Any] = field(default_factory=dict)

    def result(
        self, statistic: Any, cautions: Sequence[str], tail: Tail, **fields: Any
    ) -> GoodnessOfFitResult:
        """The outcome of a test with this null."""
        pvalue, error, points = self.pvalue, 0.0, self.points
        notes = [*cautions, *self.notes]
        if (null := self.simulated) is not None:
            pvalue = float(pvalues.pvalues(statistic, null, tail))
            error = pvalues.pvalue_error(pvalue, null.size, tail)
            points = {
                level: pvalues.critical_value(null, level, tail)
                for level in LEVELS
                if null.size >= pvalues.resamples_needed(level, tail)
            }
            if null.size <= pvalues.resamples_needed(pvalue, tail):
                notes.append(
                    f"The p-value is only the floor of {null.size:,} resamples: none "
                    "was as extreme as the data, so the true one may be far smaller."
                )
        return GoodnessOfFitResult(
            statistic=statistic,
            pvalue=pvalue,
            pvalue_error=error,
            null_distribution=null,
            critical_values=points,
            tail=tail,
            method=self.method,
            notes=tuple(notes),
            failed_refits=self.failed_refits,
            **fields,
        )


@dataclass(frozen=True, repr=False, eq=False)
class BatteryResult(_Readable):
    """Several tests on one simulation.

    `pvalue` is the overall p-value, which allows for having run them all. Iterate
    for each test's result, or index by position or name: `result["ad"]`. `skipped`
    maps each test that had no answer on these data to the reason. `notes` gather
    those of the tests.
    """

    distribution: str
    n: int
    tests: tuple[GoodnessOfFitResult, ...]
    pvalue: float
    pvalue_error: float
    fit: "AnyFit | None"
    skipped: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    subject: str = ""
    units: int = 0

    @property
    def conclusion(self) -> str:
        """The overall p-value, in words."""
        return conclusion(self.subject or TITLES[self.distribution], self.pvalue)

    def __len__(self) -> int:
        return len(self.tests)

    def __iter__(self) -> Iterator[GoodnessOfFitResult]:
        return iter(self.tests)

    def __getitem__(self, key: int | str) -> GoodnessOfFitResult:
        if not isinstance(key, str):
            return self.tests[key]
        found = [test for test in self.tests if test.name == key]
        found = found or [t for t in self.tests if t.name.startswith(f"{key}/")]
        if len(found) != 1:
            raise KeyError(str(unknown("test", key, (t.name for t in self.tests))))
        return found[0]

    def _summary(self) -> tuple[str, Rows, list[str]]:
        size = sized(self.n, self.units)
        heading = f"Are these {size} {TITLES[self.distribution]}?"
        if self.fit is not None:
            heading += f" Fit: {self.fit}"
        rows = [("test", "statistic", "p-value", "")] + [
            (t.name, f"{t.statistic:.6g}", f"{t.pvalue:.4g}", t.title)
            for t in self.tests
        ]
        rows.append(("overall", "", f"{self.pvalue:.4g}", f"± {self.pvalue_error:.2g}"))
        skipped = [f"Skipped {name}: {why}" for name, why in self.skipped.items()]
        return heading, rows, [*skipped, *closing_lines(self)]
