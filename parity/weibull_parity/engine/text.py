"""Words and numbers for people to read."""

import re
from collections.abc import Sequence
from typing import Any

_CONTROL = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\ufffe\uffff]"
)


def plain(text: Any) -> str:
    """`text` with control characters spelled out, so that it can only be text."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], str(text))


def figure(value: Any, digits: int = 2, style: str = "g") -> str:
    """A number of the report, which may be None or a string such as "inf"."""
    if isinstance(value, (int, float)):
        return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{digits}{style}}")
    return value or "none"


def relative(value: Any) -> str:
    """A relative gap: "3e-7", "0.42%", "92%" or "350×"."""
    if not isinstance(value, (int, float)):
        return value or "–"
    if 1e-4 <= value < 10:
        return f"{float(f'{100 * value:.2g}'):g}%"
    return figure(value, 3) + "×" if value >= 10 else figure(value, 1)


def share(count: int, total: int) -> str:
    """Never rounded to nothing or to all."""
    part = count / (total or 1)
    if 0 < part < 0.0005 or 0.9995 <= part < 1:
        return "under 0.1%" if part < 0.5 else "over 99.9%"
    return f"{part:.0%}" if part in (0, 1) else f"{part:.1%}"


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def some(names: Sequence[str], most: int = 4) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def listed(words: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"
