"""Joins one visitor's page to the browser, through a Panel template and one Bokeh model.

The browser keeps one request in flight and folds what happens meanwhile into the next, so a drag cannot build a
backlog. The drawings that changed go back first, so that the browser paints them while the tables are computed. The
reply then holds the slots that changed and the page's link.
"""

import asyncio
import json
import logging
from collections.abc import Callable, Sequence
from typing import Any

import panel as pn
from bokeh.core.properties import String
from bokeh.document import Document
from bokeh.events import ConnectionLost, DocumentReady
from bokeh.model import DataModel
from bokeh.models import CustomJS
from markupsafe import Markup

from explorer.assets import TEMPLATES
from explorer.components.display import Display
from explorer.components.page import Page, link_of, query_string
from explorer.components.plot_csv import as_csv
from explorer.serving.addresses import Address
from explorer.serving.gallery import Gallery
from explorer.serving.sharing import share_panel
from explorer.serving.workers import Workers

log = logging.getLogger(__name__)

FAILURE = "Something went wrong, and this could not be shown. The picture is the last one that worked."
LINK_FAILURE = "something could not be shown. The defaults are shown instead."
MOST_ITEMS = 50


class Wire(DataModel):
    """JSON in each direction."""

    request = String(default="")
    drawings = String(default="{}")
    reply = String(default="")


class Session:
    def __init__(
        self, page_type: type[Page[Any]], link: dict[str, str], document: Document, workers: Workers, address: Address
    ) -> None:
        self._workers, self._address = workers, address
        self.display = Display(link)
        self._document, self._live, self._answered = document, False, 0
        # A reply that is sent while the browser is still loading can be lost, so background work waits for it.
        self._waiting: list[tuple[Callable[[], Any], Callable[[Any], None]]] | None = []
        document.on_event(DocumentReady, self._on_ready)
        try:
            self._open(page_type, link, *self.display.notes)
        except Exception:
            log.exception("could not open %s with %r", page_type.name, link)
            self._waiting = []
            self._open(page_type, {}, LINK_FAILURE)
        self.wire = Wire(name="wire")
        self.wire.on_change("request", self._on_request)

    def _open(self, page_type: type[Page[Any]], link: dict[str, str], *notes: str) -> None:
        self.page = page_type(link, self._run)
        self.page.state.notes += notes
        self.page.refresh(live=False)
        self.slots = self.page.slots()
        self.gallery = Gallery(self.page.plots)
        self.first_drawings = self.gallery.changes(live=False)
        self.first_descriptions = self.gallery.descriptions()

    def _on_ready(self, _: object) -> None:
        waiting, self._waiting = self._waiting or [], None
        for job, done in waiting:
            self._run(job, done)

    def _on_request(self, attr: str, old: str, new: str) -> None:
        questions: list[tuple[str, str]] = []

        def apply() -> None:
            request = json.loads(new)
            self._answered, self._live = int(request["id"]), bool(request["live"])
            for kind, key, value in request["items"][:MOST_ITEMS]:
                if kind == "ask":
                    questions.append((key, value))
                else:
                    self.page.receive(kind, key, value)

        self._update(apply, questions)

    def _answer(self, question: str, subject: str) -> str:
        if question == "share":
            return share_panel(subject, query_string(self.page.link()), self.page.title, self._address)
        drawing = self.page.plots[subject].drawing
        return as_csv(drawing) if drawing else ""

    def _update(self, change: Callable[[], None], questions: Sequence[tuple[str, str]] = ()) -> None:
        reply: dict[str, Any]
        try:
            change()
            self.page.refresh(self._live)
            with pn.io.hold(self._document):
                self.wire.update(drawings=self.gallery.changes(self._live))
            slots = self.page.slots()
            changed = {name: html for name, html in slots.items() if html != self.slots[name]}
            reply = {"slots": changed, "query": query_string(self.page.link()), "title": self.page.title}
            reply["descriptions"] = {} if self._live else self.gallery.descriptions()
            if questions:
                reply["answer"] = self._answer(*questions[-1])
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

        def deliver(future: asyncio.Future[Any]) -> None:
            def finish() -> None:
                done(None if future.exception() else future.result())
                future.result()

            if self._document.session_context:
                self._document.add_next_tick_callback(lambda: self._update(finish))

        # By way of the event loop, since no other thread may touch the document.
        asyncio.wrap_future(self._workers.submit(job)).add_done_callback(deliver)


def open_session(page_type: type[Page[Any]], workers: Workers, address: Address) -> pn.Template | None:
    """None if not even the page's defaults can be shown."""
    document = pn.state.curdoc
    assert document is not None
    try:
        session = Session(page_type, link_of(pn.state.session_args), document, workers, address)
    except Exception:
        log.exception("could not open %s at all", page_type.name)
        return None
    # Bokeh's own reconnection would find a server that knows nothing of the page. connection.js reloads the link.
    document.config.update(reconnect_session=False, notify_connection_status=False)
    document.add_root(session.wire)
    document.js_on_event(DocumentReady, CustomJS(args={"wire": session.wire}, code="Ogive.connect(wire)"))
    document.js_on_event(ConnectionLost, CustomJS(code="Connection.restore()"))
    template = pn.Template(TEMPLATES.get_template(f"{page_type.name}/layout.html"))
    template.add_variable("page", session.page)
    template.add_variable("slots", session.slots)
    template.add_variable("display", session.display)
    template.add_variable("descriptions", session.first_descriptions)
    # Inside a script element, a label from a link must not be able to close it.
    plots = f'{{"figures":{session.gallery.figures()},"drawings":{session.first_drawings}}}'.replace("<", r"\u003c")
    template.add_variable("plots", Markup(plots))
    return template
