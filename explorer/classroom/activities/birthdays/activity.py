"""A student gives the day and the month of their birthday."""

from collections.abc import Mapping
from typing import Any

from explorer.classroom.activities.answers import chosen, csv_file
from explorer.classroom.activities.birthdays.dates import DAYS, MONTHS, NAMES, place_of
from explorer.classroom.activities.birthdays.view import BirthdaysBoard
from explorer.classroom.activity import Activity, Answer, Setup
from explorer.page.view import File, View
from explorer.pages.birthday.room import day_name
from explorer.text.parsing import InputError


class Birthdays(Activity):
    name, title, board = "birthdays", "Birthdays", BirthdaysBoard

    # For the templates.
    months = NAMES

    def prepare(self, view: View[Any], options: Mapping[str, str]) -> Setup:
        return {}

    def read(self, setup: Setup, given: Mapping[str, str], seed: int) -> Answer:
        day = chosen(given, "day", 31, "Choose the day of your birthday, from 1 to 31.")
        month = chosen(given, "month", 12, "Choose the month of your birthday, from January to December.")
        name = NAMES[month - 1]
        if day > MONTHS[name]:
            raise InputError(f"There is no {day} {name}: its last day is the {MONTHS[name]}th.")
        return float(day), float(month)

    def label(self, setup: Setup, answer: Answer) -> str:
        return day_name(place_of(answer), DAYS)

    def table(self, setup: Setup, answers: tuple[Answer, ...]) -> File:
        rows = ((place_of(each) + 1, self.label(setup, each)) for each in answers)
        return csv_file(self.name, ("place in the calendar", "birthday"), rows)

    def fit_link(self, setup: Setup) -> dict[str, str]:
        return {"data": "own", "column": "1", "counts": "0", "dist": "discrete_uniform", "hold": f"low:1,high:{DAYS}"}


ACTIVITY = Birthdays()
