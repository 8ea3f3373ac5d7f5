"""Published figures beside our own. A module serves each paper.

They concern our library, so they are recomputed only when it is the port: the PySATL
table always, and the other two along with their distributions' cases.
"""

from collections.abc import Sequence
from importlib import import_module

from ...engine.cases.port import Port, PortCase
from ...engine.gate import Gate
from ...engine.report.types import SuitePart
from . import pysatl, sections
from .findings import Finding

# Imported on demand, since they bring in the library.
_MODULES = {"generalized_weibull": "generalized", "fisher_tippett": "fisher_tippett"}


def case_ids(port: Port) -> list[str]:
    """Those that R must answer beside the run's own."""
    return [row.case for row in pysatl.ROWS] if port.strict else []


def report_parts(gate: Gate, port_cases: Sequence[PortCase]) -> list[SuitePart]:
    if not gate.port.strict:
        return [sections.published([]), sections.papers([])]
    rows = [pysatl.recomputed(row, gate) for row in pysatl.ROWS]
    return [sections.published(rows), sections.papers(_findings(port_cases))]


def _findings(port_cases: Sequence[PortCase]) -> list[Finding]:
    families = {port_case.id.partition("/")[0] for port_case in port_cases}
    found: list[Finding] = []
    for family, module in _MODULES.items():
        if family in families:
            found += import_module(f".{module}", __name__).findings()
    return found
