"""What a page knows, and what has been worked out from it. A result stands until an input that it read changes.

This is `param.depends` with the dependencies found by reading. A template could not declare its own, and one that was
forgotten would leave a stale number on the screen. A store is also plain data, so a frame can be given up half-way, or
be finished in another process.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, Generic, NamedTuple, Self, TypeVar, overload

T = TypeVar("T")
Reads = dict[Hashable, int | None]
"""The keys that were read, each with its stamp at the time. One that was never written has none."""


def same(first: Any, second: Any) -> bool:
    """False where it cannot be told, as for arrays."""
    try:
        return first is second or bool(first == second)
    except ValueError:
        return False


class Result(NamedTuple):
    value: Any
    reads: Reads


class Store:
    def __init__(self) -> None:
        self.inputs: dict[Hashable, Any] = {}
        self.stamps: dict[Hashable, int] = {}
        """How often each input has changed."""
        self.results: dict[str, Result] = {}
        self.held: dict[str, tuple[Any, Any]] = {}
        """What stays as it is during a drag, each with its subject. No result depends on these."""
        self._reads: Reads = {}
        self._depth = 0

    def copy(self) -> "Store":
        twin = Store()
        twin.inputs, twin.stamps = self.inputs.copy(), self.stamps.copy()
        twin.results, twin.held = self.results.copy(), self.held.copy()
        return twin

    def read(self, key: Hashable, default: T) -> T:
        self._reads[key] = self.stamps.get(key)
        value: T = self.inputs.get(key, default)
        return value

    def write(self, key: Hashable, value: Any, default: Any) -> None:
        if self._depth:
            raise RuntimeError(f"{key} is set while a value is being derived")
        if not same(value, self.inputs.get(key, default)):
            self.inputs[key] = value
            self.stamps[key] = self.stamps.get(key, 0) + 1

    @contextmanager
    def watching(self) -> Iterator[Reads]:
        """Collects what is read meanwhile, also by way of results that still stand."""
        outer, self._reads = self._reads, {}
        try:
            yield self._reads
        finally:
            outer.update(self._reads)
            self._reads = outer

    def derive(self, name: str, compute: Callable[[], T]) -> T:
        result = self.results.get(name)
        if result and [*map(self.stamps.get, result.reads)] == [*result.reads.values()]:
            self._reads.update(result.reads)
        else:
            # As `watching`, whose generator would cost more than many a value does.
            outer, self._reads = self._reads, {}
            self._depth += 1
            try:
                result = self.results[name] = Result(compute(), self._reads)
            finally:
                outer.update(self._reads)
                self._reads = outer
                self._depth -= 1
        value: T = result.value
        return value


@cache
def _is_declared(owner: type, name: str) -> bool:
    return hasattr(next((vars(base)[name] for base in owner.__mro__ if name in vars(base)), None), "__set__")


class Stored:
    """An object whose every attribute lives in a store: a parameter, `Remembered` or `derived`."""

    store: Store

    def __init__(self, store: Store | None = None) -> None:
        vars(self)["store"] = store or Store()

    def __setattr__(self, name: str, value: Any) -> None:
        owner: type = type(self)
        if not _is_declared(owner, name):
            raise AttributeError(f"{owner.__name__}.{name} cannot be set: declare it as Remembered")
        object.__setattr__(self, name, value)


class Remembered(Generic[T]):
    """An input that no link holds, such as an upload. Its value is replaced, never changed in place."""

    def __init__(self, default: T) -> None:
        self._default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self._key = f"{owner.__name__}.{name}"

    def __get__(self, instance: Stored | None, owner: type) -> T:
        return self._default if instance is None else instance.store.read(self._key, self._default)

    def __set__(self, instance: Stored, value: T) -> None:
        instance.store.write(self._key, value, self._default)


class derived(Generic[T]):
    """A property that is worked out again only when something that it read has changed."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._key = f"{owner.__name__}.{name}"

    @overload
    def __get__(self, instance: None, owner: type) -> Self: ...
    @overload
    def __get__(self, instance: Stored, owner: type) -> T: ...
    def __get__(self, instance: Stored | None, owner: type) -> Any:
        return self if instance is None else instance.store.derive(self._key, partial(self._compute, instance))
