"""The lines for a port file that a failure offers."""

import json
import math
import re
from collections.abc import Mapping
from typing import Any

from ..cases.keys import PLACEHOLDER
from ..cases.port import PortCase
from ..judge.case_verdict import CaseVerdict
from ..judge.known_failures import gap_of, ignores_its_input
from ..judge.rules import MISMATCH, by_output, having
from ..text import plain

_MARGIN = 10  # for other seeds, beyond the largest gap of this one


def toml(value: Any) -> str:
    """On one line."""
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{toml_key(k)} = {toml(item)}" for k, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, (list, tuple)):
        return f"[{', '.join(map(toml, value))}]"
    if isinstance(value, float):
        return f"{value:g}" if float(f"{value:g}") == value else repr(value)
    return json.dumps(
        plain(value) if isinstance(value, str) else value, ensure_ascii=False
    )


def toml_key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else toml(name)


def lines_for(port_case: PortCase, keys: Mapping[str, Any]) -> str:
    """The case's heading, and these keys under it."""
    lines: list[str] = []
    for key, value in keys.items():
        if key == "outputs":
            lines += (
                f"outputs.{toml_key(k)} = {toml(item)}" for k, item in value.items()
            )
        else:
            lines.append(f"{key} = {toml(value)}")
    return "\n".join([port_case.heading, *lines]) if lines else ""


def pins(result: CaseVerdict) -> dict[str, Any]:
    """The keys that pin a known failure to how the case fails now. There are none if
    it fails in a way that no pin covers."""
    failures = [outcome.comparison for outcome in having(MISMATCH, result.outcomes)]
    raised = {c.from_port.raised[0] for c in failures if c.from_port.raised}
    gaps = [gap_of(c) for c in failures if not c.from_port.raised]
    if len(raised) > 1 or math.inf in gaps or any(c.is_random for c in failures):
        return {}
    if any(map(ignores_its_input, by_output(result.outcomes).values())):
        return {}
    found: dict[str, Any] = {"raises": min(raised)} if raised else {}
    if gaps:
        found["largest_gap"] = _with_a_margin(gaps)
    return found


def _with_a_margin(gaps: list[float]) -> float:
    """For other seeds. It stays below 1 where it can: that is the gap of an answer
    of zero, and 2 that of a wrong sign."""
    largest = max(gaps)
    # A constant factor gives one gap on every seed.
    is_steady = largest < 1.01 * min(gaps) and len(gaps) > 10
    if largest < 1:
        wanted = _rounded_up(largest * (1.2 if is_steady else _MARGIN), 1)
        half_way = _rounded_up((largest + 1) / 2, 2)
        return min(wanted, half_way)
    return _rounded_up(largest * (1.05 if is_steady or largest == 1 else 2), 2)


def _rounded_up(size: float, digits: int) -> float:
    size = min(max(size, 1e-300), 1e300)
    power = math.floor(math.log10(size)) + 1 - digits
    return float(f"{math.ceil(size / 10.0**power)}e{power}")


def pinning_lines(result: CaseVerdict) -> str:
    port_case = result.port_case
    whole = port_case.known_failures.get("")
    is_open = not result.passed and not port_case.known_failures
    is_plain = result.is_known_failure and whole and not whole.is_pinned
    if result.verdict != MISMATCH or not (is_open or is_plain) or port_case.table_id:
        return ""
    if not (found := pins(result)):
        return ""
    reason = whole.reason if whole else PLACEHOLDER
    return lines_for(port_case, {"known_failure": {"reason": reason, **found}})
