"""/join, the student's page, and /class, the websocket of a live class."""

import asyncio
import json
import logging
from collections.abc import Awaitable, Callable
from typing import Any

from tornado.web import HTTPError
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from explorer.assets import page_style
from explorer.classroom.classes import Classes
from explorer.classroom.codes import tidied
from explorer.classroom.entrance import Entrance, Unknown
from explorer.classroom.limits import MESSAGES_A_SECOND
from explorer.classroom.pacing import Allowance
from explorer.classroom.role import Command, Reply, Request, Role, part
from explorer.classroom.stores.base import Away
from explorer.page.display import Display
from explorer.page.links import link_of
from explorer.page.templates import TEMPLATES
from explorer.serving.addresses import Address
from explorer.serving.files import static_url
from explorer.serving.handlers import LARGEST_MESSAGE, NOT_ALLOWED, admits
from explorer.serving.plain import PlainHandler
from explorer.serving.seats import Seats
from explorer.serving.sharing import shared
from explorer.text.parsing import InputError

log = logging.getLogger(__name__)

SILENT_SECONDS = 30
"""For which a socket may stay without saying whose it is."""
MOST_UNSENT = 2**23
"""Bytes that a browser has not taken. Only one that asks without reading comes to that."""
MOST_UNDER_WAY = 20
MALFORMED = (ValueError, TypeError, KeyError, OverflowError, RecursionError)
AWAY = "The class's store cannot be reached just now."


class Join(PlainHandler):
    """It is the same for every code, so it does not tell which exist."""

    def initialize(self, has_classes: bool) -> None:
        self._has_classes = has_classes

    def get(self) -> None:
        if self.request.path.endswith("/"):
            self.redirect(f"../join?{self.request.query}".removesuffix("?"))
        elif self._has_classes:
            link = link_of(self.request.arguments)
            variables = {"display": Display.of(link), "static_url": static_url, "style": page_style()}
            self.finish(
                TEMPLATES.get_template("class/join.html").render(code=tidied(link.get("code", "")), **variables)
            )
        else:
            self.set_status(404)
            self.say("This server has no classes", "Its operator has switched them off.")

    head = get


class ClassSocket(WebSocketHandler):
    max_message_size = LARGEST_MESSAGE
    destroyed = False
    """For `Seats`."""

    def initialize(self, classes: Classes, address: Address, seats: Seats) -> None:
        self._address, self._seats = address, seats
        self._entrance = Entrance(classes, self, self.request.remote_ip or "")
        self._role: Role | None = None
        self._is_entering = self._is_open = False
        self._messages = Allowance(MESSAGES_A_SECOND, MESSAGES_A_SECOND)
        self._tasks: set[asyncio.Task[None]] = set()
        self._unsent = 0

    def check_origin(self, origin: str) -> bool:
        return admits(self._address, origin, self.request.host)

    def prepare(self) -> None:
        if not self._seats.has_room_for_class_socket():
            raise HTTPError(503)

    def open(self, *args: str, **kwargs: str) -> None:
        self.set_nodelay(True)
        self._is_open = True
        self._seats.class_sockets += 1
        self._silence = asyncio.get_running_loop().call_later(SILENT_SECONDS, self._close_if_nobodys)

    def _close_if_nobodys(self) -> None:
        if not self._role:
            self.close(NOT_ALLOWED, "no class was entered")

    def on_close(self) -> None:
        if not self._is_open:
            return
        self._is_open = False
        self._silence.cancel()
        self._seats.class_sockets -= 1
        for task in self._tasks:
            task.cancel()
        if self._role:
            self._role.leave()

    # For the roles

    def send(self, message: bytes | dict[str, Any]) -> None:
        data = message if isinstance(message, bytes) else json.dumps(message)
        if self._unsent > MOST_UNSENT:
            self.close(NOT_ALLOWED, "the browser does not read")
        try:
            written = self.write_message(data, binary=isinstance(data, bytes))
        except WebSocketClosedError:
            return
        self._unsent += (size := len(data))
        written.add_done_callback(lambda _: self._count_out(written, size))

    def _count_out(self, written: asyncio.Future[None], size: int) -> None:
        """A write fails only on a socket that is closing anyway."""
        if not written.cancelled() and not written.exception():
            self._unsent -= size

    def take_seat(self) -> bool:
        if has_room := self._seats.has_room_for(name := f"class {id(self)}"):
            self._seats.take(self, name)
        return has_room

    def leave_seat(self) -> None:
        self._seats.leave(self)

    # From the browser

    def on_message(self, message: str | bytes) -> Awaitable[None] | None:
        """Tornado reads no further message until what this returns is done."""
        try:
            self._take(dict(json.loads(message)))
        except InputError as error:
            self.send({"refusal": str(error)})
        except MALFORMED:
            self.close(NOT_ALLOWED, "that is no request of a class")
        self._messages.spend()
        return asyncio.sleep(delay) if (delay := self._messages.delay()) else None

    def _take(self, request: Request) -> None:
        name = request["do"]
        if not self._is_open:
            return
        if name == "ping":
            self.send({"re": int(request["id"])})
        elif self._role and (notice := self._role.notices().get(name)):
            notice(request)
        elif len(self._tasks) >= MOST_UNDER_WAY:
            self.send({"re": int(request["id"]), "error": "Too much was asked at once."})
        else:
            command = self._role.commands().get(name) if self._role else self._first_command(request)
            task = asyncio.create_task(self._answer(int(request.get("id", 0)), command, request))
            self._tasks.add(task)
            task.add_done_callback(self._tasks.discard)

    def _first_command(self, request: Request) -> Command | None:
        """A socket has one try."""
        if self._is_entering:
            return None
        self._is_entering = True
        if request["do"] == "join":
            student = self._role = self._entrance.student(request)
            return lambda _: self._entrance.join(student, request)
        firsts: dict[str, Callable[[Request], Awaitable[Reply]]] = {"start": self._start, "lead": self._lead}
        return firsts.get(request["do"])

    async def _start(self, _: Request) -> Reply:
        return await self._entrance.start()

    async def _lead(self, request: Request) -> Reply:
        code = str(request["code"])
        invitation = await shared(str(request["url"]), f"code={code[:10]}", self._address)
        self._role = await self._entrance.lead(request)
        return {"html": part("invitation", code, invitation)}

    async def _answer(self, number: int, command: Command | None, request: Request) -> None:
        was_first = command is not None and request["do"] in ("start", "lead", "join")
        try:
            if command is None:
                raise InputError("This browser may not do that in this class.")
            reply = await command(request) or {}
        except InputError as error:
            reply = {"error": str(error), "is_unknown": isinstance(error, Unknown)}
        except Away:
            reply = {"error": AWAY, "is_passing": True}
        except MALFORMED:
            reply = {"error": "That request could not be understood."}
        except Exception:
            log.exception("could not carry out %.40r in a class", request["do"])
            reply = {"error": "Something went wrong on the server, which has made a note of it."}
        self.send({"re": number, **reply})
        if was_first and "error" in reply:
            self.close()


def class_routes(classes: Classes | None, address: Address, seats: Seats) -> list[tuple[Any, ...]]:
    page = (r"/join/?", Join, {"has_classes": classes is not None})
    if classes is None:
        return [page]
    return [page, (r"/class", ClassSocket, {"classes": classes, "address": address, "seats": seats})]
