"""Work that is too slow for a drag, done on another thread with only the latest request kept."""

from collections.abc import Callable, Hashable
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
