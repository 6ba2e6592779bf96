"""A student's browser: it follows, goes its own way, and answers."""

import asyncio
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from explorer.classroom import activities, rules
from explorer.classroom.codes import digest
from explorer.classroom.limits import ANSWERS_A_SECOND
from explorer.classroom.pacing import Allowance
from explorer.classroom.role import Command, Line, Reply, Request, Role, about, controls_of, page_of, plot_answer
from explorer.classroom.room import Room
from explorer.classroom.stage import OWN
from explorer.classroom.stores.base import Away
from explorer.page import workers
from explorer.page.conversation import Conversation
from explorer.page.frames import Input
from explorer.text.parsing import InputError

ANSWERS_AT_ONCE = 10


class Student(Role):
    """Until the store has admitted it to a room, it can only go its own way."""

    def __init__(self, line: Line, member: str) -> None:
        super().__init__(line)
        self.member = member
        self._room: Room | None = None
        self._own: Conversation | None = None
        self._answers = Allowance(ANSWERS_AT_ONCE, ANSWERS_A_SECOND)
        self._wants_to_follow = False
        self._form: tuple[int, str] = (0, "")

    async def enter(self, room: Room) -> None:
        if self.member not in room.record.members and not room.record.has_ended:
            await room.ledger.change(partial(rules.admit, member=self.member))
        self._room = room
        room.add_student(self.member, self)
        if self._wants_to_follow:
            room.follow(self)

    def commands(self) -> Mapping[str, Command]:
        return {"answer": self._answer, "plot": self._plot}

    def notices(self) -> Mapping[str, Callable[[Request], None]]:
        return {"seen": self._seen, "follow": self._follow, "own": self._go_own_way, "request": self._request}

    def leave(self) -> None:
        self._end_own_way()
        if self._room:
            self._room.remove(self, self.member)

    def refresh(self) -> None:
        assert self._room
        record = self._room.record
        if record.settings.is_veiled:
            self._end_own_way()
        state = {"calls": record.settings.calls, "is_private": record.place.is_private}
        state["has_page"] = bool(record.place.route)
        self.tell(about(self._room) | state | self._asked(self._room))

    def _asked(self, room: Room) -> dict[str, Any]:
        number, asked = room.record.settings.current, room.round
        if not asked:
            return {"form": "", "receipt": ""}
        activity, own = activities.named(asked.activity), room.record.answer(number, self.member)
        if self._form[0] != number:
            self._form = number, activity.part("form", asked.setup)
        return {
            "activity": activity.name,
            "title": activity.title,
            "attempt": asked.attempt,
            "is_open": asked.is_open,
            "has_answered": own is not None,
            "form": self._form[1],
            "receipt": activity.part("receipt", asked.setup, own, asked.is_revealed),
        }

    # Following

    def _seen(self, request: Request) -> None:
        if self._room and self._room.page:
            self._room.page.acknowledge(self, int(request["picture"]))

    def _follow(self, _: Request) -> None:
        self._end_own_way()
        self._wants_to_follow = True
        if self._room:
            self._room.follow(self)

    async def _plot(self, request: Request) -> Reply:
        return await plot_answer(self._room.page if self._room else None, request)

    # A page of one's own

    def _go_own_way(self, request: Request) -> None:
        view, query = page_of(request)
        room = self._room
        self._end_own_way()
        if room and room.record.settings.is_veiled:
            raise InputError("The controls rest while the results are hidden.")
        if not self.line.take_seat():
            raise InputError("The server has no room for one more page of one's own. You can still follow.")
        self._wants_to_follow = False
        if room:
            room.unfollow(self)
        data = room.data_inputs() if room and room.record.place.route == view.route else []
        soon: Any = asyncio.get_running_loop().call_soon_threadsafe
        self._own = Conversation(view(), lambda reply: self.send(OWN + reply), soon)
        self._own.driver.push([Input("open", value=query), *data])

    def _request(self, request: Request) -> None:
        if self._own:
            self._own.hear(request["text"])

    def _end_own_way(self) -> None:
        if self._own:
            self._own.close()
            self._own = None
            self.line.leave_seat()

    # Answering

    async def _answer(self, request: Request) -> Reply:
        """A press that is sent again, after a reply was lost, gives the same answer."""
        if not self._room:
            raise Away
        if not self._answers.take():
            raise InputError("That was too quick. Please wait a second, and press again.")
        number, attempt, given = int(request["round"]), int(request["attempt"]), controls_of(request)
        asked = rules.attempted(self._room.record, number, attempt)
        seed = int(digest(asked.seed, attempt, self.member, str(request["press"]))[:15], 16)
        values = await workers.in_time(partial(activities.named(asked.activity).read, asked.setup, given, seed))
        await self._room.ledger.change(lambda record: rules.answer(record, number, attempt, self.member, values))
        return None
