"""An answer is a day and a month. The calendar has 366 days, counted from 0."""

from itertools import accumulate

from explorer.classroom.activity import Answer

DAYS = 366
MONTHS = {
    "January": 31,
    "February": 29,
    "March": 31,
    "April": 30,
    "May": 31,
    "June": 30,
    "July": 31,
    "August": 31,
    "September": 30,
    "October": 31,
    "November": 30,
    "December": 31,
}
NAMES = tuple(MONTHS)
_STARTS = (0, *accumulate(MONTHS.values()))


def place_of(answer: Answer) -> int:
    day, month = answer
    return _STARTS[int(month) - 1] + int(day) - 1


LEAP_DAY = place_of((29, 2))
