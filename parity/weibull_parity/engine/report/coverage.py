"""What a run leaves out, in sentences."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ..cases.case import OWN_R
from ..cases.sample import GENERATED
from ..gate import Gate
from ..generate.recipes import LARGEST_N
from ..text import counted, some
from .declarations import loose_tolerances
from .types import BranchRow, CaseRow

_MOST_REASONS, _MOST_BRANCHES = 4, 3
_MOST_CASES_NAMED = 4  # with their branches
_FEW_CASES = 10  # built-in ones, whose branches are then named too


def undefined(cases: Sequence[CaseRow]) -> dict[str, int]:
    reasons: Counter[str] = Counter()
    for case in cases:
        reasons.update(case["undefined"])
    return dict(reasons.most_common())


def not_covered(gate: Gate, cases: Sequence[CaseRow]) -> Iterator[str]:
    reasons = list(undefined(cases).items())
    for reason, count in reasons[:_MOST_REASONS]:
        yield f"{count:,} undefined: {reason}."
    if rest := sum(count for _, count in reasons[_MOST_REASONS:]):
        yield f"{rest:,} undefined for other reasons, which each case lists."
    yield from _branches(cases)
    port_cases = [gate.port.cases[case["id"]] for case in cases]
    built_in = {one.case.id for one in port_cases if gate.suite.owns(one.case)}
    if built_in and (left_out := len(gate.suite.cases) - len(built_in)):
        yield f"{left_out} of the {len(gate.suite.cases)} built-in cases were not run."
    if short := [case for case in cases if 0 < case["largest_n"] < LARGEST_N]:
        largest = max(case["largest_n"] for case in short)
        yield f"{counted(len(short), 'case')} compared no sample above n = {largest}."
    if own := sum(case["reference"].startswith(OWN_R) for case in cases):
        yield f"{counted(own, 'case')} with no R package to check, only {OWN_R}."
    if tame := [one.id for one in port_cases if not one.extremes]:
        yield f"The port file leaves out the extremes for {some(tame)}."
    if limited := [one.id for one in port_cases if one.limits]:
        yield f"The port file sets limits for {some(limited)}."
    if loose := [one.id for one in port_cases if loose_tolerances(one)]:
        yield f"On a declared tolerance, with no cause reproduced: {some(loose)}."
    for why in dict.fromkeys(gate.without_data.values()):
        ids = [id for id, reason in gate.without_data.items() if reason == why]
        yield f"Your data did not reach {some(ids, 20)}: {why}"


def _branches(cases: Sequence[CaseRow]) -> Iterator[str]:
    """Those of R's code that no sample reached: first what other data could reach."""
    measured = {case["id"]: case["branches"] for case in cases if case["branches"]}
    own = [case["id"] for case in cases if case["user_defined"]]
    shown = [id for id in measured if id in own or len(cases) <= _FEW_CASES]
    on_data = {
        id: [branch for branch in branches["unreached"] if branch["depends_on_data"]]
        for id, branches in measured.items()
    }
    with_some = [id for id in shown if on_data[id]]
    for id in with_some[:_MOST_CASES_NAMED]:
        names = list(map(branch_in_words, on_data[id][:_MOST_BRANCHES]))
        if more := len(on_data[id]) - len(names):
            names.append(f"and {more} more")
        yield f"{id}: no sample reached {'; '.join(names)}."
    if rest := with_some[_MOST_CASES_NAMED:]:
        yield f"report.html has such branches of {counted(len(rest), 'more case')}."
    total = sum(branches["total"] for branches in measured.values())
    if unreached := sum(len(branches["unreached"]) for branches in measured.values()):
        by_data = sum(map(len, on_data.values()))
        yield (
            f"{unreached:,} of {total:,} branches of R's code were not reached: "
            f"{by_data:,} that depend on the data, and {unreached - by_data:,} on "
            "options that the cases fix."
        )
    compiled = dict.fromkeys(name for id in shown for name in measured[id]["compiled"])
    if compiled:
        functions = some(list(compiled), 8)
        yield f"Branches are not followed into the compiled code of {functions}."
    if unmeasured := [id for id in own if id not in measured]:
        yield f"R's branches were not measured for {some(unmeasured)}."


def branch_in_words(branch: BranchRow) -> str:
    if "code" not in branch:
        return branch["place"]
    return f"{branch['place']} (`{branch['code']}`)"


def on_the_recording(gate: Gate, cases: Sequence[CaseRow]) -> Iterator[str]:
    """What could not be done as asked, for lack of live R."""
    settings, reference = gate.settings, gate.reference
    if reference.live:
        return
    if settings.seed not in (0, reference.seed):
        yield f"Seed {settings.seed} was not used: the samples are the recording's."
    run = [gate.port.cases[case["id"]].case for case in cases]
    held = (reference.samples(case) for case in run)
    most = max((sum(s.kind in GENERATED for s in each) for each in held), default=0)
    if (settings.examples or 0) > 1.5 * most:  # a domain leaves some out anyway
        yield f"The recording holds fewer than {settings.examples} samples."
    if count := sum(case["modelled"] for case in cases):
        yield (
            f"Without live R, {counted(count, 'comparison')} on samples that are not "
            "recorded had the model stand in for R."
        )
    unmodelled = sum(not case.model for case in run)
    if unmodelled and (settings.data or gate.earlier_failures):
        yield f"{counted(unmodelled, 'case')} with no model had only recorded samples."
