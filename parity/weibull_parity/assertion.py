"""One case as an assertion, for a test suite."""

import atexit
from collections.abc import Sequence
from contextlib import closing
from functools import cache

from numpy.typing import ArrayLike

from .api import Function, Source, check, port_from
from .built_in import SUITE
from .engine.cases.port import Port, PortCase
from .engine.cases.user_data import sample_for, user_data
from .engine.errors import UsageError
from .engine.judge.rules import ERROR, MISMATCH
from .engine.ports.runner import Runner
from .engine.r.choose import choose
from .engine.r.reference import Reference
from .engine.report import words
from .engine.report.document import strict
from .engine.report.examples import example
from .engine.settings import Settings
from .engine.sides import Sides


def assert_parity(
    function: Function,
    case: str,
    *,
    x: ArrayLike | None = None,
    expected: Sequence[str] = (),
    reference: Source = "auto",
) -> None:
    """Raise `AssertionError`, with the diagnosis, unless `function` passes `case`.

    Parameters
    ----------
    function
        It is called in this process.
    case
        The id of a built-in case.
    x
        Check this one sample, in place of the gate's. Without live R the model of R
        stands in, and a failure's message says so.
    expected
        Conventions that the function follows on purpose.
    reference
        As for `check`.

    Examples
    --------
    >>> import weibull_gof as gof
    >>> import weibull_parity as parity
    >>> parity.assert_parity(gof.statistic, "weibull/ad/mle", x=[18, 33, 46, 93])
    """
    __tracebackhide__ = True
    expected = (expected,) if isinstance(expected, str) else tuple(expected)
    port = {case: {"call": function, "expected": expected}}
    if x is None:
        report = check(port, reference=reference)
        (result,) = report.cases.values()
        if not report.passed:
            raise AssertionError(f"{report.headline}\n{result}")
        return
    alone = port_from(port)
    (port_case,) = alone.cases.values()
    if lines := _failure(alone, port_case, x, shared_reference(reference)):
        if port_case.case.model and (cause := _cause(function, case, expected)):
            lines.insert(2, cause)
        raise AssertionError("\n".join(lines))


def _failure(port: Port, port_case: PortCase, x: ArrayLike, r: Reference) -> list[str]:
    case = port_case.case
    if not (r.live or case.model):
        raise UsageError(f"{case.id} has no model, so one sample needs live R.")
    sample = sample_for(case, user_data("x", x))
    with closing(Sides(port_case, r.session(case), Runner(port), False)) as sides:
        outcomes = sides.outcomes([sample])
    failures = [outcome for outcome in outcomes if outcome.verdict in (MISMATCH, ERROR)]
    if not failures:
        return []
    shown = strict(example(failures[0], port))
    against = r.describe()["words"] if r.live else "the model, as there is no live R"
    where = f" (at {shown['where']})" if shown["where"] else ""
    return [
        f"{port_case.id} against {against}",
        shown["message"] + where,
        words.numbers(shown),
        f"Port: {shown['lines']['python']}",
        f"R: {shown['lines']['r']}",
    ]


# By id, since not every callable can be hashed. Holding it keeps the id its own.
_CAUSES: dict[tuple[int, str, tuple[str, ...]], tuple[Function, str]] = {}


def _cause(function: Function, case: str, expected: tuple[str, ...]) -> str:
    """One sample proves no cause, so this looks at the recorded ones: once, however
    often Hypothesis comes back while it shrinks."""
    if (key := (id(function), case, expected)) not in _CAUSES:
        port = {case: {"call": function, "expected": expected}}
        (result,) = check(port, reference="recorded").cases.values()
        found = result.diagnosis and f"On the recorded samples: {result.diagnosis}"
        _CAUSES[key] = function, found
    return _CAUSES[key][1]


@cache
def shared_reference(reference: Source) -> Reference:
    """One reference for all the checks of single samples, kept until Python ends."""
    cases, settings = list(SUITE.cases.values()), Settings(reference, examples=0)
    found, _ = choose(port_from(None), cases, SUITE, settings)
    atexit.register(found.close)
    return found
