"""Counts the visitors, so that a full server turns newcomers away and goes on serving the others."""

import math
from collections import Counter
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bokeh.server.session import ServerSession

MOST_VISITORS = 300
PAGES_A_SEAT = 4
"""A browser takes one seat for this many pages. So a visitor can always follow a link, and tabs are not free."""


class Seats:
    def __init__(self, count: int, most_pages: int) -> None:
        self._count, self._most_pages = count, most_pages
        self._visitors: dict[ServerSession, str] = {}

    def has_room_for(self, visitor: str) -> bool:
        """For one more page. A page that never connects holds its place until Bokeh discards it."""
        self._visitors = {page: each for page, each in self._visitors.items() if not page.destroyed}
        pages = Counter([*self._visitors.values(), visitor])
        seats = sum(math.ceil(count / PAGES_A_SEAT) for count in pages.values())
        return seats <= self._count and pages.total() <= self._most_pages

    def take(self, page: "ServerSession", visitor: str) -> None:
        self._visitors[page] = visitor

    def leave(self, page: "ServerSession") -> None:
        self._visitors.pop(page, None)
