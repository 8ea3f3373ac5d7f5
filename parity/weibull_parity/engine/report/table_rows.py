"""The table of cases that every rendering has: a row for each case, and under a case
with several outputs, a row for each of them."""

from typing import NamedTuple

from ..judge.rules import EXPLAINED, MATCH, MISMATCH, UNDEFINED
from ..text import relative
from . import words
from .types import CaseRow, Gaps, Number, OutputRow

_LONGEST_TEXT = 12


class Row(NamedTuple):
    name: str
    state: str
    port: str  # on the reference sample; empty where the outputs have rows
    r: str
    median_gap: str
    largest_gap: str
    unexplained: str
    sensitivity: str  # empty for an output


def median_gap(case: CaseRow) -> Number | None:
    """That of its worst output, so that right outputs cannot hide a wrong one."""
    medians = (output["gap"]["median"] for output in case["outputs"])
    measured = [median for median in medians if median is not None]
    return max(measured, key=float) if measured else None


def of_case(case: CaseRow) -> Row:
    outputs = case["outputs"]
    port, r = "", ""
    if len(outputs) == 1:
        port, r = _on_reference(outputs[0])
    gaps: Gaps = {"median": median_gap(case), "largest": case["gap"]["largest"]}
    figures = _figures(gaps, case["unexplained"])
    return Row(
        case["id"], words.state(case), port, r, *figures, words.sensitivity(case)
    )


def of_outputs(case: CaseRow) -> list[Row]:
    if len(case["outputs"]) < 2:
        return []
    return [
        Row(
            output["name"],
            output_state(case, output),
            *_on_reference(output),
            *_figures(output["gap"], output["unexplained"]),
            "",
        )
        for output in case["outputs"]
    ]


def output_state(case: CaseRow, output: OutputRow) -> str:
    verdicts = output["verdicts"]
    if len(case["outputs"]) == 1:
        return words.state(case)
    if MISMATCH in verdicts:
        return words.state(case) if case["known_failure"] else MISMATCH
    if output["bounded"]:
        return "bounded"
    return next((name for name in (EXPLAINED, MATCH) if name in verdicts), UNDEFINED)


def _on_reference(output: OutputRow) -> tuple[str, str]:
    shown = output["shown"]
    if not shown["is_reference"]:
        return "–", "–"
    if texts := shown.get("texts"):
        return _shortened(texts[0]), _shortened(texts[1])
    return words.value(shown["port"]), words.value(shown["r"])


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"


def _figures(gaps: Gaps, unexplained: Number) -> tuple[str, str, str]:
    return relative(gaps["median"]), relative(gaps["largest"]), relative(unexplained)
