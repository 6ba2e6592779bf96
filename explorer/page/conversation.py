"""Answers a browser's requests with a view's frames, over whatever carries the messages."""

import logging
from collections.abc import Callable, Mapping
from typing import Any

from explorer.assets import page_style
from explorer.page.driver import FAILURE, Driver
from explorer.page.load import LOAD
from explorer.page.templates import layout_of
from explorer.page.view import View
from explorer.page.wire import Wire
from explorer.plotting.figure import figure_json

log = logging.getLogger(__name__)

MOST_PENDING = 500
"""Inputs that wait for a slow frame. More come only from a browser that floods the server."""


def welcome_to(view: View[Any], with_layout: bool) -> dict[str, Any]:
    """What a browser needs before a frame: each kind of empty figure once, and the kind of each plot."""
    kinds = list(dict.fromkeys(view.plots.values()))
    plots = {name: kinds.index(kind) for name, kind in view.plots.items()}
    welcome = {"name": view.name, "figures": list(map(figure_json, kinds)), "plots": plots}
    return welcome | ({"layout": layout_of(view, {}, {}), "style": page_style(view.name)} if with_layout else {})


class Conversation:
    def __init__(
        self,
        view: View[Any],
        send: Callable[[bytes], None],
        soon: Callable[[Callable[[], None]], None],
        after_change: Callable[[], None] = lambda: None,
    ) -> None:
        """`soon` is the driver's."""
        self._send, self._after_change = send, after_change
        self._wire = Wire(view.largest_upload)
        self._is_seen = False
        self.driver = Driver(view, self, soon)

    def hear(self, text: Any) -> None:
        try:
            request = self._wire.read(text)
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
            log.warning("could not read a browser's request: %.200s", error)
            self._reply({}, failure=FAILURE)
            return
        if request.hello:
            self._greet(request.hello == "build")
        if request.stops:
            self.driver.stop()
        if len(self.driver.pending) < MOST_PENDING:
            self.driver.push(request.inputs)
        if self.driver.is_working:
            self._reply({})

    def close(self) -> None:
        self._is_seen = False
        self.driver.close()

    def _greet(self, needs_layout: bool) -> None:
        self._is_seen = True
        self._wire.forget()
        self._send(self._wire.reply(None, {}, welcome=welcome_to(self.driver.view, needs_layout), busy=True))
        self.driver.start()

    def _reply(self, answers: Mapping[str, Any], failure: str = "") -> None:
        driver = self.driver
        if self._is_seen:
            is_busy = driver.is_busy or bool(driver.pending)
            news = {"busy": is_busy, "working": driver.is_working, "failure": failure or driver.failure}
            self._send(self._wire.reply(driver.frame, answers, **news))

    # For the driver

    def drawn(self, drawings: dict[str, bytes]) -> None:
        """A message of their own brings them sooner, at a tenth of a move's cost. A busy server saves that."""
        if self._is_seen and not LOAD.is_high() and (message := self._wire.drawings(drawings)):
            self._send(message)

    def changed(self, answers: dict[str, Any]) -> None:
        self._reply(answers)
        self._after_change()
