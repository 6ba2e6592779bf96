"""The first request on a class's socket, which decides whose it is."""

import asyncio
import hmac
from collections.abc import Callable

from explorer.classroom.classes import Classes
from explorer.classroom.codes import digest, read_code, tidied
from explorer.classroom.lecturer import Lecturer
from explorer.classroom.ledger import RETRY_SECONDS
from explorer.classroom.role import Line, Request
from explorer.classroom.room import Room
from explorer.classroom.stores.base import Away
from explorer.classroom.student import Student
from explorer.text.parsing import InputError

SHORTEST_TOKEN = 16


class Unknown(InputError):
    """There is no such class, or none for this browser."""


class Entrance:
    def __init__(self, classes: Classes, line: Line, address: str) -> None:
        self._classes, self._line, self._address = classes, line, address

    async def start(self) -> dict[str, str]:
        code, secret = await self._classes.start(self._address)
        return {"code": code, "secret": secret}

    async def lead(self, request: Request) -> Lecturer:
        proof = digest(str(request["secret"]))

        def is_own(room: Room) -> bool:
            return hmac.compare_digest(room.record.settings.secret, proof)

        while not (room := await self._room(read_code(str(request["code"])), is_own)):
            await self._wait()
        if not (is_own(room) or room.record.has_ended):
            raise Unknown("This browser did not start that class.")
        return Lecturer(self._line, room)

    def student(self, request: Request) -> Student:
        if len(str(request["token"])) < SHORTEST_TOKEN:
            raise ValueError("the token is too short")
        # A code that cannot be one is refused by `join`, whose reply the browser waits for.
        return Student(self._line, digest(tidied(str(request["code"])), str(request["token"])))

    async def join(self, student: Student, request: Request) -> None:
        code = read_code(str(request["code"]))
        while True:
            if room := await self._room(code, lambda room: student.member in room.record.members):
                try:
                    return await student.enter(room)
                except Away:
                    pass
            await self._wait()

    async def _room(self, code: str, is_known_in: Callable[[Room], bool]) -> Room | None:
        """None while the store is away. Who is known in a room that is open here does not stand in line."""
        if (room := self._classes.rooms.get(code)) and is_known_in(room):
            return room

        async def look_up() -> Room | Away | None:
            try:
                return await self._classes.find(code)
            except Away as error:
                return error

        found = await self._classes.callers.at(self._address).try_code(look_up)
        if found is None:
            raise Unknown(f"There is no class with the code {code}. Please check it.")
        return found if isinstance(found, Room) else None

    async def _wait(self) -> None:
        self._line.send({"is_waiting": True})
        await asyncio.sleep(2 * RETRY_SECONDS)
