"""The Python and R columns of the PySATL report, recomputed and taken apart."""

import math
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

from ...engine.cases.port import PortCase
from ...engine.gate import Gate
from ...engine.judge.rules import judge
from ...engine.report.examples import example
from ...engine.values.tolerance import STANDARD, gap
from ..cases import built_in
from ..diagnosis.printed import printed_range

SOURCE = "PySATL report on Weibull goodness-of-fit criteria (2025), section 4.3"


@dataclass(frozen=True)
class Row:
    """R's number is that of `case`; Python's needs `options` on top of no fit."""

    name: str
    python: str
    r: str
    case: str
    options: dict[str, Any]
    conventions: tuple[str, ...]
    cause: str


ROWS = (
    Row(
        "Watson",
        "0.2345",
        "0.1110",
        "weibull/watson/me",
        {"scaled": False},
        ("unfitted", "unscaled"),
        "Python fitted nothing (shape = scale = 1) and left out the factor "
        "1 + 0.2/√n. R fitted by moments and applied it.",
    ),
    Row(
        "Kullback-Leibler",
        "0.3231",
        "0.1742",
        "weibull/kl/me",
        {"window": 2},
        ("unfitted", "window=2"),
        "Python fitted nothing and used a window of 2. R fitted by moments "
        "and used a window of 5.",
    ),
    Row(
        "Liao-Shimokawa",
        "1.2425",
        "1.1551",
        "weibull/liao_shimokawa/lse",
        {},
        ("unfitted",),
        "Python fitted nothing. R fitted by least squares.",
    ),
    Row(
        "Cabaña-Quiroz",
        "0.0106",
        "0.0113",
        "weibull/cq_star/mle",
        {},
        ("unfitted",),
        "Python fitted nothing. R fitted by maximum likelihood, with a coarse "
        "search for the shape (shape-search) that accounts for the gap left.",
    ),
)


def recomputed(row: Row, gate: Gate) -> dict[str, Any]:
    """The row with the library's and R's numbers from this run."""
    case, plain = gate.suite.cases[row.case], built_in()[row.case]
    assert case.model
    (sample,) = (s for s in gate.reference.samples(case) if s.is_reference)
    options = {"test": plain.test, **plain.options}
    alike = PortCase(case, "weibull_gof:statistic", kwargs=options, timeout=60)
    unfitted = {"test": plain.test, "params": [1, 1], **row.options}
    with closing(gate.sides(replace(alike, kwargs=unfitted))) as sides:
        (as_published,) = sides.comparisons([sample])
    python, r = as_published.port, as_published.r
    (same,) = (result.number for result in gate.runner.results(alike, [sample]))
    like_r = case.model.value(sample, case.model.of_r)
    checks = {
        "the library no longer gives the printed Python number": _prints(
            python, row.python
        ),
        "R no longer gives the printed R number": _prints(r, row.r),
        "the stated cause does not reproduce the Python number": STANDARD.agrees(
            python, case.model.value(sample, row.conventions)
        ),
        "with R's options, the library departs from the definition": STANDARD.agrees(
            same, case.model.value(sample)
        ),
        "R's conventions do not reproduce R's number": STANDARD.agrees(r, like_r),
    }
    return {
        "name": row.name,
        "case": row.case,
        "printed": {"python": row.python, "r": row.r},
        "recomputed": {"python": python, "r": r},
        "cause": row.cause,
        "conventions": list(row.conventions),
        "same_options": same,
        "gap": abs(same - r),
        "relative_gap": gap(same, r),
        "unexplained_gap": abs(like_r - r),
        "lines": example(judge(as_published), gate.port)["lines"],
        "holds": all(checks.values()),
        "problems": [problem for problem, holds in checks.items() if not holds],
    }


def _prints(value: float, text: str) -> bool:
    """The report cuts its numbers off at four decimals."""
    return math.isfinite(value) and float(text) <= value < printed_range(text)[1]
