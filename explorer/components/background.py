"""Work that is too slow for a drag, done in another process with only the latest request kept.

The functions, their keys and their results must therefore be picklable.
"""

import itertools
import time
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class Runner(Protocol):
    def __call__(self, job: Callable[[], Any], done: Callable[[Any], None], /) -> None:
        """Run the job elsewhere. Then, on the page's own thread, give `done` the result and refresh the page."""


class Background(Generic[K, V]):
    def __init__(self, compute: Callable[[K], V], run: Runner) -> None:
        self._compute, self._run = compute, run
        self._running = False
        self.key: K | None = None
        self.value: V | None = None
        """The last result, which belongs to `key`."""

    def request(self, key: K) -> None:
        """Start on this key, unless it is done or another is under way. The refresh after that one asks again."""
        if key == self.key or self._running:
            return

        def done(value: V | None) -> None:
            self.key, self.value, self._running = key, value, False

        self._running = True
        self._run(partial(self._compute, key), done)

    def result_for(self, key: K) -> V | None:
        return self.value if key == self.key else None

    def result(self, key: K, quick: bool) -> V | None:
        """At once if the job is known to be quick. Otherwise None until it is done."""
        if quick and key != self.key:
            self.key, self.value = key, self._compute(key)
        self.request(key)
        return self.result_for(key)


ABANDONED_AFTER = 30.0
"""Seconds without a step. Work that goes on after that is done again up to where it was."""


class _Run(NamedTuple):
    serial: int
    steps: Iterator[Any]
    last_used: float


_runs: dict[int, _Run] = {}
"""The work that this process has under way, by its owner."""
_serials = itertools.count()


def forget_abandoned() -> None:
    for owner in [owner for owner, run in _runs.items() if time.monotonic() - run.last_used > ABANDONED_AFTER]:
        del _runs[owner]


@dataclass
class Step(Generic[K, V]):
    """The next step of a Stepwise, as a job. A generator cannot travel, so it stays in the process that started it."""

    start: Callable[[K], Iterator[tuple[float, V]]]
    key: K
    owner: int
    serial: int
    taken: int = 0
    home: int | None = None
    """The worker that took the steps so far."""

    def __call__(self) -> tuple[float, V] | None:
        run = _runs.pop(self.owner, None)
        resumes = run is not None and run.serial == self.serial
        steps = run.steps if run and resumes else itertools.islice(self.start(self.key), self.taken, None)
        result: tuple[float, V] | None = next(steps, None)
        if result and result[0] < 1:
            _runs[self.owner] = _Run(self.serial, steps, time.monotonic())
        return result


class Stepwise(Generic[K, V]):
    """Long work in short steps, each of which gives the share done and the result so far.

    Every step queues anew behind other visitors' work. The page asks for the next one as it refreshes, so the work ends
    when it is stopped, when its key changes, or when the page has gone.
    """

    def __init__(self, steps: Callable[[K], Iterator[tuple[float, V]]], run: Runner) -> None:
        self._start, self._run = steps, run
        self._owner = next(_serials)
        self._next: Step[K, V] | None = None
        self._value: V | None = None
        self._busy = False
        self.progress, self.stopped = 1.0, False

    def follow(self, key: K, quick: bool = False) -> V | None:
        """The result so far for this key. Work that is known to be quick is done at once."""
        if self._next is None or key != self._next.key:
            self._next, self._value = Step(self._start, key, self._owner, next(_serials)), None
            self.progress, self.stopped = 0.0, False
            if quick:
                *_, (self.progress, self._value) = self._start(key)
        if self.progress < 1 and not (self.stopped or self._busy):
            self._take(self._next)
        return self._value

    def _take(self, step: Step[K, V]) -> None:
        def done(result: tuple[float, V] | None) -> None:
            self._busy = False
            step.taken += 1
            if step is self._next:
                self.progress, self._value = result or (1.0, self._value)

        self._busy = True
        self._run(step, done)

    def toggle(self) -> None:
        self.stopped = not self.stopped
