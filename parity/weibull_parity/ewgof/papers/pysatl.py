"""The Python and R columns of the PySATL report, recomputed and taken apart."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from ...engine.ports import Entry, Reply
from ...engine.reference import Reference
from ...engine.samples import Sample
from ...engine.tolerance import STANDARD
from .. import conventions, model
from ..case import Case
from ..cases import built_in
from ..diagnosis.printed import printed_range
from ..samples import reference_sample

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
        "Python did not fit the law (shape = scale = 1) and left out the factor "
        "1 + 0.2/√n. R fitted by moments and applied it.",
    ),
    Row(
        "Kullback-Leibler",
        "0.3231",
        "0.1742",
        "weibull/kl/me",
        {"window": 2},
        ("unfitted", "window=2"),
        "Python did not fit the law and used a window of 2. R fitted by moments "
        "and used a window of 5.",
    ),
    Row(
        "Liao-Shimokawa",
        "1.2425",
        "1.1551",
        "weibull/liao_shimokawa/lse",
        {},
        ("unfitted",),
        "Python did not fit the law. R fitted by least squares.",
    ),
    Row(
        "Cabaña-Quiroz",
        "0.0106",
        "0.0113",
        "weibull/cq_star/mle",
        {},
        ("unfitted",),
        "Python did not fit the law. R fitted by maximum likelihood, with a coarse "
        "search for the shape (shape-search) that accounts for the gap left.",
    ),
)


def cases() -> list[Case]:
    return [built_in()[row.case] for row in ROWS]


def published(
    reference: Reference, ask: Callable[[Entry, list[Sample]], list[Reply]]
) -> list[dict[str, Any]]:
    """Each row with the library's and R's numbers from this run."""
    return [_recomputed(row, reference, ask) for row in ROWS]


def _recomputed(
    row: Row, reference: Reference, ask: Callable[[Entry, list[Sample]], list[Reply]]
) -> dict[str, Any]:
    case, sample = built_in()[row.case], reference_sample()
    as_recorded = [s for s in reference.samples(case) if s.name == sample.name]
    (answer,) = reference.answers(case, as_recorded)
    alike = Entry(
        case, "weibull_gof:statistic", kwargs={"test": case.test, **case.options}
    )
    unfitted = {"test": case.test, "params": [1, 1], **row.options}
    as_published = replace(alike, kwargs=unfitted)
    python, same = (ask(entry, [sample])[0].value for entry in (as_published, alike))
    like_r = model.value(case, sample, conventions.of_reference(case))
    checks = {
        "the library no longer gives the printed Python number": _prints(
            python, row.python
        ),
        "R no longer gives the printed R number": _prints(answer.value, row.r),
        "the stated cause does not reproduce the Python number": STANDARD.agrees(
            python, model.value(case, sample, row.conventions)
        ),
        "with R's options, the library departs from the definition": STANDARD.agrees(
            same, model.value(case, sample)
        ),
        "R's conventions do not reproduce R's number": STANDARD.agrees(
            answer.value, like_r
        ),
    }
    return {
        "name": row.name,
        "case": row.case,
        "printed": {"python": row.python, "r": row.r},
        "recomputed": {"python": python, "r": answer.value},
        "cause": row.cause,
        "conventions": list(row.conventions),
        "same_options": same,
        "gap": abs(same - answer.value),
        "unexplained_gap": abs(like_r - answer.value),
        "lines": {
            "python": f"import weibull_gof; print({as_published.expression('x')})",
            "r": str(case.call),
        },
        "holds": all(checks.values()),
        "problems": [problem for problem, holds in checks.items() if not holds],
    }


def _prints(value: float, text: str) -> bool:
    """The report cuts its numbers off at four decimals."""
    return math.isfinite(value) and float(text) <= value < printed_range(text)[1]
