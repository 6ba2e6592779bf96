"""A cache that the helper processes fill for the server, for a few values that each take longer than a frame may.

With an ordinary one the server would start on such a value, give up, and never come to have it.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])
Entries = dict[Hashable, Any]

MOST_ENTRIES = 2000

_entries: Entries = {}
_recordings: list[Entries] = []


def shared_cache(function: F) -> F:
    """For a function of positional arguments. They and its results must be picklable."""

    @wraps(function)
    def cached(*arguments: Hashable) -> Any:
        key = function.__module__, function.__qualname__, arguments
        try:
            value = _entries[key]
        except KeyError:
            keep({key: (value := function(*arguments))})
        for each in _recordings:
            each[key] = value
        return value

    return cast(F, cached)


def keep(entries: Entries) -> None:
    if len(_entries) > MOST_ENTRIES:
        _entries.clear()
    _entries.update(entries)


@contextmanager
def recording() -> Iterator[Entries]:
    """Collects the entries that are used meanwhile, for another process to `keep`."""
    _recordings.append({})
    try:
        yield _recordings[-1]
    finally:
        _recordings.pop()
