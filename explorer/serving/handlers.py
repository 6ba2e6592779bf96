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
from tornado.web import HTTPError

from explorer.reading import LARGEST_FILE
from explorer.serving.addresses import PUBLIC_HOST, Address
from explorer.serving.plain import PlainHandler
from explorer.serving.seats import Seats

log = logging.getLogger(__name__)

VISITOR_COOKIE = "ogive_seat"
"""Random, and gone when the browser closes. It only tells which pages share a seat."""

LARGEST_MESSAGE = 2**18
LARGEST_UPLOAD = LARGEST_FILE * 4 // 3 + 2**20
"""In base 64. Only the fit page takes one."""

NOT_ALLOWED = 1008
"""The code for closing a websocket."""

READY = {"type": "event", "name": "document_ready", "values": {"type": "map"}}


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
        visitor = self.get_cookie(VISITOR_COOKIE, "")[:32] or secrets.token_hex(16)
        if not self.seats.has_room_for(visitor):
            raise HTTPError(503)
        for key in [key for key in self.request.arguments if key.startswith("bokeh-")]:
            del self.request.arguments[key]
        self.request.headers.pop("Bokeh-Session-Id", None)
        session: ServerSession = await super().get_session()  # type: ignore[misc]
        if not session.document.template_variables.get("page"):
            # The cause has been logged. Panel would answer with an empty page and HTTP 200.
            session.request_expiration()
            raise HTTPError(500)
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

    def _named_session(self) -> ServerSession | None:
        token = self.request.headers.get("Sec-WebSocket-Protocol", "").partition(",")[2].strip()
        try:
            name = get_session_id(token)
        except (ValueError, KeyError, TypeError):
            return None
        return next((each for each in self.application_context.sessions if each.id == name), None)

    async def prepare(self) -> None:
        """Only for a page that this process has served. At a 404, a proxy tries its next worker."""
        if "Origin" in self.request.headers and not self.check_origin(self.request.headers["Origin"]):
            raise HTTPError(403)
        self._session = self._named_session()
        if "Sec-WebSocket-Protocol" in self.request.headers and not self._session:
            raise HTTPError(404)
        await super().prepare()  # type: ignore[no-untyped-call]

    async def _async_open(self, token: str) -> None:
        session = self._session
        if not session or session.destroyed or session.connection_count or session.expiration_requested:
            self.close(NOT_ALLOWED, "a page connects only once")
        elif self.ws_connection:
            self.set_nodelay(True)
            await super()._async_open(token)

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
            events = [event for event in message.content.get("events", []) if _is_expected(event)]
            if events:
                message.content = {"events": events}
                return await super()._handle(message)
        return self.connection.ok(message)

    def on_close(self) -> None:
        super().on_close()
        if self._session and self.connection:
            self.seats.leave(self._session)
            self._session.request_expiration()


def install(address: Address, seats: Seats) -> None:
    """For the server that is made next. Panel puts in its own handlers in the same way."""
    SocketHandler.address = address
    PageHandler.seats = SocketHandler.seats = seats
    per_app_patterns[:] = [(r"/ws", SocketHandler), (r"/?", PageHandler)]
