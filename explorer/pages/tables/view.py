"""What the tables page shows, and its files. It has no plots."""

from explorer.page.links import query_string
from explorer.page.store import derived
from explorer.page.view import File, View
from explorer.pages.tables.catalogue import MENU
from explorer.pages.tables.functions import FUNCTIONS
from explorer.pages.tables.sheet import Sheet
from explorer.pages.tables.state import TablesState


class TablesView(View[TablesState]):
    heading, route, menu = "Tables", "/tables", ("Look up", 120)
    state_type, downloads = TablesState, ("table.csv", "table.tex")

    # For the templates.
    groups, functions = MENU, FUNCTIONS

    @derived
    def sheet(self) -> Sheet:
        return Sheet.of(self.state.recipe)

    @derived
    def lines(self) -> list[list[str]]:
        return self.sheet.lines(self.state.digits, self.state.tails)

    def download(self, name: str) -> File:
        state = self.state
        stem = state.function if state.table == "special" else state.table.replace("family", state.dist.id)
        if name == "table.csv":
            return File(f"{stem}.csv", "text/csv", self.sheet.csv(state.digits))
        return File(f"{stem}.tex", "application/x-tex", self.sheet.latex(state.digits, state.tails))

    @property
    def query(self) -> str:
        return query_string(self.link())

    @property
    def characters(self) -> int:
        """The table's width, for fitting it to a printed page."""
        columns = zip(["ν \\ p", *self.sheet.column_texts], *self.lines, strict=True)
        return sum(max(map(len, column)) + 2 for column in columns)
