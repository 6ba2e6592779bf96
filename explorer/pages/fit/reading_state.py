"""The keys of a fit link that say which data are meant, how they are read, and which columns play which part."""

from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import parse_qsl

import param

from engine import Domain
from explorer.page.fields import Field, choice, whole_number, within
from explorer.page.state import State
from explorer.pages.fit.sources import CLASSICS, OWN
from explorer.reading import DECIMALS, ENCODINGS, MOST_SKIPPED, SEPARATORS
from explorer.reading.profiles import MOST_GROUPS as MOST_GROUPS
from explorer.reading.profiles import MOST_LEVELS

TABS = {"likelihood": "Fit a family", "rank": "Rank the families", "line": "Least squares", "groups": "Compare groups"}
EXAMPLES = {"line": "michelson_means", "groups": "michelson"}
"""For the tabs on which a table of counts makes no sense."""

COLUMN_KEYS = ("column", "counts", "upper", "event", "x", "y", "errors", "group")
MOST_SWITCHED = 4


def place(least: int, doc: str) -> Field[Any]:
    """Of a column or a sheet. Where `least` is 0, that means none."""
    return within(None, Domain(least, 10**6, integer=True), f"{doc} Counted from 1. With None the page chooses.")


class ReadingParameters(param.Parameterized):
    data = choice("horse_kicks", (*CLASSICS, OWN), "A classic data set, or `own` for what is pasted or opened.")
    tab = choice("likelihood", tuple(TABS), "The analysis: a fit, a ranking, least squares, or tests between groups.")
    separator = choice("auto", SEPARATORS, "What stands between the columns of a file.")
    decimal = choice("auto", DECIMALS, "The decimal mark of a file.")
    sheet = place(1, "The sheet of a workbook.")

    encoding = choice("auto", tuple(ENCODINGS), "The encoding of a text file.")
    skip: Field[Any] = within(
        None, Domain(0, MOST_SKIPPED, integer=True), "The lines to pass over. With None a preamble is looked for."
    )

    column = place(1, "The column of values.")
    counts = place(0, "The column that says how often each value occurred, or 0 for none.")
    upper = place(0, "The column of the upper ends of intervals that begin at the values, or 0 for none.")
    event = place(0, "The column that tells exact rows from right-censored ones, or 0 for none.")
    exact = whole_number(1, 1, MOST_LEVELS, "Which of that column's values, in order and from 1, marks the exact rows.")

    x = place(1, "The column of x, for least squares.")
    y = place(1, "The column of y.")
    errors = place(0, "The column of the errors of y, or 0 for none.")
    group = place(0, "The column to group by, or 0 to make each column a group.")


class ReadingState(ReadingParameters, State):
    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        if "data" not in loaded:
            self.data = EXAMPLES.get(self.tab, self.data)

    def assign(self, key: str, text: str) -> None:
        if key == "skip" and not text.strip():
            self.skip = None
        else:
            super().assign(key, text)
        if key == "tab" and self.tab in EXAMPLES and self.data != OWN:
            self.assign("data", EXAMPLES[self.tab])
        elif key == "tab" and self.data == EXAMPLES["line"]:
            self.assign("data", EXAMPLES["groups"])
        if key in ("data", "sheet", "separator", "skip"):
            self.forget_columns()

    def forget_columns(self) -> None:
        self.set_all(dict.fromkeys(COLUMN_KEYS))
        self.exact = 1

    def actions(self) -> dict[str, Callable[[str], None]]:
        """The buttons that only change the state, by the name in their `data-act`."""
        return {"switch": self._switch}

    def _switch(self, settings: str) -> None:
        """Several keys at once, written as in a link."""
        for key, text in parse_qsl(settings)[:MOST_SWITCHED]:
            self.enter(key, text)
