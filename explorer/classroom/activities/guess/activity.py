"""A round of guesses. Its setup holds the truth, so no student may be sent it."""

import math
from collections.abc import Mapping
from typing import Any

from engine.parameters import number_text
from explorer.classroom.activities.guess.view import GuessBoard, guess_text
from explorer.classroom.activity import Activity, Answer, Setup
from explorer.page.headline import LARGEST, headline_of
from explorer.page.view import File, View
from explorer.text.parsing import InputError, read_number


class Guess(Activity):
    name, title, board, hides_result = "guess", "Guess", GuessBoard, True

    def prepare(self, view: View[Any], options: Mapping[str, str]) -> Setup:
        found = headline_of(view)
        low, high = (end if abs(end) < LARGEST else None for end in (found.low, found.high))
        return {"question": found.question, "truth": found.value, "text": found.text, "low": low, "high": high}

    def wanted(self, setup: Setup) -> str:
        low, high = (None if end is None else number_text(end) for end in (setup["low"], setup["high"]))
        if low and high:
            return f"a number from {low} to {high}"
        return f"a number of at least {low}" if low else f"a number of at most {high}" if high else "a number"

    def is_share(self, setup: Setup) -> bool:
        return (setup["low"], setup["high"]) == (0, 1)

    def read(self, setup: Setup, given: Mapping[str, str], seed: int) -> Answer:
        text, wanted = given.get("guess", "").strip(), self.wanted(setup)
        if not text:
            raise InputError(f"Type your guess first: {wanted}.")
        try:
            guess = read_number("guess", text, wanted)
        except InputError as error:
            raise InputError(f"{str(error).removeprefix('guess = ')}.") from None
        low = -math.inf if setup["low"] is None else setup["low"]
        high = math.inf if setup["high"] is None else setup["high"]
        if not low <= guess <= high:
            is_percentage = self.is_share(setup) and 1 < guess <= 100
            advice = f" For {guess:g} per cent, write {guess / 100:g} or {guess:g}%." if is_percentage else ""
            raise InputError(f"Your guess must be {wanted}.{advice}")
        if abs(guess) > LARGEST:
            raise InputError(f"Your guess must lie between -{number_text(LARGEST)} and {number_text(LARGEST)}.")
        return (guess,)

    def label(self, setup: Setup, answer: Answer) -> str:
        return guess_text(answer[0])

    def table(self, setup: Setup, answers: tuple[Answer, ...]) -> File:
        return File("guesses.csv", "text/csv", "guess\n" + "".join(f"{number_text(each[0])}\n" for each in answers))

    def fit_link(self, setup: Setup) -> dict[str, str]:
        return {"data": "own", "dist": "normal", "decimal": "point", "column": "1", "counts": "0"}


ACTIVITY = Guess()
