"""What a store does. It knows a class only as named texts, which change together from one revision to the next."""

import time
from collections.abc import Callable, Mapping
from typing import NamedTuple, Protocol


class Away(Exception):
    """The store cannot be reached. A change that was under way may or may not have been made."""


class Changes(NamedTuple):
    revision: int
    """The time of the last change, in milliseconds since 1970, and always rising. 0 if there is no such class."""
    entries: Mapping[str, str]


def now() -> int:
    return time.time_ns() // 10**6


class ClassStore(Protocol):
    """Each method may raise Away. A class whose revision is a day old is gone."""

    async def read(self, code: str, since: int) -> Changes:
        """The entries that were written after that revision."""

    async def commit(self, code: str, seen: int, changes: Changes, is_last: bool = False) -> bool:
        """All or nothing, and nothing unless the class is still at the revision `seen`.

        The last commit deletes all other entries, and the class no longer counts.
        """

    async def count(self) -> int: ...

    async def watch(self, tell: Callable[[str | None], None]) -> None:
        """Names each class that changes, until it raises Away. It first tells None: anything may have happened."""

    async def sweep(self) -> None:
        """Delete the classes that are gone."""

    async def close(self) -> None: ...
