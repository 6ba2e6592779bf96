"""All that touches a private part of Panel, Param, Bokeh or multiprocessing, each with its reason.

This is why pyproject.toml holds Panel and Bokeh to one minor version. After raising either, run
tests/explorer/test_guards.py, tests/explorer/test_components.py and tests/browser/test_course_app.py.
"""

import asyncio
import contextlib
import gc
import json
import logging
import multiprocessing.spawn
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import cache
from typing import Any
from weakref import WeakValueDictionary

import panel.io.document
from bokeh.core.types import ID
from bokeh.document import Document
from bokeh.document.events import MessageSentEvent
from bokeh.model import Model
from bokeh.protocol.message import Message
from bokeh.server.urls import per_app_patterns
from panel.custom import JSComponent
from panel.io.document import GC_DEBOUNCE
from panel.io.server import DocHandler, WSHandler
from panel.io.state import state
from panel.models.esm import ESMEvent
from param.parameterized import _syncing

log = logging.getLogger(__name__)

ADOPTING = "export const render = ({ model }) => Ogive.connect(model);"
LAST_FRAME, TEXT, BINARY = 0x80, 0x1, 0x2
"""In the first byte of a websocket frame."""

_hosted: WeakValueDictionary[tuple[int, str], "Component"] = WeakValueDictionary()
"""By the identity of the document, and the id of the model in it."""


class Component(JSComponent):
    """What a page needs of a JSComponent beyond the documented `_esm`, `_rename`, `_send_msg` and `_handle_msg`."""

    __abstract = True

    _is_hosted = False
    """Whether the document already has the page's HTML, script and style, as under `ogive serve`."""

    _line: "_Line | None" = None
    """A hosted page's, once its browser has spoken."""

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

    def _send_msg(self, data: Any) -> None:
        if self._line and self._line.is_free and isinstance(data, bytes):
            self._line.send(data)
        else:
            super()._send_msg(data)

    def _get_model(self, doc: Document, root: Model | None = None, parent: Any = None, comm: Any = None) -> Model:
        """No public event says where a component is shown, or that it no longer is."""
        model, loop = super()._get_model(doc, root, parent, comm), None
        with contextlib.suppress(RuntimeError):
            loop = asyncio.get_running_loop()
        self._shown_in[(root or model).ref["id"]] = doc, loop
        if self._is_hosted:
            _hosted[id(doc), model.ref["id"]] = self
        return model

    def _cleanup(self, root: Model | None = None) -> None:
        super()._cleanup(root)
        if root and self._shown_in.pop(root.ref["id"], None) and not self._shown_in:
            self._line = None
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
        offered = message.content.get("events", []) if message.msgtype == "PATCH-DOC" else []
        if not (expected := [event for event in offered if self.is_expected(event)]):
            return self.connection.ok(message)
        try:
            others = [event for event in expected if not self._hand_over(event["msg_data"])]
        except Exception as error:
            # As Bokeh's own handler does, so that the connection stays open.
            log.exception("could not handle a page's message")
            return self.connection.error(message, repr(error))
        if not others:
            return None
        message.content = {"events": others}
        answer = await super()._handle(message)
        # BokehJS does not wait for the OK.
        return None if answer and answer.msgtype == "OK" else answer

    def _hand_over(self, event: dict[str, Any]) -> bool:
        """Straight to a hosted page, if it is a message for one. Nobody else listens, and no model changes."""
        assert self.connection is not None
        values, document = dict(event["values"].get("entries", ())), self.connection.session.document
        page = _hosted.get((id(document), values["model"]["id"])) if values else None
        if page is None or not page._shown_in:
            return False
        page._line = page._line or _Line(self, document, values["model"]["id"])
        page._handle_msg(values["data"])
        return True


class _Line:
    """Sends a component's messages to one browser. Bokeh words the first, and the others differ only in their bytes.

    Through the document each takes a hold, a serializer and six tasks. With the way in, that is a tenth of a move.
    """

    def __init__(self, socket: GuardedSocket, document: Document, model_id: ID) -> None:
        assert socket.connection is not None
        sample = ESMEvent(document.get_model_by_id(model_id), data=b"")
        message = socket.connection.protocol.create("PATCH-DOC", [MessageSentEvent(document, "bokeh_event", sample)])
        texts = message.header_json, message.metadata_json, message.content_json, json.dumps(message.buffers[0].ref)
        self._socket: Any = socket
        self._texts = [text.encode() for text in texts]

    @property
    def is_free(self) -> bool:
        """Bokeh holds this lock while it is between the frames of a message of its own."""
        return bool(self._socket.write_lock._block._value)

    def send(self, data: bytes) -> None:
        if (connection := self._socket.ws_connection) and not connection.is_closing():
            for text in self._texts:
                connection._write_frame(True, TEXT, text)
            connection._write_frame(True, BINARY, data)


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
        return taken if frame[0] == LAST_FRAME | TEXT else flush()

    stream.write = hold


def serve_pages_with(page: type[DocHandler], socket: type[GuardedSocket]) -> None:
    """For the server that is made next. Bokeh takes no handlers as arguments. Panel puts in its own likewise."""
    per_app_patterns[:] = [(r"/ws", socket), (r"/?", page)]


def put_off_collections(may_wait: Callable[[int], bool]) -> None:
    """Panel collects all garbage soon after any session has ended, which stops a class of 200 for a quarter second.

    Now it first asks, with the number of hosted pages that have gone and are still in memory, and later asks again.
    """

    def collect() -> None:
        if may_wait(sum(not page._shown_in for page in _hosted.values())):
            state.schedule_task("gc.collect", collect, at=datetime.now() + timedelta(seconds=GC_DEBOUNCE))
        else:
            gc.collect()

    panel.io.document._garbage_collect = collect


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
