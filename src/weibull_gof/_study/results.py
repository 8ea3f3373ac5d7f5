"""What a study returns, and how it reads in a terminal, a notebook and a file."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, astuple, dataclass, fields
from typing import Any, TypeVar

from scipy import special

from .. import __version__
from .._inference.results import TITLES, Rows, _Readable
from .._shared import validation as check
from .._shared.atomic import write_atomically
from .._shared.errors import InputError, unknown
from .checkpoint import FilePath

FORMAT = 1
OVERALL = "overall"

T = TypeVar("T")


@dataclass(frozen=True)
class Rate:
    """How often a test rejected, with the exact 95% interval from `low` to `high`.

    `kind` is "size" where the null hypothesis holds and "power" elsewhere.
    `undefined` counts samples on which the statistic had no value; they are among
    the replications, and not among the rejections.
    """

    test: str
    n: int
    alternative: str
    alpha: float
    kind: str
    rate: float
    low: float
    high: float
    rejections: int
    replications: int
    undefined: int


@dataclass(frozen=True)
class CriticalValue:
    """A test rejects below `lower` or above `upper`; None where it never does.

    The errors are Monte Carlo standard errors.
    """

    test: str
    n: int
    alpha: float
    lower: float | None
    upper: float | None
    lower_error: float | None
    upper_error: float | None


def binomial_interval(count: int, total: int) -> tuple[float, float]:
    """Clopper and Pearson's 95% interval for a probability."""
    low = special.betaincinv(count, total - count + 1, 0.025) if count else 0
    high = special.betaincinv(count + 1, total - count, 0.975) if count < total else 1
    return float(low), float(high)


def distinct(values: Iterable[T]) -> list[T]:
    """Each value once, in order of first appearance."""
    return list(dict.fromkeys(values))


def matching(rows: Sequence[T], **wanted: Any) -> list[T]:
    """The rows with these fields. None is any value; "ad" also finds "ad/mle"."""
    found = list(rows)
    for name, value in wanted.items():
        if value is None:
            continue
        known = distinct(getattr(row, name) for row in rows)
        prefixes = f"{value}/", f"{value}:"
        meant = [k for k in known if k == value]
        meant = meant or [k for k in known if str(k).startswith(prefixes)]
        if len(meant) != 1:
            raise unknown(f"{name} in this study:", value, map(str, meant or known))
        found = [row for row in found if getattr(row, name) == meant[0]]
    return found


@dataclass(frozen=True, repr=False)
class StudyResult(_Readable):
    """The two tables of a study. `pandas.DataFrame` takes either as it is.

    `given` has the generalized Weibull parameters that were held, with their names.
    """

    distribution: str
    left_censored: int
    right_censored: int
    params: tuple[float, float] | None
    n_resamples: int
    seed: int
    rates: tuple[Rate, ...]
    critical_values: tuple[CriticalValue, ...]
    given: tuple[tuple[str, float], ...] = ()

    def rate(
        self,
        test: str | None = None,
        n: int | None = None,
        alternative: str | None = None,
        alpha: float | None = None,
    ) -> Rate:
        """One cell. Leave out whatever the study has only one of."""
        wanted = {"test": test, "n": n, "alternative": alternative, "alpha": alpha}
        found = matching(self._table("rates"), **wanted)
        for name in wanted:
            if len(values := distinct(str(getattr(r, name)) for r in found)) > 1:
                raise InputError(f"Say which {name}: {', '.join(values)}.")
        return found[0]

    def to_csv(self, path: FilePath | None = None, *, table: str | None = None) -> str:
        """A table as CSV, also written to `path` if there is one.

        `table` is "rates" or "critical_values": by default the rates, if any.
        """
        rows = self._table(table or ("rates" if self.rates else "critical_values"))
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(field.name for field in fields(rows[0]))
        writer.writerows(map(_never_a_formula, astuple(row)) for row in rows)
        return _written(path, text.getvalue())

    def to_json(self, path: FilePath | None = None) -> str:
        """The settings and both tables as JSON, also written to `path` if given."""
        document = {"format": FORMAT, "version": __version__, **asdict(self)}
        return _written(path, json.dumps(document, indent=2, allow_nan=False) + "\n")

    def _table(self, name: str) -> Sequence[Any]:
        rows = getattr(self, check.choice("table", name, ("rates", "critical_values")))
        if not rows and self.rates:
            why = "each sample had its own null"
            raise InputError(f"This study has no critical values, since {why}.")
        if not rows:
            raise InputError("This study has no rates, since it has no alternatives.")
        return rows

    def _subject(self) -> str:
        subject = f"{TITLES[self.distribution]} tests"
        if self.params:
            subject += " of shape {:g} and scale {:g}".format(*self.params)
        subject += "".join(f", {name} = {value:g}" for name, value in self.given)
        censored = {"left": self.left_censored, "right": self.right_censored}
        if sides := [f"{count} {side}" for side, count in censored.items() if count]:
            subject += f", with {' and '.join(f'{s}-censored' for s in sides)} units"
        return subject

    def _summary(self) -> tuple[str, Rows, list[str]]:
        source = f"{self.n_resamples:,} resamples for each null; seed {self.seed}."
        if not self.rates:
            rows = _critical_rows(self.critical_values)
            return f"Critical values of {self._subject()}", rows, [source]
        margin = max(max(r.rate - r.low, r.high - r.rate) for r in self.rates)
        closing = [
            f"{self.rates[0].replications:,} samples a cell: each 95% interval is "
            f"within ±{100 * margin:.1f} points.",
            source,
        ]
        if nulls := distinct(r.alternative for r in self.rates if r.kind == "size"):
            closing.insert(0, f"Size: the null holds under {' and '.join(nulls)}.")
        if failed := distinct(r.test for r in self.rates if r.undefined):
            closing.append(f"No value on some samples: {', '.join(failed)}.")
        heading = f"Percent of samples rejected by {self._subject()}"
        return heading, _rate_rows(self.rates), closing


def _rate_rows(rates: Sequence[Rate]) -> Rows:
    """A column for each alternative, with its parameters under its name."""
    alternatives = distinct(rate.alternative for rate in rates)
    names, _, parameters = zip(*(label.partition(":") for label in alternatives))
    cells: dict[tuple[float, int, str], list[str]] = {}
    for r in sorted(rates, key=lambda r: (-r.alpha, r.n)):
        cells.setdefault((r.alpha, r.n, r.test), []).append(f"{100 * r.rate:5.1f}")
    rows = [("alpha", "n", "test", *names)]
    if any(parameters):
        rows.append(("", "", "", *parameters))
    return rows + [(f"{a:g}", str(n), t, *row) for (a, n, t), row in cells.items()]


def _critical_rows(values: Sequence[CriticalValue]) -> Rows:
    """A column for each level, and a row for each side on which a test rejects."""
    levels = distinct(value.alpha for value in values)
    cells: dict[tuple[str, int, str], dict[float, str]] = {}
    order = {test: i for i, test in enumerate(distinct(v.test for v in values))}
    for v in sorted(values, key=lambda v: order[v.test]):
        sides = ("below", v.lower, v.lower_error), ("above", v.upper, v.upper_error)
        for side, bound, error in sides:
            if bound is not None:
                text = f"{bound:.5g}" + (f" ± {error:.2g}" if error else "")
                cells.setdefault((v.test, v.n, side), {})[v.alpha] = text
    return [("test", "n", "rejects", *(f"alpha {alpha:g}" for alpha in levels))] + [
        (test, str(n), side, *(row.get(alpha, "never") for alpha in levels))
        for (test, n, side), row in cells.items()
    ]


def _never_a_formula(cell: Any) -> Any:
    formula = isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@"))
    return f"'{cell}" if formula else cell


def _written(path: FilePath | None, text: str) -> str:
    if path is not None:
        write_atomically(path, text)
    return text
