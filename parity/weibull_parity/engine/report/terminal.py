"""The report in a terminal. Lines are never wrapped, so they can be pasted."""

from collections.abc import Iterator, Sequence
from textwrap import indent

import click

from ..text import plain, relative
from . import table_rows, words
from .types import CaseRow, CauseRow, ReportDocument, Section

_COLOURS = {
    "match": "green",
    "explained": "cyan",
    "bounded": "blue",
    "known failure": "yellow",
}
_FEW_CASES = 10  # whose table is shown unasked
_FEW_ROWS = 20  # in that table, with those of the outputs
_FEW_CAUSES = 6
_SCREEN = 45


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    cells = [[plain(cell).replace("\n", " ") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def _heading(text: str) -> str:
    return "\n" + click.style(plain(text), bold=True)


def _failures(report: ReportDocument) -> Iterator[str]:
    for case in report["cases"]:
        if not case["passed"]:
            yield _heading(f"{case['id']}: {case['verdict']}")
            yield from (indent(line, "  ") for line in words.failure(case))
    if known := [case for case in report["cases"] if case["known_failure"]]:
        yield _heading("Known failures")
        for case in known:
            yield plain(f"{case['id']}: {case['known_failure']}")
            yield plain(f"    Now: {case['hiding']}")
    if report["baseline"] is not None:
        yield _heading("Changes from the baseline")
        yield from [plain(words.change(item)) for item in report["baseline"]] or [
            "None."
        ]


def _section(section: Section, verbose: bool) -> Iterator[str]:
    checks = section["checks"]
    if not (section["prominent"] or verbose):
        checks = [check for check in checks if not check["holds"]]
    if not checks:
        return
    yield _heading(section["brief_title"])
    top, *lines = table([section["brief_columns"], *(c["brief"] for c in checks)])
    yield top
    for line, check in zip(lines, checks):
        yield line
        if verbose and section["prominent"]:
            yield plain(f"    {check['explanation']}")


def _causes(items: list[CauseRow], verbose: bool) -> Iterator[str]:
    listed = items if verbose else items[:_FEW_CAUSES]
    which = f"{len(listed)} of {len(items)}" if len(listed) < len(items) else "all"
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
        for item in listed
    ]
    top, *lines = table([header, *body])
    yield top
    for line, item in zip(lines, listed):
        yield line
        if verbose:
            yield plain(f"    {words.definition(item)}.")
            for end, shown in (("Typical", item["typical"]), ("Worst", item["worst"])):
                if shown:
                    instance = words.instance(item, shown)
                    yield plain(f"    {end}: {shown['case']} {instance}")


def _cases(cases: list[CaseRow]) -> Iterator[str]:
    yield _heading("Cases (port and R: on the reference sample)")
    header = "case verdict port R gap largest unexplained sensitivity".split()
    body = []
    for case in cases:
        causes = ", ".join(case["port_causes"]), ", ".join(case["r_causes"])
        body.append((*table_rows.of_case(case), *causes))
        for row in table_rows.of_outputs(case):
            body.append((*row._replace(name=f"  {row.name}"), "", ""))
    lines = iter(table([(*header, "port's causes", "R's causes"), *body]))
    yield next(lines)
    for case in cases:
        for row in (table_rows.of_case(case), *table_rows.of_outputs(case)):
            cell = f"  {row.state}  "
            coloured = click.style(cell, fg=_COLOURS.get(row.state, "red"))
            yield next(lines).replace(cell, coloured, 1)
        yield from (indent(plain(line), "    ") for line in words.remarks(case))


def _remarks(cases: list[CaseRow]) -> Iterator[str]:
    """What the table would have shown of the port file's and the user's own."""
    lines = [f"{case['id']}: {line}" for case in cases for line in words.remarks(case)]
    if lines:
        yield _heading("Remarks")
        yield from map(plain, lines[:_FEW_CASES])
    if len(lines) > _FEW_CASES:
        yield f"--verbose shows the other {len(lines) - _FEW_CASES}."


def render(report: ReportDocument, verbose: bool = False) -> str:
    colour = "green" if report["passed"] else "red"
    headline = click.style(
        " ".join(plain(report["headline"]).split()), colour, bold=True
    )
    lines = [headline, *map(plain, words.summary(report)), *_failures(report)]
    for section in report["sections"]:
        if section["prominent"]:
            lines += _section(section, verbose)
    if report["conventions"]:
        lines += _causes(report["conventions"], verbose)
    rows = sum(1 + len(table_rows.of_outputs(case)) for case in report["cases"])
    with_table = verbose or (len(report["cases"]) <= _FEW_CASES and rows <= _FEW_ROWS)
    lines += (_cases if with_table else _remarks)(report["cases"])
    for section in report["sections"]:
        if not section["prominent"]:
            lines += _section(section, verbose)
    if report["not_covered"]:
        lines += [_heading("Not covered"), *map(plain, report["not_covered"])]
    text = "\n".join(lines)
    # A long report scrolls its first line away.
    return f"{text}\n\n{headline}" if text.count("\n") > _SCREEN else text


def overview(report: ReportDocument) -> str:
    """The shares and every cause, without the cases."""
    causes = _causes(report["conventions"], True) if report["conventions"] else ()
    return "\n".join([*map(plain, words.summary(report)), *causes])
