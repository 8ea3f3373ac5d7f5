"""Words and numbers that every rendering shares."""

import re
from typing import Any

_CONTROL = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\ufffe\uffff]"
)


def plain(text: Any) -> str:
    """`text` with control characters spelled out, so that it can only be text."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], str(text))


def figure(value: Any, digits: int = 2, style: str = "g") -> str:
    """A number of the report, which may be None or a string such as "inf"."""
    return (
        f"{value:.{digits}{style}}"
        if isinstance(value, (int, float))
        else value or "none"
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def summary(report: dict[str, Any]) -> list[str]:
    """The sentences under the verdict."""
    counts = ", ".join(
        f"{count} {verdict}" for verdict, count in report["verdicts"].items()
    )
    tolerance = report["tolerance"]
    found = [
        f"{counted(len(report['cases']), 'case')}: {counts}. "
        f"{counted(report['compared'], 'comparison')} at {tolerance['relative']:g} "
        f"relative + {tolerance['absolute']:g} absolute; seed {report['seed']}."
    ]
    if share := report["extreme_share"]:
        extreme = f"{share:.0%} of the generated samples are extreme in shape or unit."
        found[0] += f" {extreme}"
    if report["failures"]:
        failures = (f"{what}: {count}" for what, count in report["failures"].items())
        found.append("; ".join(failures).capitalize() + ".")
    if why := report["reference"]["fallback"]:
        found.append(f"Used the recording, since live R is unavailable: {why}")
    return found + report["notes"]


def bound(item: dict[str, Any]) -> str:
    return (
        f"{counted(item['samples'], 'sample')} bounded by {item['convention']}, not "
        f"reproduced exactly; the largest bound is {figure(item['largest'])}."
    )


def numbers(example: dict[str, Any]) -> str:
    names = {"port": "port", "r": "R", "model": "model"}
    shown = (
        f"{label} {figure(example[key], 15)}"
        for key, label in names.items()
        if example[key] not in (None, "nan") or "NaN" in example["message"]
    )
    return ", ".join(shown)


def failure(case: dict[str, Any]) -> list[str]:
    """Why a case failed, and how to see it again, in lines of plain text."""
    found = [case["message"], case["explanation"], *case["behaviour"]]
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


def change(item: dict[str, Any]) -> str:
    old, new = (item[end] or "absent" for end in ("from", "to"))
    return f"{item['change']}: {item['id']} ({old} → {new})"
