"""The web server: the routes, and who may open a page's websocket."""

import asyncio
import contextlib
import logging
import os
import signal
import socket
import webbrowser
from collections.abc import Callable
from typing import Any

import panel as pn
from panel.io.server import get_server
from tornado.web import StaticFileHandler
from tornado.websocket import WebSocketClosedError

from explorer.assets import STATIC
from explorer.components.page import Page
from explorer.components.parsing import InputError
from explorer.pages.birthday.page import BirthdayPage
from explorer.pages.chi_square.page import ChiSquarePage
from explorer.pages.dice.page import DicePage
from explorer.pages.explore.download import SampleDownload
from explorer.pages.explore.page import ExplorePage
from explorer.pages.fit.page import FitPage
from explorer.pages.limits.page import LimitsPage
from explorer.pages.map.page import MapPage
from explorer.pages.monte_carlo.page import MonteCarloPage
from explorer.pages.multivariate.page import MultivariatePage
from explorer.pages.power.page import PowerPage
from explorer.pages.sums.page import SumsPage
from explorer.pages.tables.download import TableDownload
from explorer.pages.tables.page import TablesPage
from explorer.reading import LARGEST_FILE
from explorer.serving.session import open_session

PAGES: dict[str, type[Page[Any]]] = {
    "/": ExplorePage,
    "/map": MapPage,
    "/multivariate": MultivariatePage,
    "/dice": DicePage,
    "/birthday": BirthdayPage,
    "/sums": SumsPage,
    "/monte-carlo": MonteCarloPage,
    "/limits": LimitsPage,
    "/power": PowerPage,
    "/fit": FitPage,
    "/chi-square": ChiSquarePage,
    "/tables": TablesPage,
}

EVERY_ADDRESS = ("0.0.0.0", "::", "")
PUBLIC_HOST = "OGIVE_PUBLIC_HOST"
"""The environment variable with the names, separated by commas, under which a proxy offers the app."""

LARGEST_MESSAGE = LARGEST_FILE * 4 // 3 + 2**20
"""An upload travels in base 64."""


def allowed_origins(host: str, port: int) -> list[str]:
    names = {"localhost", "127.0.0.1", host} - set(EVERY_ADDRESS)
    if host in EVERY_ADDRESS:
        names.add(socket.gethostname())
        with contextlib.suppress(OSError):
            names.update(socket.gethostbyname_ex(socket.gethostname())[2])
    public = [name.strip() for name in os.environ.get(PUBLIC_HOST, "").split(",") if name.strip()]
    return [f"{name}:{port}".lower() for name in names if ":" not in name] + public


def _entry(page: type[Page[Any]]) -> Callable[[], pn.Template]:
    return lambda: open_session(page)


def _claim_port(host: str, port: int) -> int:
    """The port itself, or a free one for 0, once it is known that the server can listen there."""
    try:
        with socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        cause = os.strerror(error.errno).lower() if error.errno and error.errno > 0 else "no such address"
        raise InputError(f"cannot listen on {host}, port {port}: {cause}. Try `ogive serve --port 0`") from None


def report_unless_gone(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """A visitor may leave in the middle of a reply. Panel then abandons its writes, whose failure is no error."""
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)


async def _run(host: str, port: int, open_browser: bool) -> None:
    routes: dict[str, Any] = {route: _entry(page) for route, page in PAGES.items()}
    server = get_server(
        routes,
        address=host,
        port=port,
        websocket_origin=allowed_origins(host, port),
        # The pages read and write the URL themselves: Panel's sync floods the history and skips validation.
        location=False,
        liveness=True,
        extra_patterns=[
            (r"/assets/(.*)", StaticFileHandler, {"path": STATIC}),
            (r"/sample\.csv", SampleDownload),
            (r"/table\.(csv|tex)", TableDownload),
        ],
        compress_response=True,
        websocket_max_message_size=LARGEST_MESSAGE,
    )
    server.start()
    loop, stop = asyncio.get_running_loop(), asyncio.Event()
    loop.set_exception_handler(report_unless_gone)
    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, lambda *_: loop.call_soon_threadsafe(stop.set))
    url = f"http://{'127.0.0.1' if host in EVERY_ADDRESS else host}:{port}/"
    print(f"Ogive is at {url} (Ctrl+C stops it)", flush=True)
    if open_browser:
        loop.run_in_executor(None, webbrowser.open, url)
    await stop.wait()


def serve(host: str, port: int, open_browser: bool) -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    asyncio.run(_run(host, _claim_port(host, port), open_browser))
