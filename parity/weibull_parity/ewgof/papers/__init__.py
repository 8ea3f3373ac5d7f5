"""Published figures beside our own. A module serves each paper.

They concern our library, so they are recomputed only when it is the port: the PySATL
table always, and the other two along with their laws' cases.
"""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from ...engine.case import Case
from ...engine.gate import Gate
from ...engine.ports import Entry, Port
from . import pysatl
from .findings import Finding

# Imported on demand, since they bring in the library.
_MODULES = {"generalized_weibull": "generalized", "fisher_tippett": "fisher_tippett"}

Records = list[dict[str, Any]]


def cases(port: Port) -> list[Case]:
    """Those that R must answer beside the run's own."""
    return list(pysatl.cases()) if port.strict else []


def _record(finding: Finding) -> dict[str, Any]:
    return {
        **vars(finding),
        "figures": [{**vars(f), "holds": f.holds} for f in finding.figures],
        "discrepancies": sum(f.expected is not None for f in finding.figures),
        "holds": finding.holds,
    }


def published(gate: Gate) -> Records:
    """The rows of the PySATL report's table."""
    if not gate.port.strict:
        return []
    return pysatl.published(gate.reference, gate.runner.replies)


def findings(port: Port, entries: Sequence[Entry]) -> Records:
    laws = {entry.case.id.partition("/")[0] for entry in entries if port.strict}
    modules = (
        import_module(f".{_MODULES[k]}", __name__) for k in _MODULES if k in laws
    )
    return [_record(finding) for module in modules for finding in module.findings()]
