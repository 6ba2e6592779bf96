"""/sample.csv: the sample of an Explore link, in the order in which it was drawn."""

import asyncio

from tornado.iostream import StreamClosedError

from explorer.components.download import Download
from explorer.pages.explore.state import ExploreState

ROWS_AT_A_TIME = 5_000


class SampleDownload(Download):
    async def get(self) -> None:
        state = ExploreState(self.link)
        if state.notes or not state.samples:
            self.refuse(state.notes or ["samples = 0 leaves nothing to download."])
            return
        draws = await asyncio.to_thread(state.dist.sample, state.samples, state.seed)
        self.attach(f"{state.dist.id}-seed-{state.seed}.csv", "text/csv")
        self.write("x\n")
        try:
            for start in range(0, draws.size, ROWS_AT_A_TIME):
                self.write("".join(f"{x!r}\n" for x in draws[start : start + ROWS_AT_A_TIME].tolist()))
                await self.flush()
                await asyncio.sleep(0)
        except StreamClosedError:
            return
