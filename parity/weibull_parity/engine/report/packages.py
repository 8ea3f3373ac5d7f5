"""How much of each R package the cases cover."""

from collections.abc import Iterable, Iterator

from ..r.package_use import VARIES, PackageUse
from ..text import some
from .types import PackageRow

_MOST_NAMED = 8


def package_rows(uses: Iterable[PackageUse]) -> list[PackageRow]:
    """An argument is varied if it follows an input, or differs between two cases."""
    exports: dict[str, list[str]] = {}
    given: dict[str, dict[str, set[str]]] = {}
    for use in uses:
        exports |= use.exports
        for function, arguments in use.calls.items():
            known = given.setdefault(function, {})
            for name, code in arguments.items():
                known.setdefault(name, set()).add(code)
    rows: list[PackageRow] = []
    for package, names in sorted(exports.items()):
        called = {
            n: given[f"{package}::{n}"] for n in names if f"{package}::{n}" in given
        }
        fixed = {
            name: [
                k
                for k, codes in arguments.items()
                if len(codes) == 1 and VARIES not in codes
            ]
            for name, arguments in called.items()
        }
        rows.append(
            {
                "name": package,
                "with_a_case": list(called),
                "without_a_case": [name for name in names if name not in called],
                "never_varied": {name: found for name, found in fixed.items() if found},
            }
        )
    return [row for row in rows if row["with_a_case"]]


def not_covered(rows: Iterable[PackageRow]) -> Iterator[str]:
    for row in rows:
        name, missing = row["name"], row["without_a_case"]
        total = len(row["with_a_case"]) + len(missing)
        if missing:
            yield (
                f"{len(missing)} of the {total} functions of {name} have no case: "
                f"{some(missing, _MOST_NAMED)}."
            )
        if fixed := [f"{f}({some(a)})" for f, a in row["never_varied"].items()]:
            yield f"Arguments never varied in {name}: {some(fixed, _MOST_NAMED)}."
