"""Work that is too slow for a drag, done on another thread with only the latest request kept."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any, Generic, Protocol, TypeVar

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
        self._run(lambda: self._compute(key), done)

    def result_for(self, key: K) -> V | None:
        return self.value if key == self.key else None

    def result(self, key: K, quick: bool) -> V | None:
        """At once if the job is known to be quick. Otherwise None until it is done."""
        if quick and key != self.key:
            self.key, self.value = key, self._compute(key)
        self.request(key)
        return self.result_for(key)


class Stepwise(Generic[K, V]):
    """Long work in short steps, each of which gives the share done and the result so far.

    Every step queues anew behind other visitors' work. The page asks for the next one as it refreshes, so the work ends
    when it is stopped, when its key changes, or when the page has gone.
    """

    def __init__(self, steps: Callable[[K], Iterator[tuple[float, V]]], run: Runner) -> None:
        self._start, self._run = steps, run
        self._key: K | None = None
        self._steps: Iterator[tuple[float, V]] = iter(())
        self._value: V | None = None
        self._busy = False
        self.progress, self.stopped = 1.0, False

    def follow(self, key: K, quick: bool = False) -> V | None:
        """The result so far for this key. Work that is known to be quick is done at once."""
        if key != self._key:
            self._key, self._steps, self._value = key, self._start(key), None
            self.progress, self.stopped = 0.0, False
            if quick:
                *_, (self.progress, self._value) = self._steps
        if self.progress < 1 and not (self.stopped or self._busy):
            self._step(self._steps)
        return self._value

    def _step(self, steps: Iterator[tuple[float, V]]) -> None:
        def done(result: tuple[float, V] | None) -> None:
            self._busy = False
            if steps is self._steps:
                self.progress, self._value = result or (1.0, self._value)

        self._busy = True
        self._run(lambda: next(steps, None), done)

    def toggle(self) -> None:
        self.stopped = not self.stopped
