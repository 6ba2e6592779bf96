"""Slow work runs in other processes.

On a thread it would contend with the event loop for the interpreter's lock, and one visitor's fit would slow every
other visitor's slider.
"""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from explorer.components.background import Step, forget_abandoned

LONGEST_JOB = 180.0
"""Seconds. The longest that is allowed, reading a million cells of a workbook, takes a tenth of that."""
TIDY_EVERY = 20.0
NICENESS = 5
"""Where the cores are all busy, the sliders come first."""


class JobError(Exception):
    """A job raised an exception, took too long or lost its process. The message says which."""


def _work(connection: Connection, inherited: Sequence[Connection]) -> None:
    """Until the server has gone. That shows as the end of the pipe, provided that only the server holds its end."""
    for each in inherited:
        each.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(NICENESS)
    with contextlib.suppress(EOFError, OSError):
        while True:
            forget_abandoned()
            if connection.poll(TIDY_EVERY):
                _answer(connection)


def _answer(connection: Connection) -> None:
    job = connection.recv()
    try:
        connection.send((job(), None))
    except Exception:
        connection.send((None, traceback.format_exc()))


class _Worker:
    def __init__(self, fork: bool, others: Sequence["_Worker"] = ()) -> None:
        context: Any = multiprocessing.get_context("fork" if fork else "spawn")
        self.connection, far_end = context.Pipe()
        inherited = [each.connection for each in (self, *others)] if fork else []
        self.process = context.Process(target=_work, args=(far_end, inherited), daemon=True)
        self.process.start()
        far_end.close()

    def run(self, job: Callable[[], Any]) -> Any:
        try:
            self.connection.send(job)
            if not self.connection.poll(LONGEST_JOB):
                raise TimeoutError(f"it took more than {LONGEST_JOB:g} s")
            result, failure = self.connection.recv()
        except (EOFError, OSError) as error:
            self.stop()
            raise JobError(
                f"a job was given up: {error if isinstance(error, TimeoutError) else 'its process ended'}"
            ) from None
        if failure:
            raise JobError(failure)
        return result

    def stop(self) -> None:
        self.process.kill()
        self.process.join()


class _Task(NamedTuple):
    job: Callable[[], Any]
    future: Future[Any]

    def suits(self, place: int) -> bool:
        return not isinstance(self.job, Step) or self.job.home in (None, place)


class Workers:
    """Jobs start in the order in which they came. They and their results must be picklable."""

    def __init__(self, count: int = 2) -> None:
        self._closed = False
        self._tasks: list[_Task] = []
        self._changed = threading.Condition()
        # A fork starts at once and shares the server's memory. It is safe only on Linux, and only without threads.
        fork = sys.platform == "linux" and threading.active_count() == 1
        self._workers: list[_Worker] = []
        for _ in range(count):
            self._workers.append(_Worker(fork, self._workers))
        for place in range(count):
            threading.Thread(target=self._attend, args=(place,), daemon=True).start()

    def submit(self, job: Callable[[], Any]) -> Future[Any]:
        task = _Task(job, Future())
        with self._changed:
            self._tasks.append(task)
            self._changed.notify_all()
        return task.future

    def _next_for(self, place: int) -> _Task | None:
        with self._changed:
            while not self._closed:
                for index, task in enumerate(self._tasks):
                    if task.suits(place):
                        if not self._workers[place].process.is_alive():
                            self._workers[place] = _Worker(fork=False)
                        return self._tasks.pop(index)
                self._changed.wait()
        return None

    def _attend(self, place: int) -> None:
        while task := self._next_for(place):
            self._carry_out(task, place)
            # It may hold a large sample, long after its visitor has left.
            del task

    def _carry_out(self, task: _Task, place: int) -> None:
        if not task.future.set_running_or_notify_cancel():
            return
        if isinstance(task.job, Step):
            task.job.home = place
        try:
            result = self._workers[place].run(task.job)
        except Exception as error:
            if not self._closed:
                task.future.set_exception(error)
        else:
            task.future.set_result(result)

    def close(self) -> None:
        """At once. Jobs that are under way or waiting get no answer."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        for worker in self._workers:
            worker.stop()
