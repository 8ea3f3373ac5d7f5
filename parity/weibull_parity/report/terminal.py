"""The report in a terminal. Lines are never wrapped, so they can be pasted."""

from collections.abc import Iterator, Sequence
from textwrap import indent
from typing import Any

import click

from ..case import EWGOF
from . import text

_COLOURS = {"match": "green", "explained": "cyan"}


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    cells = [[text.plain(cell).replace("\n", " ") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def _heading(words: str) -> str:
    return "\n" + click.style(text.plain(words), bold=True)


def _published(rows: list[dict[str, Any]]) -> Iterator[str]:
    yield _heading("The published Python/R discrepancies, as printed → as recomputed")
    header = ("statistic", "Python", "R", "gap with the same options", "")
    body = [
        (
            row["name"],
            *(
                f"{row['printed'][side]} → "
                + text.figure(row["recomputed"][side], 6, "f")
                for side in ("python", "r")
            ),
            text.figure(row["gap"]),
            "as expected" if row["holds"] else "MOVED: " + "; ".join(row["problems"]),
        )
        for row in rows
    ]
    top, *lines = table([header, *body])
    yield top
    for line, row in zip(lines, rows):
        yield f"{line}\n    {row['cause']}"


def _cases(cases: list[dict[str, Any]]) -> Iterator[str]:
    yield _heading(
        "Cases (error: the worst left unexplained, as a share of the tolerance)"
    )
    header = ("case", "verdict", "compared", "undefined", "error", "causes")
    body = [
        (
            case["id"],
            case["verdict"],
            str(case["compared"]),
            str(sum(case["undefined"].values())),
            text.figure(case["worst_error_over_tolerance"]),
            ", ".join(case["causes"])
            + ("" if case["reference"] == EWGOF else f" [against {case['reference']}]"),
        )
        for case in cases
    ]
    top, *lines = table([header, *((*row[:-1], row[-1].strip()) for row in body)])
    yield top
    for line, case in zip(lines, cases):
        verdict = f"  {case['verdict']}  "
        coloured = click.style(verdict, fg=_COLOURS.get(case["verdict"], "red"))
        yield line.replace(verdict, coloured, 1)
        declared = [b for b in case["bounds"] if b["convention"] in _PORT_BOUNDS]
        for note in (*case["notes"], *map(text.bound, declared)):
            yield indent(text.plain(note), "    ")
        if data := case.get("data"):
            yield text.plain(
                f"    {data['name']}: {data['verdict']}; {text.numbers(data)}"
            )


_PORT_BOUNDS = ("inexact-solver", "single-precision")


def _papers(findings: list[dict[str, Any]]) -> Iterator[str]:
    yield _heading("The papers' figures")
    rows = [
        (
            f["id"],
            "holds" if f["holds"] else "BROKEN",
            str(len(f["figures"])),
            str(f["discrepancies"]),
            f["title"],
        )
        for f in findings
    ]
    yield from table(
        [("finding", "verdict", "figures", "expected to differ", ""), *rows]
    )


def render(report: dict[str, Any]) -> str:
    colour = "green" if report["passed"] else "red"
    headline = click.style(
        " ".join(text.plain(report["headline"]).split()), colour, bold=True
    )
    lines = [headline, *map(text.plain, text.summary(report))]
    if report["published"]:
        lines += _published(report["published"])
    lines += _cases(report["cases"])
    if report["papers"]:
        lines += _papers(report["papers"])
    lines += [_heading("Not covered"), *map(text.plain, report["not_covered"])]
    if report["baseline"] is not None:
        lines.append(_heading("Changes from the baseline"))
        lines += [text.plain(text.change(item)) for item in report["baseline"]] or [
            "None."
        ]
    for case in report["cases"]:
        if not case["passed"]:
            lines.append(_heading(f"{case['id']}: {case['verdict']}"))
            lines += (indent(line, "  ") for line in text.failure(case))
    # A long report scrolls its first line away.
    return "\n".join([*lines, "", headline])
