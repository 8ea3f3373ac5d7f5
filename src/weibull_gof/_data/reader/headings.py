"""What headings say of their columns. The patterns are for `plain` names."""

import re
import unicodedata

# Times and other measurements

# Headings that tell a header from data, and the column of values from an index.
VALUE = re.compile(r"\b(time|hours?|days?|cycles?|li[fv]e|ttf\b|strength|values?\b)")
TIME = re.compile(
    VALUE.pattern + r"|\b((minute|second|week|month|year|mile|hr|revolution|operation)"
    r"s?|age|survival|duration|km|kilomet\w+|mileage|(k|kilo|mega)(cycle|hour|mile)s)\b"
)
TIME_UNITS = re.compile(  # each in a group of its own
    r"(s|sec|seconds?)|(min|minutes?)|(h|hrs?|hours?)|(d|days?)|(weeks?)|(months?)"
    r"|(y|yrs?|years?)"
)
# Headings that speak of time, but not of how long something lasted.
OCCASION = re.compile(r"\b(day|date|(time)?stamp|start|end|type|stage|units?)\b")
CALENDAR = re.compile(r"\b(date|dt|year|yr|datum)\b")
MEASUREMENT = re.compile(
    r"\b(wind|speed|veloc|stress|strain|load|force|pressure|torque|volt|size|length"
    r"|diam|height|depth|thick|width|distance|rain|flow|dose|class|bin\b|mid ?point"
    r"|gust|direction|(m s|mph|knots?|km h|[kmg] ?pa|k n|ksi|psi|mm|cm|k v|kg)\b)"
)
CONDITION = re.compile(
    r"\b(temp|deg|celsius|fahrenheit|volt|stress|load|humid|current|press|torque|speed"
    r"|level|dose|group|batch|lot\b|plant|site|rig\b|machine|type|sex|gender|treat"
    r"|vendor|supplier|maker|operator)"
)
MONEY = re.compile(r"\b(costs?|prices?|revenue|sales|spend|usd|eur|dollars?|euros?)\b")
PROBABILITY = re.compile(
    r"\b(prob|reliab|unreliab|rel\b|surv\b|surviving|hazard|density|[cp]df\b|ecdf"
    r"|fraction|proportion|share\b|percent|pct\b|[fhrs] [tx]$)|^survival$|%"
)
# One to three letters, such as t0 or lo, tell nothing of a column.
SYMBOL = re.compile(
    r"((?!km|age|min|max|avg|rpm)[a-z]{1,3}( \d+)?|(var|col|column|time|day) \d+)?"
)

# The two ends of an interval, and entry ages

# Together these two are plainly the limits of a life.
LOWER = re.compile(r"\b(lower|left|from|last (seen|insp|good|ok))")
UPPER = re.compile(r"\b(upper|right|to$|end\b|found|first seen)")
# The others may also be dates, or the ends of the time under observation.
START_OF_LIFE = re.compile(
    r"\b(install|commission|in service|into service|purchas|bought|acquir|sold|sale"
    r"|ship|deliver|deploy|manufactur|built|made|birth|born)"
)
START = re.compile(
    rf"{LOWER.pattern}|{START_OF_LIFE.pattern}|start"
    r"|\b(begin|initial|first\b|prev|prior|enrol|enter|entry|join|von\b|in$|on$|t 0$)"
)
END_OF_LIFE = re.compile(
    r"\b(fail|remov|replac|return|retir|repair|scrap|decommission|claim|broke|dea[dt]"
    r"|died|event|ausfall|end\b|exit)"
)
END = re.compile(
    rf"{UPPER.pattern}|{END_OF_LIFE.pattern}|stop"
    r"|\b(finish|final|last|next|until|bis\b|out\b|off$)"
)
ENTRY = re.compile(r"trunc|\btrun ?t|entry\b|\bentry|\benter(ed)?\b")
TRUNCATION = re.compile(r"trunc|\btrun ?t")

# Counts

_THINGS = "(units|items|parts|pieces|specimens|samples|observations|cases|devices)"
_HOW_MANY = "(number|num|no|n|#|count|qty|quantity)( of)?"
_FAILURES = "(failures|deaths|events|returns|fails)"
COUNT = re.compile(
    r"counts?|qty|quantity|freq(uency)?|anzahl|häufigkeit|number in (state|group)"
    rf"|{_HOW_MANY} ({_THINGS}|{_FAILURES}|failed)|(unit|failure) count"
)
# These count units beside a column that is plainly the time. Elsewhere N may be cycles.
LIKELY_COUNT = re.compile(rf"n|{_THINGS}|{_FAILURES}|failed")
# These often count units, and often do not.
POSSIBLE_COUNT = re.compile(r"number|num|no|nr|#|№|weights?|.* count|.*freq.*")
# This counts something, though perhaps no units: "number of cracks".
HOW_MANY = re.compile(rf"^{_HOW_MANY} \w|\b(counts?|qty|quantity|freq\w*)\b")
FAILURE_COUNT = re.compile(rf"{_FAILURES}|fail")
CUMULATIVE = re.compile(r"\b(cum|running total|to date|so far)")
AT_RISK = re.compile(
    rf"(({_HOW_MANY}|{_THINGS}|total) )*(inspected|tested|examined|exposed|at ?risk"
    r"|on test|in (service|use|(the )?field)|remaining|surviving|entering|shipped"
    r"|shipments|sold|population|sample size)( \w+)?|n risk"
)
SUSPENSIONS = re.compile(
    r"\b(suspen|censored|n censor|run ?outs?|surviv(ors|ed)|removed|withdra)"
)
# These count the units that passed an inspection, and may stay on test.
SURVIVORS = re.compile(r"\bsurviv")

# Labels

ORDINAL = re.compile(r"n|number|num|no|nr|#|№|entry")
# A name for each unit, which no count could be mistaken for.
LABEL = re.compile(
    r"(\w+ )?id|\w+ (no|nr|#|№|number)|i|idx|index|row( ?names?)?|obs|unnamed 0"
    r"|serial|unit|item|specimen|s ?n"
)

# Statuses

STATUS = re.compile(r"\b(status|cens|cen\b|cnsr|zensi|suspen[ds]|uncensored)")
EVENT = re.compile(r"\b(event|fail|dead|death|died|delta|observed|broke|state)")
MODE = re.compile(r"\b(mode|cause|mechanism)\b")
# Text under these may say that a unit did not fail.
OUTCOME = re.compile(EVENT.pattern + r"|\b(outcome|result|remark|comment|note|reason)")
# Under these, F and S are no failure and suspension.
NO_STATUS = re.compile(r"\b(source|quality|qc|grade|sex|gender|scale|direction)\b")
# Under these a 1 means censored; under the others, failed.
CENSORED = re.compile(
    r"\b(cens|cen\b|cnsr|zensi|susp|run ?out|survived|alive|running"
    r"|(not?|non|un) ?(fail|broke|event))"
)
# These make no status, but if a flag names them as one, a 1 means censored.
HEALTHY = re.compile(
    r"((is|still) )?(ok|good|pass(ed)?|working|intact|active|survivor)"
)
# Programs differ on whether a 1 under these means censored or failed.
TWO_WAY = re.compile(r"\b(cens(?!ored)|cen\b|cnsr)")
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
    """A name as lower-case words and numbers: `Cens90_Flag` is `cens 90 flag`."""
    name = unicodedata.normalize("NFC", name)
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W\d_]+|\d+|[#№%]", name.casefold()))
