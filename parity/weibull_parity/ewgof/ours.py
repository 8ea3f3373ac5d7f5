"""The library as a port, called through its public names like any other."""

from collections.abc import Iterable
from pathlib import Path

from ..engine.cases.port import Place, Port, PortCase
from .case import Case

_FITS = {
    "weibull": "fit",
    "generalized_weibull": "fit_generalized_weibull",
    "fisher_tippett": "fit_fisher_tippett",
    "weibull3": "fit_weibull3",
}
_ROWS = ("statistic", "fit", "fit_generalized_weibull")


def _port_case(case: Case) -> PortCase:
    kwargs, places = dict(case.options), (Place(case.output),)
    if case.ours:
        call = f"{__package__}.library.{case.ours}"
        by_key = tuple(Place(f"[{output.name}]") for output in case.outputs)
        return PortCase(case, call, kwargs=kwargs, places=by_key or places, timeout=60)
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
    return PortCase(
        case, call, kwargs=kwargs, places=places, timeout=60, takes_rows=rows
    )


def library_as_a_port(cases: Iterable[Case], folder: Path | None = None) -> Port:
    """`folder` holds another copy of the package, to check in place of ours."""
    port_cases = {case.id: _port_case(case) for case in cases}
    return Port("weibull_gof", port_cases, (folder,) if folder else (), strict=True)
