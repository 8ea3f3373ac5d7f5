"""One run of the gate, from a port and settings to the report."""

from collections.abc import Callable, Sequence
from typing import Any

from .case import Case
from .check import Gate
from .ewgof.papers import fisher_tippett, generalized, pysatl
from .ports import Port
from .reference.choose import Settings, choose
from .report.baseline import Records
from .report.document import document


def run(
    port: Port,
    cases: Sequence[Case],
    settings: Settings,
    before: Records | None = None,
    advance: Callable[[], None] = lambda: None,
) -> tuple[dict[str, Any], float]:
    """The report, and the seconds spent inside R.

    The papers concern our library, so they are recomputed only when it is the
    port: the published table always, and the other two along with their cases.
    """
    extra = pysatl.cases() if port.strict else []
    reference, fallback = choose(port, [*cases, *extra], settings)
    with Gate(port, reference, settings) as gate:
        results = gate.run([port.entries[case.id] for case in cases], advance)
        published = pysatl.published(reference, gate.replies) if port.strict else []
    papers = {"generalized_weibull": generalized, "fisher_tippett": fisher_tippett}
    laws = {case.distribution for case in cases} if port.strict else set()
    findings = [f for law in papers if law in laws for f in papers[law].findings()]
    notes = []
    if not reference.live:
        if settings.seed not in (0, reference.seed):
            notes.append(
                f"Seed {settings.seed} was not used: the samples are the recording's."
            )
        if (settings.examples or 0) > max(len(r.outcomes) for r in results):
            notes.append(f"The recording holds fewer than {settings.examples} samples.")
    report = document(gate, results, fallback, published, findings, before, notes)
    return report, getattr(reference, "seconds", 0.0)
