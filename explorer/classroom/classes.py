"""The classes that this worker has browsers of. It starts, finds and forgets them, and hears of others' changes."""

import asyncio
import contextlib
import logging
import secrets

from explorer.classroom import ledger
from explorer.classroom.codes import digest, new_code
from explorer.classroom.limits import MOST_CLASSES
from explorer.classroom.pacing import Callers
from explorer.classroom.record import Record
from explorer.classroom.room import Room
from explorer.classroom.stores.base import Away, ClassStore
from explorer.text.parsing import InputError

log = logging.getLogger(__name__)

TIDY_SECONDS = 60
"""An empty room is kept at least this long, since it may be all that is left of a class if Redis restarts."""


class Classes:
    def __init__(self, store: ClassStore) -> None:
        self._store = store
        self.callers = Callers()
        self.rooms: dict[str, Room] = {}
        self._is_away = False
        self._tidying = asyncio.create_task(self._tidy())
        self._watching: asyncio.Task[None] | None = None

    async def start(self, address: str) -> tuple[str, str]:
        """The code, and the lecturer's secret."""
        if not self.callers.at(address).starts.take():
            raise InputError("Too many classes have just been started from here. Please try again in a minute.")
        secret, first = secrets.token_hex(24), Record()
        first.adjust(secret=digest(secret))
        try:
            if await self._store.count() >= MOST_CLASSES:
                raise InputError(f"This server already has {MOST_CLASSES} classes, which is its limit.")
            while not await ledger.found(self._store, code := new_code(), first):
                pass
        except Away as error:
            log.warning("could not start a class: %s", error)
            raise InputError("The server cannot store a class just now. Its log says why.") from None
        return code, secret

    async def find(self, code: str) -> Room | None:
        if code not in self.rooms and (stored := await self._store.read(code, 0)).revision and code not in self.rooms:
            self.rooms[code] = Room(self._store, code, stored)
            # It may have changed during the reading.
            self.rooms[code].ledger.catch_up()
            self._watching = self._watching or asyncio.create_task(self._watch())
        if room := self.rooms.get(code):
            room.touch()
        return room

    async def close(self) -> None:
        for task in filter(None, (self._tidying, self._watching)):
            task.cancel()
            await asyncio.wait([task])
        for room in self.rooms.values():
            room.close()
        with contextlib.suppress(Away):
            await self._store.close()

    def _heard_of(self, code: str | None) -> None:
        if code is None:
            self._is_away = False
            self._doubt()
        elif room := self.rooms.get(code):
            room.ledger.catch_up()

    def _doubt(self) -> None:
        for room in self.rooms.values():
            room.ledger.catch_up(has_doubts=True)

    async def _watch(self) -> None:
        while True:
            try:
                await self._store.watch(self._heard_of)
            except Away as error:
                if not self._is_away:
                    log.warning("the classes wait for their store: %s", error)
                self._is_away = True
                self._doubt()
                await asyncio.sleep(ledger.RETRY_SECONDS)

    async def _tidy(self) -> None:
        while True:
            with contextlib.suppress(Away):
                await self._store.sweep()
            await asyncio.sleep(TIDY_SECONDS)
            for code, room in list(self.rooms.items()):
                if room.empty_seconds > TIDY_SECONDS and not room.ledger.is_away:
                    self.rooms.pop(code).close()
                else:
                    # That notices a class whose day is over.
                    room.ledger.catch_up()
            if self._watching and not self.rooms:
                self._watching.cancel()
                self._watching = None
