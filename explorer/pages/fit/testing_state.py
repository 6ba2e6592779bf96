"""The keys of a fit link for least squares and for the tests between groups, and those tabs' analyses."""

from collections.abc import Callable
from functools import partial
from types import MappingProxyType
from typing import Any

from engine import Domain
from engine.inference.checks import SPREAD, VALUE
from engine.inference.results import ALTERNATIVES
from engine.parameters import number_text
from explorer.page.fields import Field, Number, choice, numbers, whole_number, within, words
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.counts import Counts
from explorer.pages.fit.groups import Groups
from explorer.pages.fit.line import Line
from explorer.pages.fit.reading_state import MOST_GROUPS, ReadingParameters, ReadingState
from explorer.pages.fit.result import Result
from explorer.pages.fit.sources import OWN
from explorer.pages.fit.typed_counts import read_counts
from explorer.pages.fit.verdicts import Question
from explorer.reading import ReadError
from explorer.text.parsing import read_in, refusal

TESTS = {
    "independent": "Independent groups",
    "paired": "Paired values",
    "one_sample": "One sample",
    "counts": "A table of counts",
}
LEVEL = Domain(0.5, 0.999999)
EXAMPLE = "1 9; 11 3"
"""None of the classics is a table of counts."""


def _optional(domain: Domain, doc: str) -> Field[Any]:
    """A number, or None for an empty box."""

    def read(name: str, text: str) -> float | None:
        return read_in(name, text, domain) if text.strip() else None

    return Number(None, read, number_text, bounds=(domain.low, domain.high), doc=doc)


def _column(doc: str) -> Field[Any]:
    return within(None, Domain(0, 10**6, integer=True), f"{doc} Counted from 1. With None the page chooses.")


def _read_cells(name: str, text: str) -> str:
    try:
        if text.strip():
            read_counts(text)
    except ReadError as error:
        raise refusal(name, text, f"is not allowed: {error}") from None
    return text.strip()


class TestingParameters(ReadingParameters):
    degree = whole_number(1, 0, 10, "The degree of the polynomial.")
    omit = numbers((), Domain(1, MOST_GROUPS, integer=True), MOST_GROUPS, "The groups that are left out, from 1.")
    slope = within(0, VALUE, "The slope under the null hypothesis; of a curve, its last coefficient.")
    at = _optional(VALUE, "The x at which y is predicted.")

    test = choice("independent", tuple(TESTS), "What the groups are, which decides their tests.")
    mu = within(0, VALUE, "The mean, or the difference of the means, under the null hypothesis.")
    sigma = _optional(SPREAD, "A standard deviation to test one sample against.")
    pair = _column("The column that names the pairs, or 0 to pair the rows in order.")
    alternative = choice("two_sided", ALTERNATIVES, "Whether the tests are two-sided, or look one way.")
    level = within(0.95, LEVEL, "The confidence level of the intervals.")

    cells = words(_read_cells, 'A typed table of counts, such as "1 9; 11 3". It is used in place of the data.')
    down = _column("The column that labels the rows of a table of counts, or 0 for none.")
    across = _column("The column that labels its columns, or 0 if they are the columns of numbers.")
    times = _column("The column that says how often a pair of labels occurred, or 0 for once.")


class TestingState(TestingParameters, ReadingState):
    labels = MappingProxyType(
        {
            "degree": "Degree",
            "slope": "Null slope",
            "at": "Predict at x",
            "mu": "Null value",
            "sigma": "Null sd",
            "level": "Level",
            "cells": "Typed counts",
        }
    )
    tests = MappingProxyType(TESTS)

    @property
    def is_counting(self) -> bool:
        return self.tab == "groups" and self.test == "counts"

    @property
    def typed_counts(self) -> str:
        """Empty if the counts come from the visitor's data."""
        return self.cells or ("" if self.data == OWN else EXAMPLE)

    def assign(self, key: str, text: str) -> None:
        before = self.test
        super().assign(key, text)
        if key == "group":
            self.omit = ()
        elif key == "test" and (before == "one_sample") != (self.test == "one_sample"):
            # A null mean makes no sense as a null difference.
            self.mu = 0
        elif key in ("down", "across"):
            self.times = None

    def forget_columns(self) -> None:
        super().forget_columns()
        self.set_all({"omit": (), "cells": ""} | dict.fromkeys(("at", "pair", "down", "across", "times")))

    def actions(self) -> dict[str, Callable[[str], None]]:
        return super().actions() | {"omit": self._toggle_group, "test": partial(self.enter, "test")}

    def _toggle_group(self, place: str) -> None:
        self.enter("omit", " ".join(sorted({*map(str, self.omit)} ^ {place})))

    def testing_analysis(self, choice: Choice) -> Callable[[], Result]:
        if self.tab == "line":
            return Line(choice, self.degree, Question(self.slope, self.alternative, self.level), self.at)
        if self.test == "counts":
            return Counts(self.typed_counts or choice, (self.down, self.across, self.times), self.alternative)
        question = Question(self.mu, self.alternative, self.level)
        return Groups(choice, self.omit, self.test, question, self.pair, self.sigma)
