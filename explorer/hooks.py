"""All that touches a private part of Panel, Param, Bokeh or multiprocessing, each with its reason.

This is why pyproject.toml holds Panel and Bokeh to one minor version. After raising either, run
tests/explorer/test_guards.py, tests/explorer/test_components.py and tests/browser/test_course_app.py.
"""

import asyncio
import contextlib
import multiprocessing.spawn
from collections.abc import Callable
from functools import cache
from typing import Any

from bokeh.document import Document
from bokeh.model import Model
from bokeh.protocol.message import Message
from bokeh.server.urls import per_app_patterns
from panel.custom import JSComponent
from panel.io.server import DocHandler, WSHandler
from param.parameterized import _syncing

ADOPTING = "export const render = ({ model }) => Ogive.connect(model);"
TEXT_FRAME = 0x81


class Component(JSComponent):
    """What a page needs of a JSComponent beyond the documented `_esm`, `_rename`, `_send_msg` and `_handle_msg`."""

    __abstract = True

    _is_hosted = False
    """Whether the document already has the page's HTML, script and style, as under `ogive serve`."""

    def __init__(self, **params: Any) -> None:
        self._shown_in: dict[str, tuple[Document, asyncio.AbstractEventLoop | None]] = {}
        super().__init__(**params)  # type: ignore[no-untyped-call]

    @property
    def _synced_params(self) -> list[str]:
        """Panel would otherwise look at each change of an unsynced parameter, which is much of a move's cost."""
        return [name for name in super()._synced_params if self._rename.get(name, name) is not None]

    def _get_properties(self, doc: Document | None) -> dict[str, Any]:
        """A hosted page's script comes from the browser's cache, and not once more through each websocket."""
        properties = super()._get_properties(doc)
        return properties | ({"esm": ADOPTING, "stylesheets": []} if self._is_hosted else {})

    def _process_bokeh_event(self, doc: Document, event: Any) -> None:
        """Panel counts each event for a busy indicator, at a third of a bare move's cost. A hosted page has none."""
        if self._is_hosted:
            self._handle_msg(event.data)
        else:
            super()._process_bokeh_event(doc, event)

    def _get_model(self, doc: Document, root: Model | None = None, parent: Any = None, comm: Any = None) -> Model:
        """No public event says where a component is shown, or that it no longer is."""
        model, loop = super()._get_model(doc, root, parent, comm), None
        with contextlib.suppress(RuntimeError):
            loop = asyncio.get_running_loop()
        self._shown_in[(root or model).ref["id"]] = doc, loop
        return model

    def _cleanup(self, root: Model | None = None) -> None:
        super()._cleanup(root)
        if root and self._shown_in.pop(root.ref["id"], None) and not self._shown_in:
            self._on_gone()

    def _on_gone(self) -> None:
        """The last document that showed it has let it go."""

    def _call_in_document(self, callback: Callable[[], None]) -> None:
        """From any thread. On a server it holds the session's lock, so that watchers may change other components."""
        for document, loop in list(self._shown_in.values())[-1:]:

            def schedule(document: Document = document) -> None:
                # Panel holds a session's callbacks back until its browser connects, and nobody watches a hosted page.
                if document.session_context and not self._is_hosted:
                    document.add_next_tick_callback(callback)
                elif self._shown_in:
                    callback()

            if loop and not loop.is_closed():
                loop.call_soon_threadsafe(schedule)
            else:
                schedule()

    def _set_keeping_references(self, values: dict[str, Any]) -> None:
        """As Panel does for its widgets: after `Birthday(people=slider)`, a move on the page must not cut that tie."""
        if values:
            with _syncing(self, list(values)):
                self.param.update(**values)


class GuardedSocket(WSHandler):
    """Bokeh has no public place to refuse a connection once its session is known, or to see what a browser sends."""

    def admit(self) -> bool:
        raise NotImplementedError

    def is_expected(self, event: Any) -> bool:
        raise NotImplementedError

    async def _async_open(self, token: str) -> None:
        if self.admit() and self.ws_connection:
            _join_writes(self.ws_connection.stream)
            await super()._async_open(token)

    async def _handle(self, message: Message[Any]) -> Any:
        assert self.connection is not None
        if message.msgtype == "PULL-DOC-REQ":
            return await super()._handle(message)
        if message.msgtype == "PATCH-DOC":
            events = [event for event in message.content.get("events", []) if self.is_expected(event)]
            if events:
                message.content = {"events": events}
                answer = await super()._handle(message)
                # BokehJS does not wait for the OK.
                return None if answer and answer.msgtype == "OK" else answer
        return self.connection.ok(message)


def _join_writes(stream: Any) -> None:
    """Bokeh sends a message as four text frames and a binary one, each by a system call. They go as one here."""
    write, held, loop = stream.write, bytearray(), asyncio.get_running_loop()
    taken: asyncio.Future[None] = loop.create_future()
    taken.set_result(None)

    def flush() -> Any:
        data = bytes(held)
        held.clear()
        return write(data) if data and not stream.closed() else taken

    def hold(frame: bytes) -> Any:
        if not held:
            loop.call_soon(flush)
        held.extend(frame)
        return taken if frame[0] == TEXT_FRAME else flush()

    stream.write = hold


def serve_pages_with(page: type[DocHandler], socket: type[GuardedSocket]) -> None:
    """For the server that is made next. Bokeh takes no handlers as arguments. Panel puts in its own likewise."""
    per_app_patterns[:] = [(r"/ws", socket), (r"/?", page)]


@cache
def leave_main_module_out(process_name: str) -> None:
    """A new process runs the program's main module again. Those of this name do not.

    A script that ends in `pn.serve` would start a server in each helper, and `panel serve` would have each load Panel.
    """
    original = multiprocessing.spawn.get_preparation_data

    def preparation(name: str) -> dict[str, Any]:
        left_out = ("init_main_from_name", "init_main_from_path") if name == process_name else ()
        return {key: each for key, each in original(name).items() if key not in left_out}

    multiprocessing.spawn.get_preparation_data = preparation
