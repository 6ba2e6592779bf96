"""/sample.csv: the sample of an Explore link, in the order in which it was drawn."""

import asyncio
from functools import partial

from tornado.iostream import StreamClosedError

from explorer.pages.explore.state import ExploreState
from explorer.serving.download import Download

ROWS_AT_A_TIME = 500
"""The other visitors get their turn after each such piece."""


class SampleDownload(Download):
    async def get(self) -> None:
        state = ExploreState(self.link)
        if state.notes or not state.samples:
            self.refuse(state.notes or ["samples = 0 leaves nothing to download."])
            return
        draws = await self.computed(partial(state.dist.sample, state.samples, state.seed))
        self.attach(f"{state.dist.id}-seed-{state.seed}.csv", "text/csv")
        self.write("x\n")
        try:
            for start in range(0, draws.size, ROWS_AT_A_TIME):
                self.write("".join(f"{x!r}\n" for x in draws[start : start + ROWS_AT_A_TIME].tolist()))
                await self.flush()
                await asyncio.sleep(0)
        except StreamClosedError:
            return
