"""A file made from a link."""

import asyncio
from collections.abc import Callable
from typing import TypeVar

from explorer.components.page import link_of
from explorer.serving.plain import PlainHandler
from explorer.serving.workers import Workers

T = TypeVar("T")


class Download(PlainHandler):
    def initialize(self, workers: Workers) -> None:
        self._workers = workers

    async def computed(self, job: Callable[[], T]) -> T:
        result: T = await asyncio.wrap_future(self._workers.submit(job))
        return result

    @property
    def link(self) -> dict[str, str]:
        return link_of(self.request.arguments)

    def refuse(self, reasons: list[str]) -> None:
        """A file has no place for a note, so none is made from defaults that nobody asked for."""
        self.set_status(400)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.set_header("X-Content-Type-Options", "nosniff")
        self.write("\n".join(reason.removesuffix(" The default is shown instead.") for reason in reasons))

    def attach(self, name: str, media_type: str) -> None:
        self.set_header("Content-Type", f"{media_type}; charset=utf-8")
        self.set_header("Content-Disposition", f'attachment; filename="{name}"')
