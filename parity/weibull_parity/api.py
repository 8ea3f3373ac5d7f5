"""The gate from Python."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from .built_in import SUITE
from .engine.cases.port import Port
from .engine.cases.port_file import port_of, read_port
from .engine.cases.user_data import user_data
from .engine.errors import UsageError
from .engine.report import baseline as baselines
from .engine.run import Comparing, run, select
from .engine.settings import Settings, cores
from .results import Report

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
    data: ArrayLike | Mapping[str, ArrayLike] | None = None,
    search: float = 0,
    recording: File | None = None,
    baseline: File | None = None,
    regressions_only: bool = False,
    jobs: int | None = None,
) -> Report:
    """Run the gate, as `weibull-parity check` does.

    Parameters
    ----------
    port
        A port file; or a dict from case ids to functions, which then run in this
        process, with no time limit. In place of a function, a dict may give the keys
        of a port file's case, with the function as `call`, or with `python`. By
        default, the library.
    reference
        "auto" uses live R where it works, and the recording otherwise.
    seed, examples
        The seed and the number of the generated samples.
    cases
        Globs that choose among the port's cases.
    data
        A sample of your own, to check with the rest. For a case with several inputs,
        a dict or a DataFrame with a column for each.
    search
        Seconds for Hypothesis to look for more failures.
    recording, baseline, regressions_only, jobs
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
    if jobs is not None and jobs < 1:
        raise UsageError("jobs must be 1 or more.")
    found = port_from(port)
    chosen = select(found, [cases] if isinstance(cases, str) else cases, SUITE)
    before = None if baseline is None else baselines.read(Path(baseline))
    settings = Settings(
        reference,
        examples,
        seed,
        recording=None if recording is None else Path(recording),
        data=None if data is None else user_data("data", data),
        search=search,
        jobs=jobs or cores(),
    )
    document, _ = run(
        found, chosen, SUITE, settings, Comparing(before, regressions_only)
    )
    return Report(dict(document))


def port_from(port: File | Mapping[str, Any] | None) -> Port:
    if port is None:
        assert SUITE.port
        return SUITE.port()
    if isinstance(port, (str, os.PathLike)):
        return read_port(Path(port), SUITE)
    if not isinstance(port, Mapping):
        raise UsageError("port must be a file, or a dict from case ids to functions.")
    tables = {
        id: f if isinstance(f, Mapping) else {"call": f} for id, f in port.items()
    }
    return port_of({"cases": tables}, SUITE, None)
