"""A view that is computed once for all who watch it.

A watcher gets a message only when it has acknowledged the last, and then the step from what it has to the latest
frame. All who make the same step get the same bytes.
"""

import asyncio
import itertools
import zlib
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from explorer.page.conversation import welcome_to
from explorer.page.driver import Driver
from explorer.page.frames import Input, take
from explorer.page.view import View
from explorer.page.wire import Shown
from explorer.plotting.packing import Parcel

STAGED, OWN = b"S", b"O"
"""The first byte of a binary message on a class's socket: a stage's, compressed, or a reply for one browser."""

SHORTEST_REST = 0.03
"""Seconds between two frames."""
REST_A_WATCHER = 0.0005
"""In a drag. That keeps a large class from taking the lecturer's CPU, and the room's network."""
SENT_AT_A_TIME, SENT_AT_A_TIME_IN_A_DRAG = 250, 20

_numbers = itertools.count(1)


class Watcher(Protocol):
    def send(self, message: bytes) -> None: ...


class _Picture(NamedTuple):
    number: int
    shown: Shown
    news: dict[str, Any]


_NOTHING = _Picture(0, Shown(), {})


class Stage:
    def __init__(self, view_type: type[View[Any]], label: str, first: Sequence[Input] = (), is_veiled: bool = False):
        """The browser knows the stage's messages by the label."""
        self._view_type, self._label, self._is_veiled = view_type, label, is_veiled
        self._loop = asyncio.get_running_loop()
        view = view_type()
        take(view, [*first, Input("act", "veil", "1")] if is_veiled else first)
        self._driver = Driver(view, self, self._soon)
        self._waiting: Sequence[Input] = ()
        self._is_live = False
        self._made = self._released = _NOTHING
        self._messages: dict[int, bytes] = {}
        """To the released picture, by the number of the one that a watcher has."""
        self._has: dict[Watcher, _Picture] = {}
        self._unacknowledged: set[Watcher] = set()
        self._answers: dict[str, asyncio.Future[Any]] = {}
        self._has_work = asyncio.Event()
        self._task = asyncio.create_task(self._run())

    def show(self, latest: Input, is_live: bool = False) -> None:
        """In place of one that has not been taken up yet."""
        self._waiting, self._is_live = (Input("live", value=is_live), latest), is_live
        self._has_work.set()

    def add(self, watcher: Watcher) -> None:
        """It gets the layout too."""
        self._has[watcher] = _NOTHING
        self._unacknowledged.discard(watcher)
        self._offer(watcher)

    def remove(self, watcher: Watcher) -> None:
        self._has.pop(watcher, None)
        self._unacknowledged.discard(watcher)

    def acknowledge(self, watcher: Watcher, number: int) -> None:
        if watcher in self._has and self._has[watcher].number == number:
            self._unacknowledged.discard(watcher)
            self._offer(watcher)

    async def ask(self, question: str, plot: str) -> Any:
        """A plot's "data" or "readout", which too is worked out once for all."""
        if question not in ("data", "readout") or plot not in self._view_type.plots or not self._made.number:
            return None
        key = f"{question} {plot}"
        if (answer := self._answers.get(key)) is None:
            answer = self._answers[key] = self._loop.create_future()
            self._driver.push([Input("ask", key, (question, plot))])
        return await asyncio.shield(answer)

    def close(self) -> None:
        self._task.cancel()
        self._driver.close()
        self._has.clear()
        for answer in self._answers.values():
            if not answer.done():
                answer.set_result(None)

    async def _run(self) -> None:
        while await self._has_work.wait():
            self._has_work.clear()
            if self._waiting and (not self._driver.is_busy or self._driver.is_working):
                inputs, self._waiting = self._waiting, ()
                self._driver.push(inputs)
                self._driver.start()
            if self._made is not self._released:
                await self._release()

    async def _release(self) -> None:
        """A frame of a drag is spread out over time, and gives way at once to the one that ends the drag."""
        self._released, self._messages = self._made, {}
        is_passing = self._released.news["is_live"]
        batch = SENT_AT_A_TIME_IN_A_DRAG if is_passing else SENT_AT_A_TIME
        for count, watcher in enumerate(list(self._has), 1):
            self._offer(watcher)
            if count % batch == 0:
                await asyncio.sleep(batch * REST_A_WATCHER if is_passing else 0)
                if is_passing and not self._is_live:
                    return
        await asyncio.sleep(SHORTEST_REST)

    def _offer(self, watcher: Watcher) -> None:
        old = self._has.get(watcher)
        if old is None or old.number == self._released.number or watcher in self._unacknowledged:
            return
        if old.number not in self._messages:
            self._messages[old.number] = self._step_from(old)
        self._has[watcher] = self._released
        self._unacknowledged.add(watcher)
        watcher.send(self._messages[old.number])

    def _step_from(self, old: _Picture) -> bytes:
        new, parcel = self._released, Parcel()
        message = {"stage": self._label, "picture": new.number, **new.news, **new.shown.since(old.shown, parcel)}
        if not old.number:
            about = {"route": getattr(self._view_type, "route", ""), "is_veiled": self._is_veiled}
            message["welcome"] = welcome_to(self._view_type(), with_layout=True) | about
        return STAGED + zlib.compress(parcel.closed(message), 3)

    # For the driver

    def _soon(self, callback: Callable[[], None]) -> None:
        self._loop.call_soon_threadsafe(callback)

    def drawn(self, drawings: dict[str, bytes]) -> None:
        """They go with their frame."""

    def changed(self, answers: dict[str, Any]) -> None:
        if frame := self._driver.frame:
            query = "" if self._is_veiled else frame.query
            news = {"title": frame.title, "query": query, "failure": self._driver.failure, "is_live": self._is_live}
            if (shown := self._made.shown.after(frame)) != self._made.shown or news != self._made.news:
                self._made = _Picture(next(_numbers), shown, news)
                self._answers = {key: each for key, each in self._answers.items() if not each.done()}
        for key, answer in answers.items():
            self._answers[key].set_result(answer)
        self._has_work.set()
