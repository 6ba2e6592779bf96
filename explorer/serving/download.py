"""A file made from a page's link, such as /sample.csv."""

import asyncio
from functools import partial
from typing import Any

from tornado.iostream import StreamClosedError

from explorer.page import workers
from explorer.page.frames import file_for
from explorer.page.links import link_of
from explorer.page.view import View
from explorer.serving.plain import PlainHandler

BYTES_AT_A_TIME = 2**14
"""The other visitors get their turn after each such piece has been compressed."""


class Download(PlainHandler):
    def initialize(self, view: type[View[Any]], name: str) -> None:
        self._view, self._name = view, name

    async def get(self) -> None:
        job = workers.submit(partial(file_for, self._view, link_of(self.request.arguments), self._name))
        self.on_connection_close = job.cancel  # type: ignore[method-assign, assignment]
        try:
            file = await asyncio.wrap_future(job)
        except asyncio.CancelledError:
            return
        self.set_header("X-Content-Type-Options", "nosniff")
        if isinstance(file, str):
            self.set_status(400)
            self.set_header("Content-Type", "text/plain; charset=utf-8")
            self.write(file)
            return
        self.set_header("Content-Type", f"{file.media_type}; charset=utf-8")
        self.set_header("Content-Disposition", f'attachment; filename="{file.name}"')
        try:
            for start in range(0, len(file.text), BYTES_AT_A_TIME):
                self.write(file.text[start : start + BYTES_AT_A_TIME])
                await self.flush()
                await asyncio.sleep(0)
        except StreamClosedError:
            return
