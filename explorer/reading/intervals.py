"""Cells that give a range in place of a value: classes such as 10-20 and [0,5), and censored values such as >1000."""

import math
import re
from typing import NamedTuple

from explorer.reading.cells import Cell, is_number, readings

LONGEST = 60

_END = r"[-+−]?[$€£]?(?:[0-9][0-9.,]*|\.[0-9]+)(?:e[-+]?[0-9]+)?%?"
_OPEN_END = r"[-+−]?(?:inf(?:inity)?|∞)"
_PLAIN_END = r"[-+−]?[0-9.]+(?:e[-+]?[0-9]+)?"
_LOW, _HIGH = f"(?P<low>{_END})", f"(?P<high>{_END})"
# Each form, with whether its ends belong to it. A group `left` or `right` holds a sign that says so instead.
_FORMS = [
    (re.compile(form, re.IGNORECASE), low_included, high_included)
    for form, low_included, high_included in (
        (rf"(?:>|over|above|more than|greater than) ?{_LOW}", False, False),
        (rf"(?:>=|≥|at least) ?{_LOW}", True, False),
        (rf"{_LOW} ?(?:\+|plus|(?:or|and|&) (?:more|over|above|up|greater|older))", True, False),
        (rf"(?:<|under|below|less than|fewer than) ?{_HIGH}", False, False),
        (rf"(?:<=|≤|at most|up to) ?{_HIGH}", False, True),
        (rf"{_HIGH} (?:or|and|&) (?:less|fewer|under|below)", False, True),
        (rf"{_LOW} ?(?:[-–—]|to) ?(?:<|under|less than) ?{_HIGH}", True, False),
        (rf"{_LOW} ?(?:[-–—]|to) ?{_HIGH}(?: [^\W\d]{{1,7}})?", True, True),
        (rf"{_LOW} ?(?P<left><=?|≤) ?[^\W\d]+ ?(?P<right><=?|≤) ?{_HIGH}", False, False),
        (
            rf"(?P<left>[\[\](]) ?(?:{_OPEN_END}|{_LOW}) ?(?:;|, ) ?(?:{_OPEN_END}|{_HIGH}) ?(?P<right>[\[\])])",
            False,
            False,
        ),
        (
            rf"(?P<left>[\[\](])(?:{_OPEN_END}|(?P<low>{_PLAIN_END})),"
            rf"(?:{_OPEN_END}|(?P<high>{_PLAIN_END}))(?P<right>[\[\])])",
            False,
            False,
        ),
    )
]
_ANY = re.compile("|".join(re.sub(r"\?P<\w+>", "?:", form.pattern) for form, _, _ in _FORMS), re.IGNORECASE)

BRACKETED = re.compile(
    rf"(?<![^,\s])[\[\](](?:{_PLAIN_END}|{_OPEN_END}), ?(?:{_PLAIN_END}|{_OPEN_END})[\[\])](?![^,\s])", re.IGNORECASE
)
"""A class that a comma or a space would cut in two."""
WORDY = re.compile(
    rf"^\s*({_END} (?:[-–—]|to) {_END}|{_END} ?[<≤]=? ?[^\W\d]+ ?[<≤]=? ?{_END}|{_END} (?:or|and) [a-z]+"
    rf"|(?:[<>≤≥]=?|over|under|above|below|(?:more|less) than) {_END})(?=\s+[0-9])",
    re.IGNORECASE,
)
"""A class with spaces in it, at the start of a line."""


class Interval(NamedTuple):
    """Each end is read with a decimal point and with a decimal comma."""

    low: tuple[float, float]
    high: tuple[float, float]
    low_included: bool
    high_included: bool


def interval(cell: Cell) -> Interval | None:
    if not isinstance(cell, str) or len(cell) > LONGEST or not _ANY.fullmatch(cell):
        return None
    for form, low_included, high_included in _FORMS:
        if not (match := form.fullmatch(cell)):
            continue
        parts = match.groupdict()
        ends = [parts.get("low"), parts.get("high")]
        # A date such as 2001-03 has a leading zero, or runs backwards.
        if not any(ends) or not all(is_number(end) and not re.match("0[0-9]", end) for end in ends if end):
            return None
        low = readings(ends[0]) if ends[0] else (-math.inf, -math.inf)
        high = readings(ends[1]) if ends[1] else (math.inf, math.inf)
        if not (low[0] < high[0] or low[1] < high[1]):
            return None
        low_included |= bool(ends[0]) and parts.get("left") in ("[", "<=", "≤")
        high_included |= bool(ends[1]) and parts.get("right") in ("]", "<=", "≤")
        return Interval(low, high, low_included, high_included)
    return None


def is_value(cell: Cell) -> bool:
    """A number, or a range of them."""
    return is_number(cell) or interval(cell) is not None
