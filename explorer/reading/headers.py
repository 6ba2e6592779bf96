"""What a header hints at. A hint counts only together with the shape of the column below it."""

import re
from enum import Enum


class Hint(Enum):
    """Each with the words that give it, in a name that has been put in lower case and cut into words."""

    INDEX = (
        r"^(#|no|nr|num|n°|№|i|idx|row ?(names?|num\w*)?|unnamed \d+)$|\b(ids?|index|serial|code|zip)\b|. (no|nr|#)$"
    )
    UNIT = (
        r"^(trial|run|obs|observation|sample|subject|patient|participant|student|case|item|unit|specimen|rep|replicate"
        r"|measurement|reading|record|point|plot|block|pair|event|shot|scan|seq\w*)( number| num)?$"
    )
    """What each row is one of."""
    CLOCK = (
        r"^(t|time\w*|zeit|temps|tiempo|elapsed|date\w*|datum|epoch|millis|sec|second|min|minute|hour|day|week|month"
        r"|quarter|period|interval|channel|ch)\b|(time|timestamp|\bdate)( \(.*)?$"
    )
    YEAR = r"\b(year|yr|jahr|année|año)\b"
    DURATION = r"time|^t\b|\b(surv\w*|life\w*|duration|follow\w*|(second|minute|hour|day|week|month|year|cycle)s|age)\b"
    FREQUENCY = r"^(f|fi|f [ix])$|\b(freq|frequency|frequencies|häufigkeit|fréquence|effectifs?|frecuencia|tally)\b"
    COUNT = r"^(n|ni|obs)$|^(number|no of|num|n of)\b|\b(counts?|observed|occurrences|anzahl)\b"
    DERIVED = r"\b(cum\w*|cf|rel|relative|expected|fitted|percent\w*|pct|proportion|share|prob\w*|density|\w?hz)\b|%"
    """Not a plain count, whatever else the name says."""
    ERROR = r"σ|±|^[dδ] ?[xyv]$|^δ|\b(sigma|err|errors?|uncertainty|unc|se|sem|sd|std|stdev|stderr)\b"
    GROUP = r"\b(group|grp|experiment|expt|treatment|trt|condition|batch|class|sex|gender|species|type|factor)\b"
    STATUS = (
        r"cens|\b(\w*status|\w*stat|state|events?|delta|dead|death|died|fail\w*|observed|outcome|susp\w*|relapse\w*)\b"
    )
    LOWER = r"\b(low\w*|lo|left|from|min\w*|start|begin)\b|^l$"
    UPPER = r"\b(up\w*|high\w*|hi|right|to|max\w*|end|stop)\b|^[ru]$"
    X = r"^x( \(.*)?$"
    Y = r"^y( \(.*)?$|^response$"


def hints(name: str) -> frozenset[Hint]:
    """The words of nMales, peak_va and Sepal.Length are told apart."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)
    words = " ".join(re.sub(r"[_.:/\-]|(?=[(\[])", " ", spaced).lower().split())
    found = {each for each in Hint if re.search(each.value, words)}
    if re.fullmatch(r"d[A-Z]", name):
        found.add(Hint.ERROR)
    if Hint.DERIVED in found:
        found -= {Hint.FREQUENCY, Hint.COUNT}
    return frozenset(found)
