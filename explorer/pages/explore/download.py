"""/sample.csv: the sample of an Explore link, in the order in which it was drawn."""

import asyncio

from tornado.iostream import StreamClosedError
from tornado.web import RequestHandler

from explorer.pages.explore.state import ExploreState

ROWS_AT_A_TIME = 5_000


class SampleDownload(RequestHandler):
    async def get(self) -> None:
        state = ExploreState(
            {key: values[-1].decode(errors="replace") for key, values in self.request.arguments.items()}
        )
        if state.notes or not state.samples:
            # A file has no place for a note, so it is not made from defaults that nobody asked for.
            self.set_status(400)
            self.set_header("Content-Type", "text/plain; charset=utf-8")
            self.set_header("X-Content-Type-Options", "nosniff")
            self.write("\n".join(state.notes or ["samples = 0 leaves nothing to download."]))
            return
        draws = await asyncio.to_thread(state.dist.sample, state.samples, state.seed)
        self.set_header("Content-Type", "text/csv; charset=utf-8")
        self.set_header("Content-Disposition", f'attachment; filename="{state.dist.id}-seed-{state.seed}.csv"')
        self.write("x\n")
        try:
            for start in range(0, draws.size, ROWS_AT_A_TIME):
                self.write("".join(f"{x!r}\n" for x in draws[start : start + ROWS_AT_A_TIME].tolist()))
                await self.flush()
                await asyncio.sleep(0)
        except StreamClosedError:
            return
