"""A page's two requests, for its HTML and for its websocket, held to what Ogive's own scripts would ask.

Left to itself Bokeh lets a link name its session, lets several browsers share one, and lets a browser change or add any
model. The hooks that are overridden here are partly private, and tests/explorer/test_guards.py holds each of them.
"""

import logging
import secrets
from typing import Any

from bokeh.protocol.message import Message
from bokeh.server.session import ServerSession
from bokeh.server.urls import per_app_patterns
from bokeh.util.token import get_session_id
from panel.io.server import DocHandler, WSHandler
from tornado.web import HTTPError, RequestHandler

from explorer.reading import LARGEST_FILE
from explorer.serving.addresses import PUBLIC_HOST, Address
from explorer.serving.plain import PlainHandler
from explorer.serving.seats import Seats

log = logging.getLogger(__name__)

VISITOR_COOKIE = "ogive_visitor"
"""Random, and gone when the browser closes. It only tells which pages share a seat."""

LARGEST_MESSAGE = 2**18
LARGEST_UPLOAD = LARGEST_FILE * 4 // 3 + 2**20
"""In base 64. Only the fit page takes one."""

TRY_LATER, NOT_ALLOWED = 1013, 1008
"""Codes for closing a websocket."""

READY = {"type": "event", "name": "document_ready", "values": {"type": "map"}}


def _visitor(handler: RequestHandler) -> str:
    return handler.get_cookie(VISITOR_COOKIE, "")[:32] or secrets.token_hex(16)


class PageHandler(PlainHandler, DocHandler):
    seats: Seats

    async def get(self, *args: Any, **kwargs: Any) -> None:
        if self.request.path != "/" and self.request.path.endswith("/"):
            # The page's own links are relative.
            self.redirect(f"../{self.request.path.strip('/')}?{self.request.query}".removesuffix("?"))
        else:
            await super().get(*args, **kwargs)  # type: ignore[misc]

    def head(self) -> None:
        """For link checkers and uptime monitors. It opens no session."""

    async def get_session(self) -> ServerSession:  # type: ignore[override]
        visitor = _visitor(self)
        if not self.seats.has_room_for(visitor):
            raise HTTPError(503)
        for key in [key for key in self.request.arguments if key.startswith("bokeh-")]:
            del self.request.arguments[key]
        self.request.headers.pop("Bokeh-Session-Id", None)
        session: ServerSession = await super().get_session()  # type: ignore[misc]
        self.seats.take(session, visitor)
        self.set_cookie(VISITOR_COOKIE, visitor, httponly=True, samesite="Lax")
        return session


def _is_expected(event: Any) -> bool:
    """A request on the wire, or the news that the page is ready."""
    match event:
        case {"kind": "ModelChanged", "attr": "request", "new": str(), "model": {"id": str(), **more}, **others}:
            return not (more or others)
    return bool(event == {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": READY})


class SocketHandler(WSHandler):
    seats: Seats
    address: Address
    _session: ServerSession | None = None

    @property
    def max_message_size(self) -> int:
        return LARGEST_UPLOAD if self.request.path == "/fit/ws" else LARGEST_MESSAGE

    def check_origin(self, origin: str) -> bool:
        if not (admitted := self.address.admits(origin, self.request.host)):
            log.warning("refused a page from %r. If that is this app's own address, add it to %s", origin, PUBLIC_HOST)
        return admitted

    async def _async_open(self, token: str) -> None:
        """A session that is unknown here is made anew from the token. Its page came from another server."""
        if self.ws_connection is None:
            return
        self.set_nodelay(True)
        visitor, name = _visitor(self), get_session_id(token)
        known = next((each for each in self.application_context.sessions if each.id == name), None)
        if known and (known.connection_count or known.expiration_requested):
            self.close(NOT_ALLOWED, "a page connects only once")
        elif not known and not self.seats.has_room_for(visitor):
            self.close(TRY_LATER, "every seat is taken")
        else:
            await super()._async_open(token)
            self._session = self.application_context.get_session(name)
            self.seats.take(self._session, visitor)

    async def on_message(self, fragment: str | bytes) -> None:
        if isinstance(fragment, bytes):
            self.close(NOT_ALLOWED, "only text is expected")
        else:
            await super().on_message(fragment)

    async def _handle(self, message: Message[Any]) -> Any:
        assert self.connection is not None
        if message.msgtype == "PULL-DOC-REQ":
            return await super()._handle(message)
        if message.msgtype == "PATCH-DOC":
            # BokehJS also reports such things as a figure's size, which the server has no use for.
            events = [event for event in message.content.get("events", []) if _is_expected(event)]
            if events:
                message.content = {"events": events}
                return await super()._handle(message)
        return self.connection.ok(message)

    def on_close(self) -> None:
        super().on_close()
        if self._session:
            self.seats.leave(self._session)
            self._session.request_expiration()


def install(address: Address, seats: Seats) -> None:
    """For the server that is made next. Panel puts in its own handlers in the same way."""
    SocketHandler.address = address
    PageHandler.seats = SocketHandler.seats = seats
    per_app_patterns[:] = [(r"/ws", SocketHandler), (r"/?", PageHandler)]
