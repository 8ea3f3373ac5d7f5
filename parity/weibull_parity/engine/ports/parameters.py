"""What a Python function's signature, type hints and docstring say of its options."""

import ast
import inspect
import re
from dataclasses import dataclass
from typing import Any

# Such an argument names a file or a command, or does not bear on the result.
UNTOUCHABLE = re.compile(
    "file|path|dir|folder|url|^fname|^fp$|^buf|command|cmd|shell|^args$|^out|overwrite|"
    "inplace|^copy|plot|print|verbose|^disp|show|debug|warn|jobs|workers|seed|^rng$|"
    "random_state|^check|keepdims|subok",
    re.IGNORECASE,
)

_ENTRY = re.compile(r"(?m)^(\w+(?:, ?\w+)*) ?:(.*(?:\n(?: +.*)?)*)")
_QUOTED = re.compile(r"""['"`]([A-Za-z][\w.+ -]{0,28})['"`]""")
_BULLET = re.compile(r"(?m)^\s*(?:[-*]|\d+\.)\s+([A-Za-z][\w-]*)\s*(?::|$)")
_MOST_STRINGS = 30

NO_DEFAULT = inspect.Parameter.empty


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Any = NO_DEFAULT
    by_position: bool = False
    by_name: bool = True
    about: str = ""  # its type hint, and its entry in the docstring

    def values(self, now: Any) -> list[Any]:
        """The others that it could have: booleans, listed strings, small whole numbers
        and None."""
        kinds = self.about.partition("\n")[0].lower()
        found: list[Any] = []
        if isinstance(now, bool) or "bool" in kinds:
            found += [True, False]
        if isinstance(now, str) or re.search(r"str|literal|[{]", kinds):
            strings = _QUOTED.findall(self.about) + _BULLET.findall(self.about)
            found += list(dict.fromkeys(strings))[:_MOST_STRINGS]
        is_a_number = type(now) in (int, float)
        if is_a_number and now in range(-1, 13):
            wanted = range(1, 10) if self.name in ("type", "typ") else range(3)
            found += dict.fromkeys([*wanted, int(now) - 1, int(now) + 1])
        elif now is None and re.search(r"\bint", kinds):
            found += [0, 1, 2]
        if self.default is None or "none" in self.about.lower():
            found.append(None)
        if type(self.default) in (bool, int, float, str) and self.default not in found:
            found.append(self.default)
        return [value for value in found if repr(value) != repr(now)]


def parameters_of(function: Any) -> list[Parameter]:
    """With those that only the docstring lists, if it takes more keywords."""
    about = _documented(function)
    try:
        listed = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        shown = _defaults_in_the_docstring(function)
        names = dict.fromkeys([*shown, *about])
        return [
            Parameter(k, shown.get(k, NO_DEFAULT), about=about.get(k, ""))
            for k in names
        ]
    found = []
    for one in listed:
        if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD):
            hint = "" if one.annotation is one.empty else str(one.annotation)
            text = f"{hint} {about.pop(one.name, '')}"
            by_position = one.kind != one.KEYWORD_ONLY
            by_name = one.kind != one.POSITIONAL_ONLY
            found.append(Parameter(one.name, one.default, by_position, by_name, text))
    if any(one.kind == one.VAR_KEYWORD for one in listed):
        found += [Parameter(name, about=text) for name, text in about.items()]
    return found


def _defaults_in_the_docstring(function: Any) -> dict[str, Any]:
    """A compiled function may show its signature only there, on the first line."""
    first = (inspect.getdoc(function) or "").partition("\n")[0]
    pairs = re.findall(r"(\w+)=(True|False|None|-?\d+|'\w*')(?=[,)])", first)
    return {name: ast.literal_eval(code) for name, code in pairs}


def _sections(function: Any) -> dict[str, str]:
    _, *parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(function) or "")
    return {title.lower(): text for title, text in zip(parts[::2], parts[1::2])}


def _documented(function: Any) -> dict[str, str]:
    sections = _sections(function)
    text = sections.get("parameters", "") + sections.get("other parameters", "")
    if not text:  # Google's style indents the entries, and Sphinx's marks them
        text = re.sub(r"(?m)^ {4}|^:param ", "", inspect.getdoc(function) or "")
        text = re.sub(r"(?m)^(\w+) \((.*?)\):", r"\1: \2", text)
    entries = _ENTRY.findall(text)
    return {name: about for names, about in entries for name in re.split(", ?", names)}


def see_also(function: Any) -> list[str]:
    """The dotted names in that section of the docstring."""
    lines = re.findall(r"(?m)^[^\s:][^:\n]*", _sections(function).get("see also", ""))
    return [name for line in lines for name in re.findall(r"[A-Za-z_][\w.]*", line)]
