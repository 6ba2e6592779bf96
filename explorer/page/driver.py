"""Decides where and when a page's frames are made, so that nobody waits for another visitor.

A frame is first tried on the event loop, on a copy of the view. If it outlasts its budget, the copy is dropped and a
helper process makes the frame. There it can be overtaken by newer input, or be stopped.
"""

import copy
import logging
import pickle
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from functools import partial
from typing import Any, NamedTuple, Protocol

from pebble import ProcessExpired

from explorer import caching
from explorer.page import workers
from explorer.page.budget import BUDGET, Budget, Overrun
from explorer.page.bulk import left_behind
from explorer.page.frames import CHANGES, Draft, Frame, Input, make_elsewhere, take
from explorer.page.jobs import Outcome, Want
from explorer.page.store import same
from explorer.page.view import View

log = logging.getLogger(__name__)

PATIENCE = 0.4
"""Seconds. Work in a helper process that ends sooner is neither announced nor stopped, which costs a new process."""

FAILURE = "Something went wrong, and this could not be shown. The picture is the last one that worked."
LINK_FAILURE = "something could not be shown. The defaults are shown instead."
LINK_STOPPED = "the computation was stopped. The defaults are shown instead."


class Listener(Protocol):
    def drawn(self, drawings: dict[str, bytes]) -> None:
        """Ahead of the frame that they belong to."""

    def changed(self, answers: dict[str, Any]) -> None:
        """The driver has a new frame, or is now working or has failed."""


class _Running(NamedTuple):
    future: Future[Any]
    started: float
    subject: Any
    """A job's Want, or the number of inputs in a frame."""

    @property
    def is_slow(self) -> bool:
        return time.monotonic() - self.started >= PATIENCE


class Driver:
    def __init__(self, view: View[Any], listener: Listener, soon: Callable[[Callable[[], None]], None]) -> None:
        """`soon` is called from any thread, and runs its argument where the page may be changed."""
        self.view, self._listener, self._soon = view, listener, soon
        self.frame: Frame | None = None
        """That of `view`."""
        self.pending: list[Input] = []
        """What has happened since."""
        self.failure = ""
        self._is_on = self._expects_slow = self._has_fallen_back = False
        self._away: _Running | None = None
        self._jobs: dict[str, _Running] = {}
        self._lock = threading.RLock()

    @property
    def is_busy(self) -> bool:
        return self._away is not None

    @property
    def is_working(self) -> bool:
        """For long enough that the page says so."""
        return self._away is not None and self._away.is_slow

    def start(self) -> None:
        """Until someone looks, nothing is computed."""
        with self._lock:
            if not self._is_on:
                self._is_on = True
                self._advance()

    def close(self) -> None:
        with self._lock:
            self._is_on = False
            for each in filter(None, (self._away, *self._jobs.values())):
                each.future.cancel()
            self._away, self._jobs = None, {}
            self.pending = [each for each in self.pending if each.kind == "set"]

    def push(self, inputs: Sequence[Input]) -> None:
        with self._lock:
            self.pending += inputs
            if not self._is_on and all(each.kind == "set" for each in self.pending):
                take(self.view, self.pending)
                self.pending, self.frame = [], None
            self._review()

    def stop(self) -> None:
        """Back to the last picture."""
        with self._lock:
            if self._away:
                self._away.future.cancel()
                self._away = None
                self._give_up(len(self.pending), "", LINK_STOPPED)

    def _review(self) -> None:
        """Start the frame that is due, in place of a slow one that is out of date."""
        if self._away and self._away.is_slow and _changes(self.pending[self._away.subject :]):
            self._away.future.cancel()
            self._away = None
            self._advance()
        elif self._is_on and self.pending and not self._away:
            self._advance()

    # Frames

    def _advance(self) -> None:
        inputs = list(self.pending)
        if not (self._expects_slow and _changes(inputs)):
            view, budget = copy.copy(self.view), Budget()
            try:
                draft = budget.run(partial(Draft, view, inputs))
                self._listener.drawn(draft.drawings)
                frame = budget.run(draft.finished)
            except Overrun:
                pass
            except Exception:
                self._fail(len(inputs))
                return
            else:
                self._accept(view, frame, len(inputs))
                return
        with left_behind():
            job = partial(make_elsewhere, self.view.pickled_with(inputs))
        self._away = self._submit(job, len(inputs), self._frame_returned)
        self._when_slow(partial(self._announce, self._away))

    def _announce(self, running: _Running) -> None:
        self._review()
        if running is self._away:
            self._listener.changed({})

    def _frame_returned(self, running: _Running) -> None:
        if running is not self._away:
            return
        self._away = None
        try:
            view, frame, seconds, kept = pickle.loads(running.future.result())
        except Exception:
            self._fail(running.subject)
        else:
            caching.keep(kept)
            if _changes(self.pending[: running.subject]):
                self._expects_slow = seconds > BUDGET
            self._accept(view, frame, running.subject)

    def _accept(self, view: View[Any], frame: Frame, taken: int) -> None:
        self.view, self.frame, self.failure = view, frame, ""
        del self.pending[:taken]
        self._follow_wants()
        self._report(frame.answers)

    def _fail(self, taken: int) -> None:
        log.exception("could not show %s at %r after %.500r", self.view.name, self.view.state, self.pending[:taken])
        self._give_up(taken, FAILURE, LINK_FAILURE)

    def _give_up(self, taken: int, failure: str, note: str) -> None:
        dropped, self.pending, self._expects_slow = self.pending[:taken], self.pending[taken:], False
        if self.frame is None and not self._has_fallen_back:
            self._has_fallen_back = True
            self.pending[:0] = [Input("open", value={}), Input("note", value=note)]
            self._advance()
            return
        self.failure = failure if self.frame else FAILURE
        # Finished jobs still count, unless they are themselves what could not be shown.
        if self.frame and _changes(dropped):
            self.pending[:0] = [each for each in dropped if each.kind == "outcome"]
        self._report({each.key: None for each in dropped if each.kind == "ask"})

    def _report(self, answers: dict[str, Any]) -> None:
        try:
            self._listener.changed(answers)
        finally:
            self._review()

    # Jobs

    def _follow_wants(self) -> None:
        wants = self.frame.wants if self.frame and self._is_on else {}
        for name, running in list(self._jobs.items()):
            is_wanted = name in wants and same(wants[name].arguments, running.subject.arguments)
            if running.is_slow and not is_wanted:
                self._jobs.pop(name).future.cancel()
        arrived = {each.key for each in self.pending if each.kind == "outcome"}
        for name in wants.keys() - self._jobs.keys() - arrived:
            self._jobs[name] = self._submit(wants[name], wants[name], self._job_returned)
            self._when_slow(self._follow_wants)

    def _job_returned(self, running: _Running) -> None:
        want: Want = running.subject
        if self._jobs.get(want.name) is not running:
            return
        del self._jobs[want.name]
        try:
            progress, value = running.future.result()
            outcome = Outcome(want.arguments, value, progress)
        except Exception as error:
            log.exception("could not finish %s at %r", want.name, self.view.state)
            outcome = Outcome(want.arguments, failure=_cause(error))
        self.push([Input("outcome", want.name, outcome)])

    # Between the threads

    def _submit(self, job: Callable[[], Any], subject: Any, returned: Callable[[_Running], None]) -> _Running:
        running = _Running(workers.submit(job), time.monotonic(), subject)
        running.future.add_done_callback(lambda _: self._later(partial(returned, running)))
        return running

    def _when_slow(self, callback: Callable[[], None]) -> None:
        timer = threading.Timer(1.1 * PATIENCE, self._later, [callback])
        timer.daemon = True
        timer.start()

    def _later(self, callback: Callable[[], None]) -> None:
        def locked() -> None:
            with self._lock:
                callback()

        if self._is_on:
            self._soon(locked)


def _changes(inputs: Sequence[Input]) -> bool:
    return any(each.kind in CHANGES for each in inputs)


def _cause(error: Exception) -> str:
    if isinstance(error, TimeoutError):
        return "it took too long"
    return "its process ended" if isinstance(error, ProcessExpired) else "something went wrong"
