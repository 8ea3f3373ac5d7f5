"""The sentences and table cells that every rendering shares."""

from typing import Any

from ..text import counted, figure, plain, relative, share

Record = dict[str, Any]

KINDS = {
    "match": "match R",
    "explained": "are explained exactly",
    "bounded": "rest on a bound",
    "undefined": "are undefined",
    "failed": "fail",
}
_MOST_KINDS = 8


def shares(report: Record) -> str:
    counts = report["comparisons"]
    total = sum(counts.values())
    parts = (
        f"{share(counts[kind], total)} {words}"
        for kind, words in KINDS.items()
        if counts[kind] or kind != "failed"
    )
    return f"{counted(total, 'comparison')}: {', '.join(parts)}."


def summary(report: Record) -> list[str]:
    """The sentences under the verdict."""
    counts = ", ".join(f"{n} {verdict}" for verdict, n in report["verdicts"].items())
    tolerance = report["tolerance"]
    found = [
        shares(report),
        f"{counted(len(report['cases']), 'case')}: {counts}. A match is within "
        f"{figure(tolerance['relative'])} relative + {figure(tolerance['absolute'])} "
        f"absolute. Seed {report['seed']}.",
    ]
    if count := report["over_1_percent"]:
        far = share(count, sum(report["comparisons"].values()))
        found.insert(1, f"In {far} of them, the port is 1% or more away from R.")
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


def state(case: Record) -> str:
    return "known failure" if case["known_failure"] else case["verdict"]


def sensitivity(case: Record) -> str:
    found = case["sensitivity"]
    return "–" if found is None else "over 1" if found == "inf" else figure(found)


def on_reference(case: Record, side: str, digits: int = 6) -> str:
    """One side's first number on the reference sample."""
    value = case["reference_sample"][0][side] if case["reference_sample"] else "nan"
    return "–" if value == "nan" else figure(value, digits)


def conclusions(item: Record) -> str:
    changed, total = item["conclusions"]["changed"], item["conclusions"]["of"]
    if not total:
        return "not measured"
    return f"{changed} of {total}" + f" ({share(changed, total)})" * bool(changed)


def moved(item: Record) -> str:
    return share(item["moved"], item["ordinary"]) if item["ordinary"] else "–"


def definition(item: Record) -> str:
    return f"{'R' if item['side'] == 'R' else 'The port'} {item['says']}"


def instance(example: Record) -> str:
    """A cause's typical or worst example."""
    return (
        f"{example['case']} on {example['name']} (n = {len(example['sample'])}): port "
        f"{figure(example['port'], 10)}, R {figure(example['r'], 10)}. This cause "
        f"makes a gap of {relative(example['gap'])}."
    )


def bound(item: Record) -> str:
    return (
        f"{counted(item['samples'], 'sample')} bounded by {item['convention']}, not "
        f"reproduced exactly; the largest bound is {figure(item['largest'])}."
    )


def declared(item: Record) -> str:
    largest = item["largest_gap"]
    gap = "no number at all" if largest == "inf" else f"a gap of {relative(largest)}"
    if not item["samples"]:
        return f"Declared {item['what']}: it let no gap through."
    count = counted(item["samples"], "comparison")
    return f"Declared {item['what']}: it let through {count}, at worst {gap}."


def remarks(case: Record) -> list[str]:
    """What a reader of a passing case must know."""
    found = [*case["notes"], *map(declared, case["declared"])]
    found += [bound(b) for b in case["bounds"] if b["convention"] in case["leeway"]]
    if data := case.get("data"):
        found.append(f"{data['name']}: {data['verdict']}; {numbers(data)}")
    return found


def numbers(example: Record) -> str:
    r = "the model of R" if example["r_is_modelled"] else "R"
    shown = (
        f"{label} {'gives no number' if x == 'nan' else figure(x, 15)}"
        for key, label in (("port", "port"), ("r", r), ("model", "model"))
        if (x := example[key]) is not None
    )
    return f"{example['output']}: " * bool(example["output"]) + ", ".join(shown)


def kinds(case: Record) -> list[str]:
    """Each kind of failure, unless the case's message has said it all."""
    failures = case["failures"]
    if len(failures) == 1 and not failures[0]["where"]:
        return []
    found = [
        f"{counted(item['samples'], 'sample')}: {item['message']}"
        + f", in {item['output']}" * bool(item["output"])
        + f" (at {item['where']})" * bool(item["where"])
        for item in failures[:_MOST_KINDS]
    ]
    more = len(failures) - _MOST_KINDS
    return found + [f"{counted(more, 'more kind')} in report.json"] * (more > 0)


def failure(case: Record) -> list[str]:
    """Why a case failed, and how to see it again, in lines of plain text."""
    found = [case["message"], *(f"- {kind}" for kind in kinds(case))]
    found += [case["explanation"], *case["behaviour"]]
    if example := case["counterexample"]:
        found += [
            f"Sample: {example['name']}; n = {len(example['sample'])}",
            numbers(example),
            f"Port: {example['lines']['python']}",
            f"R: {example['lines']['r']}",
        ]
    if case["accept_with"]:
        found += [
            "If that is intended, accept it in the port file:",
            case["accept_with"],
        ]
    return [plain(line) for line in found if line]


def change(item: Record) -> str:
    old, new = (item[end] or "absent" for end in ("from", "to"))
    return f"{item['change']}: {item['id']} ({old} → {new})"
