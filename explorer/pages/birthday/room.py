"""The simulated rooms, and the last one as a calendar."""

import calendar
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

from engine.experiments.birthday import Year, first_matches
from engine.numerics.arrays import Array

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
CALENDAR_YEARS = {365: 2001, 366: 2000}
"""A year of each length, for its months."""

MOST_CELLS = 500


@dataclass(frozen=True)
class Rooms:
    first_matches: Array
    last: tuple[int, ...]
    """The birthdays in the last room, in order of arrival."""


@lru_cache(maxsize=32)
def fill(year: Year, count: int, people: int, seed: int) -> Rooms:
    """Kept, since the same rooms serve for any smaller number of people."""
    rooms = year.rooms(count, people, seed)
    return Rooms(first_matches(rooms), tuple(rooms[-1].tolist()))


def _months(days: int) -> list[tuple[str, int]]:
    year = CALENDAR_YEARS.get(days)
    return [(name, calendar.monthrange(year, number)[1]) for number, name in enumerate(MONTHS, 1)] if year else []


def day_name(day: int, days: int) -> str:
    for month, length in _months(days):
        if day < length:
            return f"{day + 1} {month}"
        day -= length
    return f"day {day + 1}"


def grid(birthdays: tuple[int, ...], days: int) -> list[tuple[str, list[int]]]:
    """The people on each day: by month for a year, in one nameless run for other lengths, and none for long ones."""
    counts, start, rows = Counter(birthdays), 0, []
    for name, length in _months(days) or [("", days)] * (days <= MOST_CELLS):
        rows.append((name, [counts[day] for day in range(start, start + length)]))
        start += length
    return rows


def matches(birthdays: tuple[int, ...], days: int) -> list[str]:
    shared = sorted((day, count) for day, count in Counter(birthdays).items() if count > 1)
    return [day_name(day, days) + (f" ({count})" if count > 2 else "") for day, count in shared]
