"""The class's birthdays as a calendar, beside what chance would give."""

from collections import Counter

from engine.experiments.birthday import LeapYear, Year, matching_pairs
from explorer.classroom.activities.birthdays.dates import DAYS, LEAP_DAY, place_of
from explorer.classroom.activity import Board
from explorer.page.store import derived
from explorer.pages.birthday import room
from explorer.text import formatting

MOST_NAMED = 6


class BirthdaysBoard(Board):
    heading = "Birthdays"

    @derived
    def birthdays(self) -> tuple[int, ...]:
        return tuple(map(place_of, self.tally.answers))

    @property
    def grid(self) -> list[tuple[str, list[int]]]:
        return room.grid(self.birthdays, DAYS)

    @property
    def has_leap_day(self) -> bool:
        return LEAP_DAY in self.birthdays

    @property
    def year(self) -> Year | LeapYear:
        """That of the Birthdays page, unless someone's birthday is not in it."""
        return LeapYear() if self.has_leap_day else Year(365)

    @derived
    def shared(self) -> list[tuple[int, int]]:
        """The days with their people, the fullest first."""
        return [(day, count) for day, count in Counter(sorted(self.birthdays)).most_common() if count > 1]

    @property
    def named(self) -> list[tuple[str, int]]:
        return [(room.day_name(day, DAYS), count) for day, count in self.shared[:MOST_NAMED]]

    @property
    def chance(self) -> str:
        chance = self.year.shared(len(self.birthdays))
        is_all_but_certain = chance.log_complement < -14
        return formatting.probability(chance, 2 if is_all_but_certain else formatting.DIGITS)

    @property
    def pairs(self) -> int:
        return matching_pairs(self.birthdays)

    @property
    def expected_pairs(self) -> str:
        expected = self.year.expected_pairs(len(self.birthdays))
        return f"{expected:,.0f}" if expected >= 100 else formatting.number(expected, 3)
