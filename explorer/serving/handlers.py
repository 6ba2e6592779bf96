"""A page's two requests, for its HTML and for its websocket, held to what Ogive's own scripts would ask.

Left to itself Bokeh lets a link name its session, lets several browsers share one, and lets a browser change or add any
model. tests/explorer/test_guards.py holds each guard.
"""

import logging
import secrets
from typing import Any

from bokeh.server.session import ServerSession
from bokeh.util.token import get_session_id
from panel.io.server import DocHandler
from tornado.web import HTTPError

from explorer.hooks import GuardedSocket, serve_pages_with
from explorer.serving.addresses import PUBLIC_HOST, Address
from explorer.serving.plain import PlainHandler
from explorer.serving.seats import Seats

log = logging.getLogger(__name__)

VISITOR_COOKIE = "ogive_seat"
"""Random, and gone when the browser closes. It only tells which pages share a seat."""

LARGEST_MESSAGE = 2**18
"""An upload comes in pieces of less than this."""

NOT_ALLOWED = 1008
"""The code for closing a websocket."""

READY = {"type": "event", "name": "document_ready", "values": {"type": "map"}}


class PageHandler(PlainHandler, DocHandler):
    seats: Seats
    address: Address

    async def get(self, *args: Any, **kwargs: Any) -> None:
        # The page's own links are relative, so its address must end as they expect.
        path, query = self.request.path, f"?{self.request.query}" if self.request.query else ""
        last = path.rstrip("/").rpartition("/")[2]
        if path == self.address.prefix:
            self.redirect(f"{last}/{query}")
        elif path != f"{self.address.prefix}/" and path.endswith("/"):
            self.redirect(f"../{last}{query}")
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
        self.seats.take(session, visitor)
        visit = session.document.template_variables.get("visit")
        if not (visit and await visit.prepare()):
            # The cause has been logged. Panel would answer with an empty page and HTTP 200.
            self.seats.leave(session)
            session.request_expiration()
            raise HTTPError(500)
        self.set_cookie(VISITOR_COOKIE, visitor, httponly=True, samesite="Lax")
        return session


def _sent(event: dict[str, Any]) -> dict[str, Any]:
    return {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}


def admits(address: Address, origin: str, requested_host: str) -> bool:
    if not (admitted := address.admits(origin, requested_host)):
        log.warning("refused a page from %r. If that is this app's own address, add it to %s", origin, PUBLIC_HOST)
    return admitted


class SocketHandler(GuardedSocket):
    seats: Seats
    address: Address
    _session: ServerSession | None = None
    max_message_size = LARGEST_MESSAGE

    def check_origin(self, origin: str) -> bool:
        return admits(self.address, origin, self.request.host)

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

    def admit(self) -> bool:
        session = self._session
        if not session or session.destroyed or session.connection_count or session.expiration_requested:
            self.close(NOT_ALLOWED, "a page connects only once")
        elif self.ws_connection:
            self.set_nodelay(True)
            return True
        return False

    def is_expected(self, event: Any) -> bool:
        """A component's message that is one piece of text, or the news that the page is ready."""
        match event:
            case {"msg_data": {"values": {"entries": [["model", {"id": str(model)}], ["data", str(text)]]}}}:
                values = {"type": "map", "entries": [["model", {"id": model}], ["data", text]]}
                return bool(event == _sent({"type": "event", "name": "data_event", "values": values}))
        return bool(event == _sent(READY))

    async def on_message(self, fragment: str | bytes) -> None:
        if isinstance(fragment, bytes):
            self.close(NOT_ALLOWED, "only text is expected")
        else:
            await super().on_message(fragment)

    def on_close(self) -> None:
        super().on_close()
        if self._session and self.connection:
            self.seats.leave(self._session)
            self._session.request_expiration()


def install(address: Address, seats: Seats) -> None:
    """For the server that is made next."""
    PageHandler.address = SocketHandler.address = address
    PageHandler.seats = SocketHandler.seats = seats
    serve_pages_with(PageHandler, SocketHandler)
