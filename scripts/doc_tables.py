"""Rewrites what in docs/ is derived from the code: some tables, and the API reference.

Usage: python scripts/doc_tables.py
"""

import inspect
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import weibull_gof.plots
import weibull_parity.strategies
from weibull_gof._distributions.model import named
from weibull_gof._shared.atomic import write_atomically
from weibull_parity.ewgof.cases import built_in
from weibull_parity.ewgof.conventions import CONVENTIONS

DOCS = Path(__file__).resolve().parents[1] / "docs"
API = "<!-- The rest is made from the docstrings, by scripts/doc_tables.py. -->\n"

Rows = Iterator[Sequence[str]]


def catalogue(distribution: str) -> Rows:
    yield "Name", "Test", "Rejects", "Estimators", "Options", "Censoring", "Source"
    for entry in named(distribution).tests.values():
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


def _section(title: str, body: str) -> str:
    """One section of a docstring in NumPy's style, as Markdown."""
    if title == "Examples":
        return f"```pycon\n{body.strip()}\n```"
    if title not in ("Parameters", "Attributes", "Returns", "Raises"):
        return f"*{title}.* {body.strip()}"
    items = re.findall(r"(?m)^(\S.*)\n?((?:    .*\n?|\n)*)", body)
    if not any(text.strip() for _, text in items):
        return f"*{title}.* {body.strip()}"
    lines = (
        f"- `{name}`: {' '.join(text.split())}".rstrip(": ") for name, text in items
    )
    return "\n".join([f"*{title}*\n", *lines])


def _signature(thing: object) -> str:
    if not inspect.isfunction(thing):
        return ""
    found = inspect.signature(thing)
    bare = (p.replace(annotation=p.empty) for p in found.parameters.values())
    return str(found.replace(parameters=list(bare), return_annotation=found.empty))


def _entry(name: str, thing: object) -> Iterator[str]:
    yield f"### {name}"
    if signature := _signature(thing):
        yield f"`{name}{signature}`"
    text = inspect.cleandoc(thing.__doc__ or "")
    first, *rest = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", text)
    yield first.strip()
    yield from map(_section, rest[::2], rest[1::2])
    for key, member in vars(thing).items() if inspect.isclass(thing) else ():
        function = getattr(member, "fget", None) or getattr(member, "func", None)
        function = function or getattr(member, "__func__", member)
        if key[0] != "_" and inspect.isfunction(function) and function.__doc__:
            summary = " ".join(
                inspect.cleandoc(function.__doc__).split("\n\n")[0].split()
            )
            called = "" if hasattr(member, "fget") or hasattr(member, "func") else "()"
            yield f"- `.{key}{called}`: {summary}"


def reference() -> str:
    parts = []
    for module in (
        weibull_parity,
        weibull_parity.strategies,
        weibull_gof,
        weibull_gof.plots,
    ):
        parts.append(f"## {module.__name__}")
        for name in sorted(module.__all__, key=lambda name: (name[0].isupper(), name)):
            if not inspect.ismodule(thing := getattr(module, name)):
                parts += _entry(name, thing)
    return "\n" + "\n\n".join(parts) + "\n"


def refreshed(page: str) -> str:
    """`page`, with the table under each `<!-- table: NAME -->` written anew."""

    def table(match: re.Match[str]) -> str:
        header, *rows = TABLES[match[1]]()
        cells = (header, ["---"] * len(header), *rows)
        lines = (" | ".join(cell.replace("|", r"\|") for cell in row) for row in cells)
        return f"<!-- table: {match[1]} -->\n\n" + "".join(f"| {x} |\n" for x in lines)

    if (marked := page.partition(API))[1]:
        return marked[0] + API + reference()
    return re.sub(r"<!-- table: (\w+) -->\n(?:\n(?:\|.*\n)+)?", table, page)


if __name__ == "__main__":
    for path in DOCS.glob("*.md"):
        write_atomically(path, refreshed(path.read_text(encoding="utf-8")))
