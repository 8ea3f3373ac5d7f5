"""The report as one HTML page, and as Markdown for a CI job summary."""

import re
from functools import cache
from typing import Any
from urllib.parse import quote

import jinja2

from .. import text
from . import pictures, table_rows, words
from .types import CaseRow, ReportDocument

# A job summary may hold 1 MiB. These keep the Markdown far below that.
_MOST_FAILURES = 20
_LONGEST_BLOCK = 3000


def _markdown_text(value: Any) -> str:
    """Escape all that Markdown or HTML could act on, and keep to one line."""
    line = " ".join(text.plain(value).split())[:_LONGEST_BLOCK]
    line = re.sub(
        r"[\\`*\[\]|~#$!]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])", r"\\\g<0>", line
    )
    return line.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _fenced(lines: list[str]) -> str:
    cut = (
        line
        if len(line) <= _LONGEST_BLOCK
        else line[:200] + " … (whole in report.json)"
        for line in lines
    )
    body = "\n".join(cut)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", body))])
    return f"{fence}text\n{body}\n{fence}"


def _address(name: str) -> str:
    """A name as a part of a link within the page."""
    return quote(text.plain(name), safe="/=,")


def _finalize(value: Any) -> Any:
    return text.plain(value) if type(value) is str else value


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=jinja2.select_autoescape(["html"]),
        undefined=jinja2.StrictUndefined,
        finalize=_finalize,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        figure=text.figure,
        relative=text.relative,
        md=_markdown_text,
        fenced=_fenced,
        address=_address,
        bound=words.bound,
    )
    return environment


def _render(name: str, report: ReportDocument, **names: Any) -> str:
    template = _environment().get_template(name)
    return template.render(
        report=report, text=text, words=words, table_rows=table_rows, **names
    )


def html(report: ReportDocument) -> str:
    families: dict[str, list[CaseRow]] = {}
    for case in report["cases"]:
        families.setdefault(case["family"], []).append(case)
    return _render("report.html", report, families=families, pictures=pictures)


def markdown(report: ReportDocument) -> str:
    return _render("report.md", report, most_failures=_MOST_FAILURES)
