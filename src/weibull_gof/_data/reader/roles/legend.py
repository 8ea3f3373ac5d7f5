"""The key to a status that a heading or a remark gives, as in `status (0=failed)`."""

import re
from collections.abc import Set

from .. import headings

_BRACKETED = re.compile(r"[(\[:](?=.*[^\W\d_]{2})")


def read_legend(text: str, marks: Set[str]) -> dict[str, str]:
    """The words that the text sets beside each mark, or nothing if it is no key."""
    codes = {mark for mark in marks if len(mark) == 1}
    opening = _BRACKETED.search(text)
    before = headings.plain(text[: opening.start()]).split() if opening else []
    if opening and not codes.intersection(before):
        text = text[opening.start() :]  # the key follows the column's name
    words = headings.plain(text).split()
    places = [i for i, word in enumerate(words) if word in codes]
    if not places:
        return {}
    if places[-1] == len(words) - 1:  # failed=0, censored=1
        if len(places) == 1 and not re.search(r"[=:(\[]", text):
            return {}  # a numbered heading, such as Cens1
        starts = [0] + [place + 1 for place in places]
        phrases = [words[start:place] for start, place in zip(starts, places)]
    else:  # 0=failed, 1=censored
        ends = [*places[1:], len(words)]
        phrases = [words[place + 1 : end] for place, end in zip(places, ends)]
    if not all(set(phrase) - {"or", "and"} for phrase in phrases):
        return {}  # a list of the marks, such as 0/1
    return {words[place]: " ".join(phrase) for place, phrase in zip(places, phrases)}
