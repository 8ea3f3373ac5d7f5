"""The parity harness: checks a port of any R function against R.

Its public interface is the names below, the `weibull-parity` command, the port file,
the report formats and the pytest plugin. The other modules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Candidate",
    "CaseReport",
    "Fix",
    "Gap",
    "ParityError",
    "Report",
    "Why",
    "assert_parity",
    "check",
    "explain",
    "strategies",
    "value",
    "why",
]

if TYPE_CHECKING:
    from . import strategies
    from .api import check
    from .assertion import assert_parity
    from .built_in import Candidate, explain, value
    from .engine.errors import ParityError
    from .results import CaseReport, Gap, Report
    from .two_calls.answer import Fix, Why
    from .two_calls.why import why
else:
    # pytest imports this package in every project, and so does each worker process.
    _HOMES = {
        "check": ".api",
        "assert_parity": ".assertion",
        **dict.fromkeys(("Candidate", "explain", "value"), ".built_in"),
        **dict.fromkeys(("CaseReport", "Gap", "Report"), ".results"),
        **dict.fromkeys(("Fix", "Why"), ".two_calls.answer"),
        "why": ".two_calls.why",
        "ParityError": ".engine.errors",
    }

    def __getattr__(name: str) -> object:
        if name == "strategies":
            return import_module(".strategies", __name__)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
