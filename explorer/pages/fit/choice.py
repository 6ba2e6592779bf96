"""Which columns of a table play which part, and their rows without gaps."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from engine.inference.fitting.data import Data, FitError
from engine.numerics.arrays import Array
from explorer.pages.fit.reading_state import ReadingState
from explorer.pages.fit.sources import Source
from explorer.reading import Doubt, Table
from explorer.reading.choosing import choose_sample
from explorer.reading.observations import checked, observations
from explorer.reading.relating import choose_groups, choose_points

SHOWN_COLUMNS = 10


def _wish(state: ReadingState, among: Container[int], key: str) -> int | None:
    place: int | None = state.value(key)
    return place if place is not None and (place == 0 or place in among) else None


@dataclass(frozen=True)
class Choice:
    """Places from 1, with 0 for none. Only the parts that the tab uses are filled."""

    source: Source
    column: int = 0
    counts: int = 0
    upper: int = 0
    event: int = 0
    exact: int = 0
    """Which of the values in the column `event` marks the exact rows."""
    x: int = 0
    y: int = 0
    errors: int = 0
    group: int = 0
    compared: tuple[int, ...] = ()
    """The columns that are each a group."""
    doubts: tuple[Doubt, ...] = field(default=(), compare=False)

    @classmethod
    def of(cls, source: Source, state: ReadingState) -> "Choice":
        """What the state asks for where the table has it, and otherwise what the table suggests."""
        profiles, wish = source.profiles, partial(_wish, state, source.numeric)
        if state.tab == "line":
            x, y, errors, doubts = choose_points(profiles, wish("x"), wish("y"), wish("errors"))
            return cls(source, x=x, y=y, errors=errors, doubts=source.doubts + doubts)
        if state.tab == "groups":
            by = _wish(state, range(len(profiles) + 1), "group")
            group, column, compared, doubts = choose_groups(profiles, by, wish("column"))
            return cls(source, column, group=group, compared=compared, doubts=source.doubts + doubts)
        return cls.to_fit(source, state)

    @classmethod
    def to_fit(cls, source: Source, state: ReadingState) -> "Choice":
        event = _wish(state, [place for place, marks in source.marks.items() if state.exact <= len(marks)], "event")
        column, counts, upper, doubts = choose_sample(
            source.profiles,
            _wish(state, source.fittable, "column"),
            _wish(state, source.numeric, "counts"),
            _wish(state, source.numeric, "upper"),
            event,
        )
        exact = state.exact if event else 0
        return cls(source, column, counts, upper, event or 0, exact, doubts=source.doubts + doubts)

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

    @property
    def mark(self) -> str:
        return self.source.marks[self.event][self.exact - 1] if self.event else ""

    @property
    def roles(self) -> dict[int, str]:
        """What each column in use is taken as."""
        parts = {
            "lower ends" if self.upper else "values": 0 if self.compared else self.column,
            "upper ends": self.upper,
            "counts": self.counts,
            "event": self.event,
            "x": self.x,
            "y": self.y,
            "errors": self.errors,
            "groups": self.group,
        }
        return dict.fromkeys(self.compared, "a group") | {place: role for role, place in parts.items() if place}

    def shown(self, used: Iterable[int]) -> list[int]:
        """The columns of the preview: those in use, and the first of the others."""
        places = dict.fromkeys([*filter(None, used), *range(1, len(self.source.names) + 1)])
        return sorted(list(places)[:SHOWN_COLUMNS])

    def name(self, place: int) -> str:
        """Short enough for an axis."""
        name = self.source.names[place - 1]
        return name if len(name) <= 40 else name[:39] + "…"

    def values(self, place: int) -> Array:
        return checked(self.table, self.table.columns[place - 1].values)

    def rows(self, *places: int) -> tuple[list[Array], NDArray[np.int64]]:
        """These columns in the rows where all of them have a number, and the lines of those rows."""
        columns = [self.values(place) for place in places if place]
        whole = ~np.isnan(columns).any(axis=0)
        return [each[whole] for each in columns], self.table.lines[whole]

    def data(self) -> Data:
        event = (self.event, self.mark) if self.event else None
        return observations(self.source.opened(), self.column, self.counts, self.upper, event)
