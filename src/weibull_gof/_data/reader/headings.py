"""What headings say of their columns. The patterns are for `plain` names."""

import re
import unicodedata

# Headings that tell a header from data, and the column of values from an index.
VALUE = re.compile(r"\b(time|hours?|days?|cycles?|li[fv]e|ttf\b|strength|values?\b)")
TIME = re.compile(
    VALUE.pattern + r"|\b((minute|second|week|month|year|mile|hr|revolution|operation)"
    r"s?|age|survival|duration|km|kilomet\w+|mileage|kcycles)\b"
)
UNITS = re.compile(  # of time, each in a group of its own
    r"(s|sec|seconds?)|(min|minutes?)|(h|hrs?|hours?)|(d|days?)|(weeks?)|(months?)"
    r"|(y|yrs?|years?)"
)
# Headings that speak of time, but not of how long something lasted.
OCCASION = re.compile(r"\b(day|date|(time)?stamp|start|end|type|stage|units?)\b")
LOWER = re.compile(r"\b(lower|left|from|last (seen|insp|good|ok))")
UPPER = re.compile(r"\b(upper|right|to$|end\b|found|first seen)")
ENTRY = re.compile(r"\b(trunc|entry)")

_THINGS = "(units|items|parts|pieces|specimens|samples|observations|cases|devices)"
_HOW_MANY = "(number|num|no|n|#|count|qty|quantity)( of)?"
_FAILURES = "(failures|deaths|events|returns|fails)"
COUNT = re.compile(
    r"counts?|qty|quantity|freq(uency)?|anzahl|häufigkeit|number in (state|group)"
    rf"|{_HOW_MANY} ({_THINGS}|{_FAILURES}|failed)|(unit|failure) count"
)
# These count units beside a column that is plainly the time. Elsewhere N may be cycles.
LIKELY_COUNT = re.compile(rf"n|{_THINGS}|{_FAILURES}|failed")
ORDINAL = re.compile(r"n|number|num|no|nr|#|№")
POSSIBLE_COUNTS = LIKELY_COUNT, ORDINAL, re.compile(r"weights?|cum.*|.* count|.*freq.*")
EXPOSED = re.compile(rf"({_HOW_MANY} )?(inspected|tested|at risk|on test)")
FAILURE_COUNT = re.compile(rf"{_FAILURES}|fail")
SUSPENSIONS = re.compile(r"\b(suspen|censored|run ?outs?|surviv(ors|ed)|removed)")

# A name for each unit, which no count could be mistaken for.
LABEL = re.compile(
    r"(\w+ )?id|\w+ (no|nr|#|№|number)|i|idx|index|row( ?names?)?|obs|unnamed 0"
    r"|serial|unit|item|specimen|s ?n"
)
CONDITION = re.compile(
    r"\b(temp|deg|volt|stress|load|humid|current|press|torque|speed|level|dose|group"
    r"|batch|lot\b|plant|site|rig\b|machine|type|sex|treat|vendor|supplier|operator)"
)

STATUS = re.compile(r"\b(status|cens|zensi|suspen[ds]|uncensored)")
EVENT = re.compile(r"\b(event|fail|dead|death|died|delta|observed|broke|state)")
MODE = re.compile(r"\b(mode|cause|mechanism)\b")
# Under these a 1 means censored; under the others, failed.
CENSORED = re.compile(r"\b(cens|zensi|susp|run ?out|survived|alive|running)")
# Programs differ on whether a 1 under these means censored or failed.
TWO_WAY = re.compile(r"\bcens(or|oring)?\b")
# These ask a question, which a tick answers.
FAILED = re.compile(
    r"((is|has) )?(failed|broken?|dead|died|fractured|ausfall|ausgefallen)( \w+ \w+)?"
)
# Cells, not headings, that say that a unit did not fail.
SURVIVAL = re.compile(
    r"(?<!not )\b(censored|suspen[ds]|run[ -]?out|surviv|in service|un(failed|broken)"
    r"|still (run|work|in|alive|op|go)|(not?|never) (yet )?(fail|br[eo]|fract|rupt)"
    r"|zensiert|durchläufer)"
)


def plain(name: str) -> str:
    """A name without its case, spacing and punctuation."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", name))
    return " ".join(re.findall(r"[^\W_]+|[#№]", words.casefold()))
