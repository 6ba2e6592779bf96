"""The web server: its routes, its start and its end."""

import asyncio
import gc
import logging
import re
import signal
import sys
import time
import webbrowser
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import panel as pn
from panel.io.server import get_server
from threadpoolctl import threadpool_limits
from tornado.httpserver import HTTPServer
from tornado.web import RequestHandler
from tornado.websocket import WebSocketClosedError

from explorer import pages
from explorer.classroom.classes import Classes
from explorer.classroom.stores import chosen_store
from explorer.classroom.stores.base import ClassStore
from explorer.hooks import put_off_collections
from explorer.page import memory, workers
from explorer.page.component import Page, view_of
from explorer.page.frames import Draft, Input
from explorer.page.load import LOAD
from explorer.page.templates import TEMPLATES, layout_of
from explorer.serving import handlers
from explorer.serving.addresses import Address
from explorer.serving.class_routes import class_routes
from explorer.serving.download import Download
from explorer.serving.files import AssetHandler, static_files
from explorer.serving.plain import Liveness, Missing
from explorer.serving.seats import MOST_VISITORS, Seats
from explorer.serving.session import open_session
from explorer.serving.sharing import Share
from explorer.serving.sockets import PatientServer, Room, raise_file_limit

PAGES = {view_of(page).route: page for page in pages.components()}

_STARTED = time.monotonic()
PING_SECONDS = 50
"""Often enough to keep a proxy from closing an idle websocket. A browser that does not answer loses its seat."""

MOST_GONE = 20
"""Pages that have been left. Until there are more, their memory is freed only when the server has time to spare."""


def _entry(page: type[Page], has_classes: bool) -> Callable[[], pn.Template]:
    return lambda: open_session(page, has_classes)


def _warm_up() -> None:
    """What is done once for all visitors is done now, and not while some of them wait."""
    static_files()
    for name in TEMPLATES.list_templates(extensions=["html"]):
        TEMPLATES.get_template(name)
    view = view_of(PAGES["/"])()
    frame = Draft(view, [Input("open", value={})]).finished()
    layout_of(view, frame.slots, frame.descriptions)


def report_unless_gone(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """A visitor may leave in the middle of a reply. Panel then abandons its writes, whose failure is no error."""
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)


@lru_cache(maxsize=1)
def _report_full(minute: int) -> None:
    """Once in a minute, since each who waits for a seat keeps trying."""
    logging.warning("a newcomer was turned away, since every seat is taken. --max-visitors sets how many there are")


def _log_request(handler: RequestHandler) -> None:
    if handler.get_status() == 503:
        _report_full(int(time.monotonic() - _STARTED) // 60)
    elif handler.get_status() >= 500:
        logging.error("could not answer %r", handler.request.uri)


def announcement(address: Address) -> str:
    lines = [f"Ogive is at {address.own_url} (Ctrl+C stops it)"]
    if not address.is_private:
        first, *others = address.shared_urls() or ["none yet, since this computer is on no network"]
        lines += [f"The address to share is {first}", *(f"  or, on another network, {url}" for url in others)]
    return "\n".join(lines)


def _shortfall(room: Room, asked: int) -> str:
    if asked <= room.seats:
        return ""
    advice = "" if sys.platform == "win32" else " Raise its hard limit (ulimit -Hn) for more."
    return f"\nThere are {room.seats} seats, not {asked}: the system allows only {room.files} open files.{advice}"


async def _run(address: Address, seats: Seats, store: ClassStore | None, open_browser: bool, remark: str) -> None:
    classes = Classes(store) if store else None
    routes: dict[str, Any] = {route: _entry(page, bool(classes)) for route, page in PAGES.items()}
    views = map(view_of, PAGES.values())
    downloads = [
        (f"/{re.escape(name)}", Download, {"view": view, "name": name}) for view in views for name in view.downloads
    ]
    server = get_server(
        routes,
        address=address.host,
        port=address.port,
        prefix=address.prefix,
        # The pages read and write the URL themselves: Panel's sync floods the history and skips validation.
        location=False,
        extra_patterns=[
            (r"/assets/(.*)", AssetHandler),
            (r"/liveness", Liveness),
            (r"/share", Share, {"address": address}),
            *class_routes(classes, address, seats),
            *downloads,
        ],
        default_handler_class=Missing,
        log_function=_log_request,
        compress_response=True,
        # Bokeh would copy them into the token that the page holds.
        include_headers=[],
        include_cookies=[],
        keep_alive_milliseconds=0,
        websocket_ping_interval=PING_SECONDS,
        # On a crowded network a phone may take long from the page to its websocket.
        unused_session_lifetime_milliseconds=60_000,
        check_unused_sessions_milliseconds=5000,
        # No request has a body.
        http_server_kwargs={"max_body_size": 1024},
    )
    server.start()
    loop, stop = asyncio.get_running_loop(), asyncio.Event()
    loop.set_exception_handler(report_unless_gone)
    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, lambda *_: loop.call_soon_threadsafe(stop.set))
    print(announcement(address) + remark, flush=True)
    if open_browser:
        loop.run_in_executor(None, webbrowser.open, address.own_url)
    await stop.wait()
    if classes:
        await classes.close()
    workers.close()


def serve(
    host: str,
    port: int,
    open_browser: bool,
    most_visitors: int = MOST_VISITORS,
    prefix: str = "",
    has_classes: bool = True,
) -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    address = Address.claim(host, port, prefix)
    store = chosen_store() if has_classes else None
    room = Room(raise_file_limit())
    HTTPServer.configure(PatientServer, room=room)
    seats = Seats(min(most_visitors, room.seats), room.pages)
    handlers.install(address, seats)
    # It would be one more model in each page.
    pn.config.browser_info = False
    # A server is meant for one core, and BLAS's idle threads would spin on the others.
    threadpool_limits(1)
    memory.return_large_blocks()
    workers.start()
    _warm_up()
    gc.collect()
    memory.return_free_pages()
    # The collector then leaves the imported modules alone, and its pauses are shorter.
    gc.freeze()
    # A frame makes thousands of objects, and frees nearly all by itself.
    gc.set_threshold(10_000)
    put_off_collections(lambda gone: gone <= MOST_GONE and LOAD.is_high())
    asyncio.run(_run(address, seats, store, open_browser, _shortfall(room, most_visitors)))
