"""Joins one visitor's page to the browser, through a Panel template and one Bokeh model.

The browser keeps one request in flight and folds what happens meanwhile into the next, so a drag cannot build a
backlog. The drawings that changed go back first, so that the browser paints them while the tables are computed. The
reply then holds the slots that changed and the page's link.
"""

import json
import logging
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import panel as pn
from bokeh.core.properties import String
from bokeh.document import Document
from bokeh.events import ConnectionLost, DocumentReady
from bokeh.model import DataModel
from bokeh.models import CustomJS

from explorer.assets import TEMPLATES
from explorer.components.page import Page, link_of, query_string
from explorer.serving.gallery import Gallery

log = logging.getLogger(__name__)

FAILURE = "Something went wrong, and this could not be shown. The picture is the last one that worked."
LINK_FAILURE = "something could not be shown. The defaults are shown instead."
MOST_ITEMS = 50

_workers = ThreadPoolExecutor(2, thread_name_prefix="ogive")


class Wire(DataModel):
    """JSON in each direction."""

    request = String(default="")
    drawings = String(default="{}")
    reply = String(default="")


class Session:
    def __init__(self, page_type: type[Page[Any]], link: dict[str, str], document: Document) -> None:
        self._document, self._live, self._answered = document, False, 0
        # A reply that is sent while the browser is still loading can be lost, so background work waits for it.
        self._waiting: list[tuple[Callable[[], Any], Callable[[Any], None]]] | None = []
        document.on_event(DocumentReady, self._on_ready)
        try:
            self._open(page_type, link)
        except Exception:
            log.exception("could not open %s with %r", page_type.name, link)
            self._open(page_type, {}, LINK_FAILURE)
        self.wire = Wire(name="wire", drawings=self._first_drawings)
        self.wire.on_change("request", self._on_request)

    def _open(self, page_type: type[Page[Any]], link: dict[str, str], *notes: str) -> None:
        self.page = page_type(link, self._run)
        self.page.state.notes += notes
        self.page.refresh(live=False)
        self.slots = self.page.slots()
        self.gallery = Gallery(self.page.plots)
        self._first_drawings = self.gallery.changes(live=False)

    def _on_ready(self, _: object) -> None:
        waiting, self._waiting = self._waiting or [], None
        for job, done in waiting:
            self._run(job, done)

    def _on_request(self, attr: str, old: str, new: str) -> None:
        def apply() -> None:
            request = json.loads(new)
            self._answered, self._live = int(request["id"]), bool(request["live"])
            for kind, key, value in request["items"][:MOST_ITEMS]:
                self.page.receive(kind, key, value)

        self._update(apply)

    def _update(self, change: Callable[[], None]) -> None:
        reply: dict[str, Any]
        try:
            change()
            self.page.refresh(self._live)
            with pn.io.hold(self._document):
                self.wire.update(drawings=self.gallery.changes(self._live))
            slots = self.page.slots()
            changed = {name: html for name, html in slots.items() if html != self.slots[name]}
            reply = {"slots": changed, "query": query_string(self.page.link()), "title": self.page.title}
            self.slots = slots
        except Exception:
            log.exception("could not update %s at %r", self.page.name, self.page.state.link())
            reply = {"failure": FAILURE}
        with pn.io.hold(self._document):
            self.wire.update(reply=json.dumps({"id": self._answered, **reply}, ensure_ascii=False))

    def _run(self, job: Callable[[], Any], done: Callable[[Any], None]) -> None:
        if self._waiting is not None:
            self._waiting.append((job, done))
            return

        def deliver(future: Future[Any]) -> None:
            def finish() -> None:
                done(None if future.exception() else future.result())
                future.result()

            if self._document.session_context:
                self._document.add_next_tick_callback(lambda: self._update(finish))

        _workers.submit(job).add_done_callback(deliver)


def open_session(page_type: type[Page[Any]]) -> pn.Template:
    document = pn.state.curdoc
    assert document is not None
    session = Session(page_type, link_of(pn.state.session_args), document)
    document.add_root(session.wire)
    document.js_on_event(DocumentReady, CustomJS(args={"wire": session.wire}, code="Ogive.connect(wire)"))
    document.js_on_event(ConnectionLost, CustomJS(code="Ogive.reconnect()"))
    template = pn.Template(TEMPLATES.get_template(f"{page_type.name}/layout.html"), items=session.gallery.holders)
    template.add_variable("page", session.page)
    template.add_variable("slots", session.slots)
    return template
