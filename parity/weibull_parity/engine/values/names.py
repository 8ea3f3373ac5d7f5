"""Pairs the port's names with R's, where both have the same set."""

import re
from collections.abc import Callable, Sequence

_SYNONYMS = {
    "Intercept": "(Intercept)",
    "const": "(Intercept)",
    "Residual": "Residuals",
}


def _as_a_model_term(name: str) -> str:
    """One spelling for R's `factor(cyl)6:woolB` and patsy's `wool[T.B]:C(cyl)[T.6]`."""
    name = _SYNONYMS.get(name, name).replace(" ", "").replace("**", "^")
    name = re.sub(r"\b(?:C|as\.factor|factor)\(([\w.]+)[^:]*?\)(?!\))", r"\1", name)
    name = re.sub(r"Q\(['\"](.*?)['\"]\)|`(.*?)`", r"\1\2", name)
    name = re.sub(r"\[(?:T\.)?(.*?)(?:\.0)?\]", r"\1", name)
    name = re.sub(r"\bnp\.", "", name).replace("True", "TRUE")
    return ":".join(sorted(name.split(":")))


def _without_case_or_punctuation(name: str) -> str:
    """One spelling for `p.value`, `p_value` and `pValue`."""
    return re.sub(r"(?<!\d)[._ ]|[._ ](?!\d)", "", _as_a_model_term(name)).lower()


_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    _as_a_model_term,
    _without_case_or_punctuation,
)


def matching_order(
    port: Sequence[str] | None, r: Sequence[str] | None
) -> list[int] | None:
    """The place among the port's names of each of R's. None unless each side has the
    same names, and each name once."""
    if not port or not r or len(port) != len(r):
        return None
    for spelled in _SPELLINGS:
        places = {spelled(name): place for place, name in enumerate(port)}
        wanted = [spelled(name) for name in r]
        if len(places) == len(port) and places.keys() == set(wanted):
            return [places[name] for name in wanted]
    return None
