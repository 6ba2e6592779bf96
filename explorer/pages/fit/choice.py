"""Which columns of a table play which part, and their rows without gaps."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.inference.fitting.data import Data, FitError
from engine.numerics.arrays import Array
from explorer.pages.fit.reading_state import ReadingState
from explorer.pages.fit.sources import Source
from explorer.reading import Table
from explorer.text.fitting import observations, without_gaps

LARGEST_VALUE = 1e100
"""Squares and sums of larger ones overflow."""

_ERRORS = re.compile(r"σ|±|^[dδ].$|\b(sigma|err|errors?|uncertainty|se|sd)\b")
_GROUPS = re.compile(r"\b(group|experiment|treatment|batch|class|sex)\b")
_X, _Y = re.compile(r"^x$"), re.compile(r"^y$")


@dataclass(frozen=True)
class Choice:
    """Places from 1, with 0 for none."""

    source: Source
    column: int
    counts: int
    x: int
    y: int
    errors: int
    group: int

    @classmethod
    def of(cls, source: Source, state: ReadingState) -> "Choice":
        """What the state asks for where the table has it, and otherwise what the headers suggest."""
        places = range(1, len(source.names) + 1)
        numeric = [place for place in places if place in source.numeric]
        text = [place for place in places if place not in source.numeric]

        def named(pattern: re.Pattern[str], among: list[int]) -> int:
            names = {place: source.names[place - 1].lower().replace("_", " ") for place in among}
            return next((place for place, name in names.items() if pattern.search(name)), 0)

        def pick(key: str, default: int, among: list[int] = numeric) -> int:
            return int(state.value(key)) if state.value(key) in (0, *among) else default

        group = pick("group", named(_GROUPS, [*places]) or (text[0] if text and len(numeric) == 1 else 0), [*places])
        values, counts = source.suggested
        others = [place for place in numeric if place != group]
        column = pick("column", others[0] if values + 1 == group and others else values + 1)
        measured = [place for place in numeric if not named(_ERRORS, [place])] or numeric
        x = pick("x", named(_X, measured) or measured[0])
        y = pick("y", named(_Y, measured) or next((place for place in measured if place != x), x))
        return cls(
            source,
            column,
            pick("counts", 0 if counts is None or counts + 1 == column else counts + 1),
            x,
            y,
            pick("errors", named(_ERRORS, [place for place in numeric if place > y])),
            group,
        )

    @cached_property
    def table(self) -> Table:
        """For jobs only: a large one takes longer to open than a frame may."""
        return self.source.opened()

    def looks_counted(self) -> bool:
        try:
            return self.data().looks_counted
        except FitError:
            return False

    @property
    def runs_across(self) -> bool:
        """Whether the table seems to have been laid out in rows."""
        return self.source.rows <= 3 < len(self.source.names) - 1

    def name(self, place: int) -> str:
        """Short enough for an axis."""
        name = self.source.names[place - 1]
        return name if len(name) <= 40 else name[:39] + "…"

    def values(self, place: int) -> Array:
        values = self.table.columns[place - 1].values
        if (large := np.abs(values) > LARGEST_VALUE).any():
            raise FitError(
                f"line {self.table.lines[large][0]} has {values[large][0]:g}, and values must be below 1e100"
            )
        return values

    def rows(self, *places: int) -> tuple[list[Array], NDArray[np.int64]]:
        """These columns in the rows where all of them have a number, and the lines of those rows."""
        columns, whole = without_gaps([self.values(place) for place in places if place])
        return columns, self.table.lines[whole]

    def sample(self) -> list[Array]:
        """The column of values, and that of their counts if there is one."""
        return [self.values(place) for place in (self.column, self.counts) if place]

    def data(self) -> Data:
        return observations(self.sample())
