"""What changed since an earlier report.

Two runs may have had different generated samples. So a change counts only if it shows
on the pinned samples, lies in the port file, or is too large for the draw to explain.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import UsageError
from ..files import parse_json
from ..judge import ERROR, EXPLAINED, MATCH, PASSING, VERDICTS
from ..text import figure, relative
from . import FORMAT

Record = dict[str, Any]
Records = dict[str, Record]
Change = tuple[str, str | None, str | None]  # its kind, from what, to what

_FAILING = ("worse", "lost", "weaker", "further")


def read(path: Path) -> Records:
    """The cases of a report.json, or of the one in a folder, by id."""
    path = path / "report.json" if path.is_dir() else path
    try:
        report = parse_json(path.read_bytes())
        if (version := report["format"]) != FORMAT and type(version) is int:
            raise UsageError(f"{path} has format {version}, and this reads {FORMAT}.")
        if version == FORMAT and report["cases"]:
            return {str(case["id"]): _needed(case) for case in report["cases"]}
    except OSError as error:
        raise UsageError(
            f"The baseline {path} cannot be read: {error.strerror}."
        ) from None
    except UsageError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
        pass
    raise UsageError(
        f"The baseline {path} is not a report.json of `weibull-parity check`."
    )


def _needed(case: Record) -> Record:
    """What a comparison reads, with its types checked. A report from before some key
    was added gets what can be told from the others."""
    causes = [word + "" for word in case.get("causes", [])]
    leeway = {w.partition("=")[0]: float("inf") for w in causes}
    leeway |= {
        n: float(v) for n, _, v in (w.partition("=") for w in causes) if _is_number(v)
    }
    if any(note.startswith("The extremes") for note in case.get("notes", [])):
        leeway["extremes = false"] = 1.0
    tolerance, gap = case.get("tolerance", {}), case.get("gap", {})
    return {
        "verdict": VERDICTS[VERDICTS.index(case["verdict"])],
        "causes": causes,
        "compared": int(case.get("compared", 0)),
        "failed": int(case.get("verdicts", {}).get("mismatch", 0)),
        "samples": case.get("samples"),
        "sensitivity": float(case.get("sensitivity") or "inf"),
        "gap": {end: float(gap[end] or 0) for end in gap},
        "pinned": {
            k: (bool(a), float(b)) for k, (a, b) in case.get("pinned", {}).items()
        },
        "leeway": {k: float(v) for k, v in case.get("leeway", leeway).items()},
        "tolerance": {k: float(tolerance[k]) for k in tolerance if k != "reason"},
    }


def _is_number(text: str) -> bool:
    try:
        return float(text) > 0
    except ValueError:
        return False


def changes(before: Records, cases: list[Record]) -> list[dict[str, Any]]:
    """`change` is "worse", "lost", "weaker" or "further", which fail; or "better",
    "causes" or "new", which fails only if the case does."""
    after = {case["id"]: case for case in cases}
    found = []
    for id in {**before, **after}:
        if id not in after:
            change: Change | None = "lost", before[id]["verdict"], None
        elif id not in before:
            change = "new", None, after[id]["verdict"]
        else:
            change = next(_changes(before[id], _needed(after[id])), None)
        if change:
            kind, old, new = change
            fails = kind in _FAILING or kind == "new" and not after[id]["passed"]
            found.append(
                {"id": id, "change": kind, "from": old, "to": new, "fails": fails}
            )
    return sorted(found, key=lambda item: not item["fails"])


def _changes(old: Record, new: Record) -> Iterator[Change]:
    """The gravest first."""
    verdicts = old["verdict"], new["verdict"]
    step = VERDICTS.index(verdicts[1]) - VERDICTS.index(verdicts[0])
    if {*verdicts} == {MATCH, EXPLAINED} and not _differ_on_pinned(old, new):
        step = 0
    if step > 0:
        yield "worse", *verdicts
    # One way of failing is no better than another.
    still_fails = new["verdict"] not in PASSING
    if still_fails and old["verdict"] != ERROR:
        yield from (("further", *pair) for pair in _further(old, new))
    if still_fails or old["verdict"] in PASSING:
        yield from (("weaker", *pair) for pair in _weaker(old, new))
    if step < 0 and not still_fails:
        yield "better", *verdicts
    if old["causes"] != new["causes"]:
        before, after = (", ".join(r["causes"]) or "none" for r in (old, new))
        yield "causes", before, after


def _differ_on_pinned(old: Record, new: Record) -> bool:
    """Whether a pinned sample tells a match from an explained case."""
    explained = old if old["verdict"] == EXPLAINED else new
    gaps = [gap for _, gap in explained["pinned"].values()]
    same_samples = old["samples"] == new["samples"]
    return same_samples or not gaps or any(gaps)


def _further(old: Record, new: Record) -> Iterator[tuple[str, str]]:
    """For a case that failed before, and still does."""

    def grew(before: float, after: float) -> bool:
        return after > 1.01 * before + 1e-9

    for name, (failed, gap) in old["pinned"].items():
        fails_now, now = new["pinned"].get(name, (failed, gap))
        if grew(gap, now) and fails_now or fails_now and not failed:
            yield f"a gap of {relative(gap)} on {name}", relative(now)
    same_samples = old["samples"] == new["samples"]
    for end, gap in old["gap"].items() if same_samples else ():
        if grew(gap, new["gap"][end]):
            yield f"a {end} gap of {relative(gap)}", relative(new["gap"][end])
    shares = [r["failed"] / (r["compared"] or 1) for r in (old, new)]
    if shares[1] > shares[0] + (0 if same_samples else 0.25):
        yield f"{old['failed']} failing comparisons", str(new["failed"])


def _weaker(old: Record, new: Record) -> Iterator[tuple[str, str]]:
    for name, size in new["leeway"].items():
        if name not in old["leeway"]:
            yield f"checked without {name}", "with it"
        elif size > old["leeway"][name]:
            yield f"{name} of {abs(old['leeway'][name]):g}", f"{abs(size):g}"
    for part, size in old["tolerance"].items():
        if new["tolerance"].get(part, 0) > size:
            yield f"{part} tolerance of {size:g}", f"{new['tolerance'][part]:g}"
    if new["compared"] < 0.75 * old["compared"] - 2:
        yield f"{old['compared']} comparisons", str(new["compared"])
    # One power of ten can come from the draw.
    if new["verdict"] in PASSING and new["sensitivity"] > 50 * old["sensitivity"] < 50:
        yield f"sensitivity {figure(old['sensitivity'])}", figure(new["sensitivity"])
