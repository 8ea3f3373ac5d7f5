"""The report as JUnit XML: a test for each case, published row and finding."""

from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from ..judge import ERROR
from . import text


def _tests(report: dict[str, Any]) -> Iterator[tuple[str, str, str, list[str]]]:
    """The group, the name, the kind of failure if any, and its lines."""
    for case in report["cases"]:
        kind = "error" if case["verdict"] == ERROR else "failure" * (not case["passed"])
        yield "cases", case["id"], kind, text.failure(case) if kind else []
    for row in report["published"]:
        yield "published", row["name"], "failure" * (not row["holds"]), row["problems"]
    for finding in report["papers"]:
        broken = [
            f"{f['label']} has moved" for f in finding["figures"] if not f["holds"]
        ]
        yield "papers", finding["id"], "failure" * (not finding["holds"]), broken
    for item in report["baseline"] or []:
        if item["fails"]:
            yield "baseline", item["id"], "failure", [text.change(item)]


def render(report: dict[str, Any]) -> str:
    tests = list(_tests(report))
    kinds = [kind for _, _, kind, _ in tests]
    counts = {
        "tests": str(len(tests)),
        "failures": str(kinds.count("failure")),
        "errors": str(kinds.count("error")),
    }
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(
        root, "testsuite", counts, name=text.plain(report["headline"])
    )
    for group, name, kind, lines in tests:
        test = ElementTree.SubElement(
            suite,
            "testcase",
            classname=f"weibull-parity.{group}",
            name=text.plain(name),
        )
        if kind:
            message = text.plain(lines[0] if lines else name)
            ElementTree.SubElement(test, kind, message=message).text = text.plain(
                "\n".join(lines)
            )
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=False) + "\n"
