"""/table.csv and /table.tex: the table of a link."""

from functools import partial

from explorer.pages.tables.sheet import Recipe, Sheet
from explorer.pages.tables.state import TablesState
from explorer.serving.download import Download


def _written(recipe: Recipe, digits: int, extension: str) -> str:
    sheet = Sheet.of(recipe)
    return sheet.csv(digits) if extension == "csv" else sheet.latex(digits)


class TableDownload(Download):
    async def get(self, extension: str) -> None:
        state = TablesState(self.link)
        if state.notes:
            self.refuse(state.notes)
            return
        text = await self.computed(partial(_written, state.recipe, state.digits, extension))
        name = state.dist.id if state.table == "family" else state.table
        self.attach(f"{name}.{extension}", "text/csv" if extension == "csv" else "application/x-tex")
        self.write(text)
