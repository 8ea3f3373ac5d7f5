"""The harness from Python."""

import atexit
import os
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .engine.errors import UsageError, nearest
from .engine.gate import Gate
from .engine.judge import ERROR, MISMATCH
from .engine.ports import Entry, Port
from .engine.ports.file import port_of, read_port
from .engine.reference import Reference
from .engine.reference.choose import Settings, choose
from .engine.report import baseline as baselines
from .engine.report import words
from .engine.report.document import strict
from .engine.report.examples import example
from .engine.samples import Sample
from .ewgof.case import RESAMPLES, Case
from .ewgof.cases.resampled import USUAL
from .ewgof.cases import built_in, lookup
from .ewgof.diagnosis import printed
from .ewgof.diagnosis.printed import Candidate
from .ewgof.ours import ours
from .ewgof.samples import reference_sample
from .ewgof.suite import SUITE
from .own_data import own_sample
from .results import Report
from .run import Comparing, run, select

File: TypeAlias = str | os.PathLike[str]
Function: TypeAlias = Callable[..., Any]
Source: TypeAlias = Literal["auto", "live", "recorded"]


def check(
    port: File | Mapping[str, Function | Mapping[str, Any]] | None = None,
    *,
    reference: Source = "auto",
    seed: int = 0,
    cases: str | Sequence[str] = (),
    examples: int | None = None,
    data: ArrayLike | None = None,
    search: float = 0,
    recording: File | None = None,
    baseline: File | None = None,
    regressions_only: bool = False,
) -> Report:
    """Run the gate, as `weibull-parity check` does.

    Parameters
    ----------
    port
        A port file; or a dict from case ids to functions, which then run in this
        process, with no time limit. In place of a function, a dict may give the keys
        of a port file's case, with the function as `call`. By default, the library.
    reference
        "auto" uses live R where it works, and the recording otherwise.
    seed, examples
        The seed and the number of the generated samples.
    cases
        Globs that choose among the port's cases.
    data
        A sample of your own, to check with the rest.
    search
        Seconds for Hypothesis to look for more failures.
    recording, baseline, regressions_only
        As the command's flags.

    Returns
    -------
    Report
        It is returned whether or not the gate passes.

    Examples
    --------
    >>> import weibull_gof as gof
    >>> import weibull_parity as parity
    >>> port = {"weibull/ad/me": lambda x: gof.statistic(x, "ad/me", scaled=False)}
    >>> report = parity.check(port, reference="recorded", examples=20)
    >>> report.passed, report.cases["weibull/ad/me"].conventions
    (False, ('unscaled',))
    """
    if min(seed, examples or 0) < 0 or not search >= 0:
        raise UsageError("seed, examples and search must not be negative.")
    found = _port(port)
    entries = select(
        found.entries.values(), [cases] if isinstance(cases, str) else cases
    )
    own = None if data is None else own_sample("data", data, [e.case for e in entries])
    before = None if baseline is None else baselines.read(Path(baseline))
    settings = Settings(
        reference,
        examples,
        seed,
        recording=None if recording is None else Path(recording),
        data=own,
        search=search,
    )
    return Report(run(found, entries, settings, Comparing(before, regressions_only))[0])


def _port(port: File | Mapping[str, Any] | None) -> Port:
    if port is None:
        return ours()
    if isinstance(port, (str, os.PathLike)):
        return read_port(Path(port), SUITE)
    if not isinstance(port, Mapping):
        raise UsageError("port must be a file, or a dict from case ids to functions.")
    tables = {
        id: f if isinstance(f, Mapping) else {"call": f} for id, f in port.items()
    }
    return port_of({"cases": tables}, SUITE, None)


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
    alone = _port(port)
    (entry,) = alone.entries.values()
    if lines := _failure(alone, entry, x, session(reference)):
        cause = _cause(function, case, expected) if entry.case.model else ""
        raise AssertionError(
            "\n".join([*lines[:2], *filter(None, [cause]), *lines[2:]])
        )


def _failure(port: Port, entry: Entry, x: ArrayLike, r: Reference) -> list[str]:
    case = entry.case
    if not (r.live or case.model):
        raise UsageError(f"{case.id} has no model, so one sample needs live R.")
    sample = case.domain.adapt(own_sample("x", x, [case]))
    assert sample is not None
    outcomes = Gate(port, r, SUITE).outcomes(entry, sample)
    failures = [outcome for outcome in outcomes if outcome.verdict in (MISMATCH, ERROR)]
    if not failures:
        return []
    shown = strict(example(failures[0], port))
    against = r.describe()["words"] if r.live else "the model, as there is no live R"
    return [
        f"{entry.id} against {against}",
        shown["message"] + f" (at {shown['where']})" * bool(shown["where"]),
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
def session(reference: Source) -> Reference:
    """One reference for all the checks of single samples, kept until Python ends."""
    cases = list(built_in().values())
    found, _ = choose(ours(), cases, SUITE, Settings(reference, examples=0))
    atexit.register(found.close)
    return found


def built_in_case(id: str) -> Case:
    if not (case := lookup(id)):
        raise UsageError(f"Unknown case {id!r}. {nearest(id, built_in())}")
    return case


def modelled_case(id: str) -> Case:
    if not (case := built_in_case(id)).model:
        raise UsageError(f"{id} has no model, so nothing can be reproduced for it.")
    return case


def taken(case: Case, sample: Sample) -> Sample:
    """The whole sample; for a p-value, with the usual number of resamples."""
    if case.kind != "pvalue":
        return sample
    inputs = {**sample.inputs, RESAMPLES: np.array(USUAL)}
    return Sample(sample.name, sample.kind, inputs)


def value(
    case: str, x: ArrayLike, conventions: str | Sequence[str] | None = None
) -> float:
    """A case's number by the model, which needs no R.

    Parameters
    ----------
    case
        The id of a built-in case with a model.
    x
        The sample.
    conventions
        None gives the definition, and "ewgof" all that R follows in this case.
        Otherwise the words of a port file's `expected`.

    Returns
    -------
    float
        NaN where the definition has no value.

    Examples
    --------
    >>> import weibull_parity as parity
    >>> x = [45.6, 17.9, 93.1, 33.0, 68.6]
    >>> round(parity.value("weibull/rsb", x), 4)
    0.0112
    >>> round(parity.value("weibull/rsb", x, conventions="ewgof"), 4)
    4.4898
    """
    found = modelled_case(case)
    assert found.model
    given = [conventions] if isinstance(conventions, str) else conventions or ()
    lists = (found.model.of_r if word.lower() == "ewgof" else [word] for word in given)
    chosen = tuple(dict.fromkeys(word for some in lists for word in some))
    found.model.validate(chosen, False)
    return found.model.value(taken(found, own_sample("x", x, [found])), chosen)


def explain(case: str, value: str, x: ArrayLike | None = None) -> list[Candidate]:
    """The sets of conventions that give one printed number, simplest first.

    Parameters
    ----------
    case
        The id of a built-in case with a model.
    value
        The number as text, with just the digits that were printed.
    x
        The sample. By default, the 50-value reference sample.

    Returns
    -------
    list of Candidate
        Empty if nothing gives the number. Trust only one that is `convincing`.

    Examples
    --------
    >>> import weibull_parity as parity
    >>> best = parity.explain("weibull/watson/mle", "0.23453")[0]
    >>> best.conventions, best.convincing
    (('unfitted', 'unscaled'), True)
    """
    found = modelled_case(case)
    sample = reference_sample() if x is None else own_sample("x", x, [found])
    return printed.explain(found, taken(found, sample), str(value))
