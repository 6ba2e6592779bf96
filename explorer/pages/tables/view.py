"""The tables page. It has no plots."""

from collections.abc import Mapping

from explorer.components.background import Background, Runner
from explorer.components.page import Page, query_string
from explorer.pages.tables.catalogue import KINDS
from explorer.pages.tables.sheet import Recipe, Sheet
from explorer.pages.tables.state import TablesState
from explorer.text import families

QUICK_SEARCHES = 250
"""A classical table with up to this many calls on the engine is computed within a frame, and any other in the
background."""


def _write(job: tuple[Recipe, int]) -> tuple[Sheet, list[list[str]]]:
    sheet = Sheet.of(job[0])
    return sheet, sheet.lines(job[1])


class TablesPage(Page[TablesState]):
    name, heading = "tables", "Tables"
    sheet: Sheet | None
    lines: list[list[str]]
    kinds, groups = KINDS, families.by_group()

    def __init__(self, link: Mapping[str, str], run: Runner) -> None:
        self.state = TablesState(link)
        self._sheets = Background(_write, run)
        self.plots = {}

    def refresh(self, live: bool) -> None:
        recipe = self.state.recipe
        calls = len(recipe.rows) * (len(recipe.columns) if recipe.table in ("f", "sign_test") else 1)
        quick = recipe.table != "family" and calls <= QUICK_SEARCHES
        self.current = self._sheets.result((recipe, self.state.digits), quick) is not None
        # While the next one is computed, the last table stays up, under its own caption.
        self.sheet, self.lines = self._sheets.value or (None, [])

    @property
    def query(self) -> str:
        return query_string(self.link())

    @property
    def characters(self) -> int:
        """The table's width, for fitting it to a printed page."""
        columns = zip(["ν \\ p", *self.sheet.column_texts], *self.lines, strict=True) if self.sheet else ()
        return sum(max(map(len, column)) + 2 for column in columns)
