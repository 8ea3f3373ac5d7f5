"""The report as JUnit XML: a test for each case, and each check of the suite."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import click

from ..judge.rules import ERROR
from ..text import plain
from . import table_rows, terminal, words
from .types import CaseRow, ReportDocument


class _Test(NamedTuple):
    """`kind` is "failure", "error" or "skipped", or empty for a pass."""

    group: str
    name: str
    kind: str
    lines: list[str]


def _case(case: CaseRow, excused: bool) -> _Test:
    if case["known_failure"] or excused and not case["passed"]:
        why = case["known_failure"] or "it failed in the baseline too"
        lines = [f"Known failure: {why}", case["hiding"], *words.failure(case)]
        return _Test("cases", case["id"], "skipped", lines)
    if not case["passed"]:
        kind = "error" if case["verdict"] == ERROR else "failure"
        return _Test("cases", case["id"], kind, words.failure(case))
    lines = [_in_words(table_rows.of_case(case))]
    lines += (f"{row.name}: {_in_words(row)}" for row in table_rows.of_outputs(case))
    return _Test("cases", case["id"], "", [*lines, *words.remarks(case)])


def _in_words(row: table_rows.Row) -> str:
    parts = [row.state]
    if row.port:
        parts.append(f"reference sample: port {row.port}, R {row.r}")
    parts.append(f"gap: median {row.median_gap}, largest {row.largest_gap}")
    parts.append(f"unexplained {row.unexplained}")
    if row.sensitivity:
        parts.append(f"sensitivity {row.sensitivity}")
    return "; ".join(parts)


def _tests(report: ReportDocument) -> Iterator[_Test]:
    excused = "failed cases" not in report["failures"]
    yield from (_case(case, excused) for case in report["cases"])
    for section in report["sections"]:
        for check in section["checks"]:
            kind = "" if check["holds"] else "failure"
            lines = check["problems"] or [check["explanation"]]
            yield _Test(section["id"], check["name"], kind, lines)
    for item in report["baseline"] or []:
        if item["fails"]:
            yield _Test("baseline", item["id"], "failure", [words.change(item)])


def render(report: ReportDocument) -> str:
    tests = list(_tests(report))
    kinds = [test.kind for test in tests]
    counts = {
        "tests": str(len(tests)),
        "failures": str(kinds.count("failure")),
        "errors": str(kinds.count("error")),
    }
    root = Element("testsuites", counts)
    name, skipped = plain(report["headline"]), str(kinds.count("skipped"))
    suite = SubElement(root, "testsuite", counts, name=name, skipped=skipped)
    for group, name, kind, lines in tests:
        named = {"classname": f"weibull-parity.{group}", "name": plain(name)}
        test, text = SubElement(suite, "testcase", named), plain("\n".join(lines))
        if kind:
            SubElement(
                test, kind, message=plain(lines[0] if lines else name)
            ).text = text
        elif lines:
            SubElement(test, "system-out").text = text
    SubElement(suite, "system-out").text = click.unstyle(terminal.overview(report))
    indent(root)
    return tostring(root, encoding="unicode", xml_declaration=False) + "\n"
