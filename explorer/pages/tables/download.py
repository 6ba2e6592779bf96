"""/table.csv and /table.tex: the table of a link."""

import asyncio

from explorer.components.download import Download
from explorer.pages.tables.sheet import Sheet
from explorer.pages.tables.state import TablesState


class TableDownload(Download):
    async def get(self, extension: str) -> None:
        state = TablesState(self.link)
        if state.notes:
            self.refuse(state.notes)
            return
        write = Sheet.csv if extension == "csv" else Sheet.latex
        text = await asyncio.to_thread(lambda: write(Sheet.of(state.recipe), state.digits))
        name = state.dist.id if state.table == "family" else state.table
        self.attach(f"{name}.{extension}", "text/csv" if extension == "csv" else "application/x-tex")
        self.write(text)
