"""The report in a terminal. Lines are never wrapped, so they can be pasted."""

from collections.abc import Iterator, Sequence
from textwrap import indent

import click

from ..text import figure, plain, relative
from . import words
from .words import Record

_COLOURS = {"match": "green", "explained": "cyan", "known failure": "yellow"}
_FEW_CASES = 10  # whose table is shown unasked
_FEW_CAUSES = 6
_SCREEN = 45


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    cells = [[plain(cell).replace("\n", " ") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def _heading(text: str) -> str:
    return "\n" + click.style(plain(text), bold=True)


def _failures(report: Record) -> Iterator[str]:
    for case in report["cases"]:
        if not case["passed"]:
            yield _heading(f"{case['id']}: {case['verdict']}")
            yield from (indent(line, "  ") for line in words.failure(case))
    if known := [case for case in report["cases"] if case["known_failure"]]:
        yield _heading("Known failures")
        yield from (plain(f"{case['id']}: {case['known_failure']}") for case in known)
    if report["baseline"] is not None:
        yield _heading("Changes from the baseline")
        yield from [plain(words.change(item)) for item in report["baseline"]] or [
            "None."
        ]


def _published(rows: list[Record], verbose: bool) -> Iterator[str]:
    yield _heading("The published Python/R discrepancies, as printed → as recomputed")
    body = [
        (
            row["name"],
            *(
                f"{row['printed'][side]} → {figure(row['recomputed'][side], 6, 'f')}"
                for side in ("python", "r")
            ),
            ", ".join(row["conventions"])
            if row["holds"]
            else "MOVED: " + "; ".join(row["problems"]),
        )
        for row in rows
    ]
    top, *lines = table([("statistic", "Python", "R", "Python's cause"), *body])
    yield top
    for line, row in zip(lines, rows):
        yield f"{line}\n    {row['cause']}" if verbose else line


def _causes(items: list[Record], verbose: bool) -> Iterator[str]:
    shown = items if verbose else items[:_FEW_CAUSES]
    which = f"{len(shown)} of {len(items)}" if len(shown) < len(items) else "all"
    yield _heading(f"Causes, from the one that matters most ({which})")
    header = "cause", "in", "cases", "median gap", "largest", "conclusion at 5% changes"
    body = [
        (
            item["name"],
            item["side"],
            str(len(item["cases"])),
            relative(item["median_gap"]),
            relative(item["largest_gap"]),
            words.conclusions(item),
        )
        for item in shown
    ]
    top, *lines = table([header, *body])
    yield top
    for line, item in zip(lines, shown):
        yield line
        if verbose:
            yield plain(f"    {words.definition(item)}.")
            for end in filter(item.get, ("typical", "worst")):
                yield plain(f"    {end.capitalize()}: {words.instance(item[end])}")


def _cases(cases: list[Record]) -> Iterator[str]:
    yield _heading("Cases (port and R: on the reference sample)")
    header = "case verdict port R gap largest unexplained sensitivity".split()
    body = [
        (
            case["id"],
            words.state(case),
            words.on_reference(case, "port"),
            words.on_reference(case, "r"),
            relative(case["gap"]["median"]),
            relative(case["gap"]["largest"]),
            relative(case["unexplained"]),
            words.sensitivity(case),
            ", ".join(case["port_causes"]),
            ", ".join(case["r_causes"]),
        )
        for case in cases
    ]
    top, *lines = table([(*header, "port's causes", "R's causes"), *body])
    yield top
    for line, case in zip(lines, cases):
        state = words.state(case)
        coloured = click.style(f"  {state}  ", fg=_COLOURS.get(state, "red"))
        yield line.replace(f"  {state}  ", coloured, 1)
        yield from (indent(plain(line), "    ") for line in words.remarks(case))


def _remarks(cases: list[Record]) -> Iterator[str]:
    """What the table would have shown of the port file's and the user's own."""
    lines = [f"{case['id']}: {line}" for case in cases for line in words.remarks(case)]
    if lines:
        yield _heading("Remarks")
        yield from map(plain, lines[:_FEW_CASES])
    if len(lines) > _FEW_CASES:
        yield f"--verbose shows the other {len(lines) - _FEW_CASES}."


def _papers(findings: list[Record]) -> Iterator[str]:
    yield _heading("The papers' figures")
    rows = [
        (
            finding["id"],
            "holds" if finding["holds"] else "BROKEN",
            str(len(finding["figures"])),
            str(finding["discrepancies"]),
            finding["title"],
        )
        for finding in findings
    ]
    yield from table(
        [("finding", "verdict", "figures", "expected to differ", ""), *rows]
    )


def render(report: Record, verbose: bool = False) -> str:
    colour = "green" if report["passed"] else "red"
    headline = click.style(
        " ".join(plain(report["headline"]).split()), colour, bold=True
    )
    lines = [headline, *map(plain, words.summary(report)), *_failures(report)]
    if report["published"]:
        lines += _published(report["published"], verbose)
    if report["conventions"]:
        lines += _causes(report["conventions"], verbose)
    with_table = verbose or len(report["cases"]) <= _FEW_CASES
    lines += (_cases if with_table else _remarks)(report["cases"])
    if papers := [f for f in report["papers"] if verbose or not f["holds"]]:
        lines += _papers(papers)
    if report["not_covered"]:
        lines += [_heading("Not covered"), *map(plain, report["not_covered"])]
    text = "\n".join(lines)
    # A long report scrolls its first line away.
    return f"{text}\n\n{headline}" if text.count("\n") > _SCREEN else text


def overview(report: Record) -> str:
    """The shares and every cause, without the cases."""
    causes = _causes(report["conventions"], True) if report["conventions"] else ()
    return "\n".join([*map(plain, words.summary(report)), *causes])
