"""Counts the visitors, so that a full server turns newcomers away and goes on serving the others."""

import math
from collections import Counter
from typing import Protocol

MOST_VISITORS = 300
PAGES_A_SEAT = 4
"""A browser takes one seat for this many pages. So a visitor can always follow a link, and tabs are not free."""


class Seated(Protocol):
    """A page that is computed for one visitor."""

    @property
    def destroyed(self) -> bool: ...


class Seats:
    def __init__(self, count: int, most_pages: int) -> None:
        self._count, self._most_pages = count, most_pages
        self._visitors: dict[Seated, str] = {}
        self.class_sockets = 0
        """They take no seat, but a file each, as a page does."""

    def has_room_for(self, visitor: str) -> bool:
        """For one more page. A page that never connects holds its place until Bokeh discards it."""
        self._visitors = {page: each for page, each in self._visitors.items() if not page.destroyed}
        pages = Counter([*self._visitors.values(), visitor])
        seats = sum(math.ceil(count / PAGES_A_SEAT) for count in pages.values())
        return seats <= self._count and pages.total() + self.class_sockets <= self._most_pages

    def has_room_for_class_socket(self) -> bool:
        """The last twentieth is kept, so that the lecturer can still go from page to page."""
        return sum(not page.destroyed for page in self._visitors) + self.class_sockets < 0.95 * self._most_pages

    def take(self, page: Seated, visitor: str) -> None:
        self._visitors[page] = visitor

    def leave(self, page: Seated) -> None:
        self._visitors.pop(page, None)
