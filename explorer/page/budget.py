"""Gives up a computation that takes too long, as Ctrl+C would.

No estimate of a frame's cost would be right for every family, link and page to come. So each frame is simply tried, and
a watching thread ends it when its time is up.
"""

import contextvars
import ctypes
import gc
import os
import sys
import threading
import time
from collections.abc import Callable
from functools import cache, partial
from types import FrameType
from typing import NamedTuple, TypeVar

T = TypeVar("T")

UNSAFE = (
    "importlib",
    "_frozen_importlib",
    "logging",
    "threading",
    "warnings",
    "weakref",
    "_weakrefset",
    "param",
    "mpmath.libmp.libelefun",
    "mpmath.libmp.libintmath",
    "mpmath.libmp.gammazeta",
)
"""Modules that change what the whole process shares, such as mpmath's tables of constants. None is left half-way."""

BUDGET = 0.03
"""Seconds of CPU. An ordinary frame takes a fifth of that."""

RETRY_SECONDS = 0.001
MOST_IDLE_ROUNDS = 100
"""Until then the watcher looks once in a budget's time, which costs less than waking it for each frame."""


class Overrun(BaseException):
    """Not an Exception, so that no handler on the way takes it for a failure."""


class _Watched(NamedTuple):
    clock: Callable[[], float]
    deadline: float


_watched: dict[int, _Watched] = {}
_has_work = threading.Event()


def _own_clock() -> Callable[[], float]:
    """CPU time, so that a busy machine does not make every frame seem slow. Linux has it for each thread."""
    if hasattr(time, "pthread_getcpuclockid"):
        return partial(time.clock_gettime, time.pthread_getcpuclockid(threading.get_ident()))
    return time.process_time


def _raise_in(thread: int, error: type[BaseException] | None) -> None:
    """At that thread's next step. None takes back one that it has not met yet."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), error and ctypes.py_object(error))


def _run(work: Callable[[], T]) -> T:
    """In a context of its own, which takes NumPy's error state with it if the work is given up."""
    result = contextvars.copy_context().run(work)
    _raise_in(threading.get_ident(), None)
    return result


def _can_stop(frame: FrameType | None) -> bool:
    while frame and frame.f_code is not _run.__code__:
        if frame.f_globals.get("__name__", "").startswith(UNSAFE):
            return False
        frame = frame.f_back
    return frame is not None


def _watch() -> None:
    idle_rounds = 0
    while _has_work.wait():
        watched = _watched.copy()
        try:
            left = {thread: each.deadline - each.clock() for thread, each in watched.items()}
        except OSError:
            # One of the threads has ended meanwhile, and its clock with it.
            continue
        for thread in [thread for thread, seconds in left.items() if seconds <= 0]:
            if _can_stop(sys._current_frames().get(thread)) and _watched.get(thread) is watched[thread]:
                _raise_in(thread, Overrun)
        idle_rounds = 0 if watched else idle_rounds + 1
        if idle_rounds > MOST_IDLE_ROUNDS:
            _has_work.clear()
            if _watched:
                _has_work.set()
        time.sleep(max(min(left.values(), default=BUDGET), RETRY_SECONDS))


@cache
def _start_watching(process: int) -> None:
    """Once in each process, since a fork takes no thread with it."""
    threading.Thread(target=_watch, name="ogive-budget", daemon=True).start()


class Budget:
    """Time for one or more pieces of work. They must change nothing that is used after an Overrun."""

    def __init__(self) -> None:
        _start_watching(os.getpid())
        clock = _own_clock()
        self._limit = _Watched(clock, clock() + BUDGET)

    def run(self, work: Callable[[], T]) -> T:
        thread = threading.get_ident()
        _watched[thread] = self._limit
        if not _has_work.is_set():
            _has_work.set()
        # A collection would be charged to this work, and an Overrun would be lost in the finalizers that it calls.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            return _run(work)
        finally:
            del _watched[thread]
            if was_collecting:
                gc.enable()
