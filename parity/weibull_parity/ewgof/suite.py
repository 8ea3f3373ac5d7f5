"""The suite, as the engine takes it: the cases, each with its model."""

from dataclasses import replace
from pathlib import Path

from ..engine.cases.port import Port
from ..engine.suite import Suite
from ..paths import PUBLISHED, R_SCRIPTS, RECORDING
from . import papers, samples
from .case import EWGOF
from .cases import built_in, other_spellings
from .modelled import CaseModel
from .ours import library_as_a_port

CASES = {
    id: replace(case, model=CaseModel(case)) if case.has_model else case
    for id, case in built_in().items()
}


def ours(folder: Path | None = None) -> Port:
    return library_as_a_port(CASES.values(), folder)


SUITE = Suite(
    package=EWGOF,
    cases=CASES,
    other_spellings=other_spellings,
    port=ours,
    recording=RECORDING,
    files=[*sorted(PUBLISHED.glob("*.*")), *sorted(R_SCRIPTS.glob("*.R"))],
    fixed=samples.fixed,
    data=samples.R_DATA_SETS,
    sizes=samples.SIZES,
    report_parts=papers.report_parts,
    cases_for_report=papers.case_ids,
)
