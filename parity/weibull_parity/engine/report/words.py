"""The sentences and table cells that every rendering shares."""

from collections import Counter

from ..cases.case import OWN_R
from ..text import counted, figure, plain, relative, share
from .types import Bound, CaseRow, CauseRow, Change, Declared, Example, FailureKind
from .types import BranchesRow, Number, PackageRow, ReportDocument, Shown

KINDS = {
    "match": "match R",
    "explained": "are explained exactly",
    "bounded": "rest on a bound",
    "undefined": "are undefined",
    "failed": "fail",
}
# What a case is shown as, from the best to the worst.
STATES = (
    "match",
    "explained",
    "bounded",
    "known failure",
    "undefined",
    "stale",
    "mismatch",
    "error",
)
_MOST_KINDS, _MOST_WARNINGS = 8, 3


def shares(report: ReportDocument) -> str:
    counts = report["comparisons"]
    total = sum(counts.values())
    parts = (
        f"{share(counts[kind], total)} {words}"
        for kind, words in KINDS.items()
        if counts[kind] or kind != "failed"
    )
    return f"{counted(total, 'comparison')}: {', '.join(parts)}."


def summary(report: ReportDocument) -> list[str]:
    """The sentences under the verdict."""
    counts = ", ".join(
        counted(count, name) if name == "known failure" else f"{count} {name}"
        for name, count in states(report).items()
    )
    found = [shares(report)]
    if count := report["over_1_percent"]:
        far = share(count, sum(report["comparisons"].values()))
        found.append(f"In {far} of them, the port is 1% or more away from R.")
    if count := report["matches_with_own_r"]:
        own = share(count, report["comparisons"]["match"])
        found.append(f"Of the matches, {own} are with {OWN_R}, not with an R package.")
    found.append(
        f"{counted(len(report['cases']), 'case')}: {counts}. {_on_a_match(report)} "
        f"Seed {report['seed']}."
    )
    if count := report["hypothesis"]:
        found.append(f"Hypothesis drew {count:,} of the samples, {_for_each(report)}.")
    if count := report["absolute_only"]:
        agree = "agrees" if count == 1 else "agree"
        found.append(
            f"{counted(count, 'comparison')} of tiny numbers {agree} only through the "
            "absolute part."
        )
    if report["failures"]:
        failures = (f"{what}: {count}" for what, count in report["failures"].items())
        found.append("; ".join(failures).capitalize() + ".")
    if why := report["reference"]["fallback"]:
        found.append(f"Used the recording, since live R is unavailable: {why}.")
    return found + report["notes"]


def _on_a_match(report: ReportDocument) -> str:
    tolerance = report["tolerance"]
    within = f"A match is within {figure(tolerance['relative'])} relative"
    absolute = f"{figure(tolerance['absolute'])} absolute"
    if not any(case["user_defined"] for case in report["cases"]):
        return f"{within} + {absolute}."
    return f"{within} + R's rounding noise, or + {absolute} where that is not measured."


def _for_each(report: ReportDocument) -> str:
    most = max(case["hypothesis"] for case in report["cases"])
    when = "" if report["reference"]["kind"] == "live" else ", when R was recorded"
    return f"up to {most} for a case{when}"


def state(case: CaseRow) -> str:
    if case["known_failure"]:
        return "known failure"
    return "bounded" if case["bounded"] else case["verdict"]


def states(report: ReportDocument) -> dict[str, int]:
    """How many cases are in each state."""
    counts = Counter(map(state, report["cases"]))
    return {name: counts[name] for name in STATES if counts[name]}


def sensitivity(case: CaseRow) -> str:
    found = case["sensitivity"]
    return "–" if found is None else "over 1" if found == "inf" else figure(found)


def value(number: Number, digits: int = 6) -> str:
    return "–" if number == "nan" else figure(number, digits)


def both_sides(shown: Shown) -> str:
    port, r = shown.get("texts") or (value(shown["port"], 15), value(shown["r"], 15))
    if error := shown["port_error"]:
        return f"R {r}, but the port {error.rstrip('.')}"
    return f"port {port}, R {r}"


def conclusions(item: CauseRow) -> str:
    changed, total = item["conclusions"]["changed"], item["conclusions"]["of"]
    if not total:
        return "not measured"
    if not changed:
        return f"0 of {total}"
    return f"{changed} of {total} ({share(changed, total)})"


def moved(item: CauseRow) -> str:
    return share(item["moved"], item["ordinary"]) if item["ordinary"] else "–"


def definition(item: CauseRow) -> str:
    return f"{'R' if item['side'] == 'R' else 'The port'} {item['says']}"


def instance(item: CauseRow, example: Example) -> str:
    """A cause's typical or worst example, to follow the name of its case. It has both
    numbers that the gap is between."""
    found = (
        f"on {example['name']} (n = {example['n']}): port "
        f"{figure(example['port'], 10)}, R {figure(example['r'], 10)}."
    )
    gap, without = relative(example["gap"]), example["model_without"]
    is_in_r = item["side"] == "R"
    if without == (example["port"] if is_in_r else example["r"]):
        return f"{found} This cause makes a gap of {gap}."
    side = "R" if is_in_r else "the port"
    return (
        f"{found} Without this cause alone, the model of {side} gives "
        f"{figure(without, 10)}. The gap between that and {side} is {gap}."
    )


def branches(row: BranchesRow) -> str:
    found = "R's code has no branches to follow."
    if total := row["total"]:
        found = f"The samples reached {row['reached']} of {total} branches of R's code."
    if row["compiled"]:
        found += f" The compiled code of {', '.join(row['compiled'])} is not followed."
    return found


def package(row: PackageRow) -> str:
    covered = len(row["with_a_case"])
    total = counted(covered + len(row["without_a_case"]), "function")
    return f"The cases call {covered} of its {total}."


def bound(item: Bound) -> str:
    return (
        f"{counted(item['samples'], 'sample')} bounded by {item['convention']}, not "
        f"reproduced exactly; the largest bound is {figure(item['largest'])}."
    )


def declared(item: Declared) -> str:
    largest = item["largest_gap"]
    gap = "no number at all" if largest == "inf" else f"a gap of {relative(largest)}"
    if not item["samples"]:
        return f"Declared {item['what']}: it let no gap through."
    count = counted(item["samples"], "comparison")
    return f"Declared {item['what']}: it let through {count}, at worst {gap}."


def remarks(case: CaseRow) -> list[str]:
    """What a reader of a passing case must know."""
    found = [*case["notes"], *map(declared, case["declared"])]
    for item in case["bounds"]:
        if case["user_defined"] or item["convention"] in case["leeway"]:
            found.append(bound(item))
    for warning, count in list(case["r_warnings"].items())[:_MOST_WARNINGS]:
        found.append(f"R warns on {counted(count, 'sample')}: {warning}")
    if data := case.get("data"):
        found.append(f"{data['name']}: {data['verdict']}; {numbers(data)}")
    return found


def numbers(example: Example) -> str:
    r = "the model of R" if example["r_is_modelled"] else "R"
    if texts := example.get("texts"):
        shown = [f"port {texts[0]}", f"{r} {texts[1]}"]
    else:
        sides = (
            ("port", example["port"]),
            (r, example["r"]),
            ("model", example["model"]),
        )
        shown = [
            f"{side} {'gives no number' if x == 'nan' else figure(x, 15)}"
            for side, x in sides
            if x is not None
        ]
    lead = f"{example['output']}: " if example["output"] else ""
    return lead + ", ".join(shown)


def kinds(case: CaseRow) -> list[str]:
    """Each kind of failure, unless the case's message has said it all."""
    failures = case["failures"]
    if len(failures) == 1 and not failures[0]["where"]:
        return []
    found = list(map(_kind, failures[:_MOST_KINDS]))
    if (more := len(failures) - _MOST_KINDS) > 0:
        found.append(f"{counted(more, 'more kind')} in report.json")
    return found


def _kind(item: FailureKind) -> str:
    line = f"{counted(item['samples'], 'sample')}: {item['message']}"
    if item["output"]:
        line += f", in {item['output']}"
    return f"{line} (at {item['where']})" if item["where"] else line


def offer(case: CaseRow) -> tuple[str, str]:
    """The advice, and the keys to paste. Their table is in the port file already."""
    if lines := case["accept_with"]:
        lead = "If the port is wrong, fix it. If the difference is intended, set"
    elif lines := case["pin_with"]:
        lead = "Fix the port. To keep the gate green until then, set"
    else:
        return "", ""
    heading, _, keys = lines.partition("\n")
    return f"{lead} these keys in {heading}:", keys


def corrected(case: CaseRow) -> list[str]:
    """The calls of the first fix."""
    found = []
    for fix in case["fixes"][:1]:
        same_port = f"; {case['port_call']}".endswith(f"; {fix['python']}")
        if same_port and f"; {case['r_call']}".endswith(f"; {fix['r']}"):
            continue  # the change is to an output
        found += ["The calls with that change:", f"  {fix['r']}"]
        if fix["python"]:
            found.append(f"  {fix['python']}")
    return found


def failure(case: CaseRow) -> list[str]:
    """Why a case failed, and how to see it again, in lines of plain text."""
    found = [case["message"], *(f"- {kind}" for kind in kinds(case))]
    found += [case["explanation"], *corrected(case), *case["behaviour"]]
    if example := case["counterexample"]:
        found += [
            f"Sample: {example['name']}; n = {example['n']}",
            numbers(example),
            f"Port: {example['lines']['python']}",
            f"R: {example['lines']['r']}",
        ]
    return [plain(line) for line in [*found, *offer(case)] if line]


def change(item: Change) -> str:
    old, new = item["from"] or "absent", item["to"] or "absent"
    return f"{item['change']}: {item['id']} ({old} → {new})"
