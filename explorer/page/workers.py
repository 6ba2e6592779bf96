"""The helper processes, which all pages of a server or a notebook share.

On a thread, slow work would contend with the event loop for the interpreter's lock, and could not be stopped.
"""

import asyncio
import atexit
import multiprocessing
import multiprocessing.util
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from pebble import ProcessPool

from explorer.hooks import leave_main_module_out
from explorer.page import preload
from explorer.page.budget import Budget, Overrun

T = TypeVar("T")

NAME = "ogive-helper"
WORKERS = 4
"""One page keeps up to three busy, with a frame and two jobs."""

LONGEST_JOB = 180.0
"""Seconds. The longest that is allowed, reading a million cells of a workbook, takes a tenth of that."""

_pool: ProcessPool | None = None
_lock = threading.Lock()


class _Context:
    """Multiprocessing's own, with the helpers' name on each process.

    A fork server imports the pages once. A helper that replaces a stopped one is then there at once.
    """

    def __init__(self) -> None:
        self._own: Any = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
        self._own.set_forkserver_preload([preload.__name__, "explorer.page.rehearsal"])
        leave_main_module_out(NAME)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._own, name)

    def Process(self, **options: Any) -> Any:
        return self._own.Process(**options | {"name": NAME})


def _running() -> ProcessPool:
    global _pool
    # A pool breaks if the system kills a helper that is idle. Asking whether it is active also starts it.
    if _pool is None or not _pool.active:
        _stop()
        _pool = ProcessPool(WORKERS, initializer=preload.prepare, context=_Context())
        # Ahead of multiprocessing's own handler, which would wait for the helpers to end by themselves.
        atexit.unregister(close)
        atexit.register(close)
    return _pool


def submit(job: Callable[[], T]) -> Future[T]:
    """Cancelling the future stops the job, even half-way. The first job waits for the processes to start."""
    with _lock:
        future: Future[T] = _running().schedule(preload.Errand(job), timeout=LONGEST_JOB)
    return future


async def in_time(job: Callable[[], T]) -> T:
    """On the event loop if it keeps within a frame's budget, and otherwise in a helper."""
    try:
        return Budget().run(job)
    except Overrun:
        return await asyncio.wrap_future(submit(job))


def start() -> None:
    """So that no visitor waits for that."""
    submit(os.getpid)


def _stop() -> None:
    global _pool
    if _pool is not None:
        _pool.stop()  # type: ignore[no-untyped-call]
        _pool.join()
    _pool = None


def close() -> None:
    """At once. Jobs that are under way or waiting get no answer."""
    with _lock:
        _stop()
