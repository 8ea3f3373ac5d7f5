"""Rewrites the tables in docs/ that are derived from the code.

Usage: python scripts/doc_tables.py
"""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from weibull_gof._atomic import write_atomically
from weibull_gof._configuration import entries
from weibull_parity.ewgof.cases import built_in
from weibull_parity.ewgof.conventions import CONVENTIONS

DOCS = Path(__file__).resolve().parents[1] / "docs"

Rows = Iterator[Sequence[str]]


def catalogue(distribution: str) -> Rows:
    yield "Name", "Test", "Rejects", "Estimators", "Options", "Censoring", "Source"
    for entry in entries(distribution).values():
        yield (
            f"`{entry.name}`",
            entry.title,
            {"upper": "large", "lower": "small", "both": "both"}[entry.tail],
            ", ".join(entry.estimators),
            ", ".join(f"`{name}`" for name in entry.options),
            ", ".join(side.partition("_")[0] for side in entry.censoring),
            entry.source,
        )


def calls() -> Rows:
    yield "R", "Python"
    rows = {}
    for case in built_in().values():
        if case.reference == "EWGoF" and case.kind == "fit":
            rows[case.call.code] = f'gof.fit(x, "{case.estimator}")'
        elif found := re.search(r'(\w+\.test\(x, type = "[^"]+")', case.call.code):
            law = ', "exponential"' * (case.distribution == "exponential")
            rows[found[1] + ")"] = f'gof.goodness_of_fit(x, "{case.test}"{law})'
    yield from ((f"`{r}`", f"`{python}`") for r, python in rows.items())


def conventions(of_ewgof: bool) -> Rows:
    cases = [case for case in built_in().values() if case.reference == "EWGoF"]
    yield "Convention", "EWGoF" if of_ewgof else "The port", "Exactly"
    for c in CONVENTIONS.values():
        if bool(c.in_r and any(map(c.in_r, cases))) == of_ewgof:
            says = c.wording("*value*", built_in()["fit/mle"])
            name = f"`{c.name}=`*value*" if c.values or c.accepts else f"`{c.name}`"
            yield name, says, c.formula


TABLES: dict[str, Callable[[], Rows]] = {
    "weibull": lambda: catalogue("weibull"),
    "exponential": lambda: catalogue("exponential"),
    "calls": calls,
    "departures": lambda: conventions(True),
    "choices": lambda: conventions(False),
}


def refreshed(page: str) -> str:
    """`page`, with the table under each `<!-- table: NAME -->` written anew."""

    def table(match: re.Match[str]) -> str:
        header, *rows = TABLES[match[1]]()
        cells = (header, ["---"] * len(header), *rows)
        lines = (" | ".join(cell.replace("|", r"\|") for cell in row) for row in cells)
        return f"<!-- table: {match[1]} -->\n\n" + "".join(f"| {x} |\n" for x in lines)

    return re.sub(r"<!-- table: (\w+) -->\n(?:\n(?:\|.*\n)+)?", table, page)


if __name__ == "__main__":
    for path in DOCS.glob("*.md"):
        write_atomically(path, refreshed(path.read_text(encoding="utf-8")))
