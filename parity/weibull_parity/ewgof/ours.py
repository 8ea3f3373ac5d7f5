"""The library as a port, called through its public names like any other."""

from pathlib import Path

from ..engine.ports import Entry, Port
from .case import Case
from .cases import built_in

_FITS = {
    "weibull": "fit",
    "generalized_weibull": "fit_generalized_weibull",
    "fisher_tippett": "fit_fisher_tippett",
    "weibull3": "fit_weibull3",
}
_ROWS = ("statistic", "fit", "fit_generalized_weibull")


def _entry(case: Case) -> Entry:
    kwargs = dict(case.options)
    if case.ours:
        call = f"{__package__}.library.{case.ours}"
        results = tuple(f"[{name}]" for name in case.outputs) or (case.output,)
        return Entry(case, call, kwargs=kwargs, results=results, timeout=60)
    if case.kind == "fit":
        function = _FITS[case.distribution]
    elif case.test == "laplace_process":
        function = case.test
    else:
        function = "goodness_of_fit" if case.output else "statistic"
        kwargs = {"test": case.test, "distribution": case.distribution, **kwargs}
    call = f"weibull_gof:{function}"
    # Rows are quicker, and are the route of every simulation. Half the sizes come once,
    # and so take the route of a single sample.
    rows = function in _ROWS
    return Entry(
        case, call, kwargs=kwargs, results=(case.output,), timeout=60, takes_rows=rows
    )


def ours(folder: Path | None = None) -> Port:
    """`folder` holds another copy of the package, to check in place of ours."""
    entries = {id: _entry(case) for id, case in built_in().items()}
    return Port("weibull_gof", entries, (folder,) if folder else (), strict=True)
