"""What changed since an earlier report.

Two runs may have had different generated samples. So a change counts only if it shows
on the pinned samples, lies in the port file, or is too large for the draw to explain.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import UsageError
from ..files import parse_json
from ..judge.rules import ERROR, EXPLAINED, MATCH, PASSING, VERDICTS
from ..text import figure, relative
from . import FORMAT
from .types import CaseRow, Change

_FAILING = ("worse", "lost", "weaker", "further")
_SUPPORTS_WITHIN = {
    "real": {"nonnegative", "positive", "unit", "counts", "binary"},
    "nonnegative": {"positive", "unit", "counts", "binary"},
    "positive": {"unit"},
}


@dataclass(frozen=True)
class Figures:
    """What is compared of a case. None stands for what an earlier report lacks."""

    verdict: str
    causes: list[str]
    samples: str | None
    compared: int
    failed: int
    counts_elements: bool  # `compared`, `failed` and `gap` are over a vector's elements
    has_vectors: bool
    sensitivity: float
    gap: dict[str, float]
    pinned: dict[str, tuple[bool, float]]
    leeway: dict[str, float] | None
    tolerance: dict[str, float]
    r_call: str | None  # of a user-defined case
    inputs: dict[str, dict[str, Any]]
    outputs: list[str]
    asked: dict[str, str]


Baseline = Mapping[str, Figures]


class _Step(NamedTuple):
    kind: str
    before: str | None
    after: str | None


def read(path: Path) -> dict[str, Figures]:
    """The cases of a report.json, or of the one in a folder, by id."""
    path = file_of(path)
    try:
        report = parse_json(path.read_bytes())
        if type(version := report["format"]) is int and version > FORMAT:
            raise UsageError(f"{path} has format {version}, and this reads {FORMAT}.")
        if version in (1, FORMAT) and report["cases"]:
            return {str(c["id"]): _figures(c, version) for c in report["cases"]}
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


def file_of(path: Path) -> Path:
    return path / "report.json" if path.is_dir() else path


def _figures(case: Mapping[str, Any], version: int) -> Figures:
    """With the types checked, since a file may hold anything."""
    frozen = {"failed": case.get("verdicts", {}).get("mismatch", 0), **case}
    frozen |= case.get("frozen", {})
    causes, leeway = list(case.get("causes", [])), case.get("leeway")
    if frozen["verdict"] not in VERDICTS or not all(isinstance(c, str) for c in causes):
        raise ValueError
    tolerance = case.get("tolerance", {})
    return Figures(
        verdict=frozen["verdict"],
        causes=causes,
        samples=frozen.get("samples"),
        compared=int(frozen.get("compared", 0)),
        failed=int(frozen["failed"]),
        counts_elements=version == 1,
        has_vectors=case.get("numbers", 0) > case.get("compared", 0),
        sensitivity=float(frozen.get("sensitivity") or math.inf),
        gap={end: float(size or 0) for end, size in frozen.get("gap", {}).items()},
        pinned={k: (bool(a), float(b)) for k, (a, b) in case.get("pinned", {}).items()},
        leeway=None if leeway is None else {k: float(v) for k, v in leeway.items()},
        tolerance={k: float(tolerance[k]) for k in tolerance if k != "reason"},
        r_call=case.get("r_call") if case.get("user_defined", True) else None,
        inputs={name: dict(keys) for name, keys in case.get("inputs", {}).items()},
        outputs=[str(output["name"]) for output in case.get("outputs", [])],
        asked=dict(case.get("asked", {})),
    )


def changes(before: Baseline, cases: Sequence[CaseRow]) -> list[Change]:
    """`change` is "worse", "lost", "weaker" or "further", which fail; or "better",
    "causes" or "new", which fails only if the case does."""
    after = {case["id"]: case for case in cases}
    found: list[Change] = []
    for id in dict.fromkeys([*before, *after]):
        step: _Step | None
        if id not in after:
            step = _Step("lost", before[id].verdict, None)
        elif id not in before:
            step = _Step("new", None, after[id]["verdict"])
        else:
            step = next(_steps(before[id], _figures(after[id], FORMAT)), None)
        if step:
            kind, old, new = step
            fails = (
                kind in _FAILING or kind == "new" and not after[id]["frozen"]["passed"]
            )
            found.append(
                {"id": id, "change": kind, "from": old, "to": new, "fails": fails}
            )
    return sorted(found, key=lambda change: not change["fails"])


def _steps(old: Figures, new: Figures) -> Iterator[_Step]:
    """The gravest first."""
    verdicts = old.verdict, new.verdict
    worsening = VERDICTS.index(new.verdict) - VERDICTS.index(old.verdict)
    if {*verdicts} == {MATCH, EXPLAINED} and not _differ_on_pinned(old, new):
        worsening = 0
    if worsening > 0:
        yield _Step("worse", *verdicts)
    # One way of failing is no better than another.
    still_fails = new.verdict not in PASSING
    if still_fails and old.verdict != ERROR:
        yield from (_Step("further", *pair) for pair in _further(old, new))
    if still_fails or old.verdict in PASSING:
        yield from (_Step("weaker", *pair) for pair in _weaker(old, new))
    if worsening < 0 and not still_fails:
        yield _Step("better", *verdicts)
    if old.causes != new.causes:
        yield _Step(
            "causes", ", ".join(old.causes) or "none", ", ".join(new.causes) or "none"
        )


def _differ_on_pinned(old: Figures, new: Figures) -> bool:
    """Whether a pinned sample tells a match from an explained case."""
    explained = old if old.verdict == EXPLAINED else new
    gaps = [gap for _, gap in explained.pinned.values()]
    return old.samples == new.samples or not gaps or any(gaps)


def _count_alike(old: Figures, new: Figures) -> bool:
    return not (old.counts_elements and new.has_vectors)


def _grew(before: float, after: float) -> bool:
    return after > 1.01 * before + 1e-9


def _further(old: Figures, new: Figures) -> Iterator[tuple[str, str]]:
    """For a case that failed before, and still does."""
    for name, (failed, gap) in old.pinned.items():
        fails_now, now = new.pinned.get(name, (failed, gap))
        if fails_now and (_grew(gap, now) or not failed):
            yield f"a gap of {relative(gap)} on {name}", relative(now)
    if not _count_alike(old, new):
        return
    same_samples = old.samples == new.samples
    for end, gap in old.gap.items():
        if same_samples and _grew(gap, new.gap[end]):
            yield f"a {end} gap of {relative(gap)}", relative(new.gap[end])
    before, after = (figures.failed / (figures.compared or 1) for figures in (old, new))
    if after > before + (0 if same_samples else 0.25):
        yield f"{old.failed} failing comparisons", str(new.failed)


def _weaker(old: Figures, new: Figures) -> Iterator[tuple[str, str]]:
    if old.r_call and new.r_call and old.r_call != new.r_call:
        yield f"the R call {old.r_call}", new.r_call
    for name in old.outputs:
        if name not in new.outputs:
            yield f"checked with the output {name or 'as a whole'}", "without it"
    for what, before in old.asked.items():
        if new.asked.get(what) != before:
            yield f"{what}: {before}", _shown(new.asked.get(what))
    for name, keys in old.inputs.items():
        yield from _narrower(name, keys, new.inputs.get(name, {}))
    for name, size in (new.leeway or {}).items():
        if old.leeway is not None and name not in old.leeway:
            yield f"checked without {name}", "with it"
        elif old.leeway is not None and size > old.leeway[name]:
            yield f"{name} of {abs(old.leeway[name]):g}", f"{abs(size):g}"
    for part, size in old.tolerance.items():
        if new.tolerance.get(part, 0) > size:
            yield f"{part} tolerance of {size:g}", f"{new.tolerance[part]:g}"
    # Equal samples, which are now tried only once, were each counted in format 1.
    is_recounted = old.counts_elements and bool(new.inputs)
    if _count_alike(old, new) and not is_recounted:
        if new.compared < 0.75 * old.compared - 2:
            yield f"{old.compared} comparisons", str(new.compared)
    # One power of ten can come from the draw.
    was_firm, is_coarser = old.sensitivity < 1, new.sensitivity > 50 * old.sensitivity
    if new.verdict in PASSING and was_firm and is_coarser:
        yield f"sensitivity {figure(old.sensitivity)}", figure(new.sensitivity)


def _narrower(
    name: str, old: Mapping[str, Any], new: Mapping[str, Any]
) -> Iterator[tuple[str, str]]:
    for key, before in old.items():
        after = new.get(key)
        if after != before and not _is_wider(key, before, after):
            yield f"{name} with {key} = {_shown(before)}", _shown(after)


def _is_wider(key: str, before: Any, after: Any) -> bool:
    if key == "max_n":
        return after is None or before is not None and after > before
    if key == "min_n":
        return before is not None and (after or 0) < before
    if key in ("low", "high") and after is not None:
        return after < before if key == "low" else after > before
    if key == "support":
        return before in _SUPPORTS_WITHIN.get(after, ())
    if key in ("whole", "like"):
        return not after
    return after is True


def _shown(value: Any) -> str:
    return (
        "none"
        if value is None
        else str(value).replace("True", "true").replace("False", "false")
    )
