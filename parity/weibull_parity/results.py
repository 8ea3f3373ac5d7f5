"""What `check` returns."""

import html
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, cast

import click

from .engine.report import folder, terminal, words
from .engine.report.types import CaseRow, ReportDocument


class Gap(NamedTuple):
    """The `median` and the `largest` distance from R, as a share of R's number."""

    median: float
    largest: float


@dataclass(frozen=True)
class CaseReport:
    """The result of one case. Printed, it says why the case failed.

    Attributes
    ----------
    id, verdict, passed
        A known failure has `passed` true, and keeps its failing verdict.
    gap
        Over the samples that were compared; NaN with none.
    sensitivity
        The smallest relative error that would have failed most samples; None unless
        the case passes.
    diagnosis, conventions
        Why the port differs from R, and the conventions that reproduce it, if any do.
    record
        The case's whole entry in report.json.
    """

    id: str
    verdict: str
    passed: bool
    gap: Gap
    sensitivity: float | None
    diagnosis: str
    conventions: tuple[str, ...]
    record: Mapping[str, Any] = field(repr=False)

    def __str__(self) -> str:
        return "\n".join(
            [f"{self.id}: {self.verdict}", *words.failure(cast(CaseRow, self.record))]
        )


@dataclass(frozen=True, repr=False)
class Report:
    """The result of a run. Printed, it reads as the command's output.

    Attributes
    ----------
    document
        The content of report.json.
    """

    document: dict[str, Any]

    @property
    def passed(self) -> bool:
        """Whether the gate passes."""
        return self.document["passed"]

    @property
    def headline(self) -> str:
        """The verdict, and what was compared with what."""
        return self.document["headline"]

    @cached_property
    def cases(self) -> dict[str, CaseReport]:
        """Each case's result, by its id."""
        return {
            case["id"]: CaseReport(
                case["id"],
                case["verdict"],
                case["passed"],
                Gap(*(float("nan" if v is None else v) for v in case["gap"].values())),
                case["sensitivity"] and float(case["sensitivity"]),
                case["explanation"],
                tuple(case["diagnosis"]),
                case,
            )
            for case in self.document["cases"]
        }

    def write(self, directory: str | os.PathLike[str]) -> None:
        """Write report.json, report.html, report.md and junit.xml there."""
        folder.write(cast(ReportDocument, self.document), Path(directory))

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return click.unstyle(terminal.render(cast(ReportDocument, self.document)))

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"
