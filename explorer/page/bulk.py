"""Megabytes that a view holds for its jobs. They stay behind when the view travels to have a frame made."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any
from weakref import WeakValueDictionary

_stays = ContextVar("stays", default=False)
_left: "WeakValueDictionary[str, Bulk]" = WeakValueDictionary()


class Bulk:
    def __init__(self, content: bytes | None, token: str = "") -> None:
        self._content, self._token = content, token or secrets.token_hex()

    @property
    def content(self) -> bytes:
        if self._content is None:
            raise RuntimeError("only a job may open what a view holds in bulk")
        return self._content

    def __reduce__(self) -> tuple[Any, ...]:
        if self._content is not None and not _stays.get():
            return Bulk, (self._content, self._token)
        if self._content is not None:
            _left[self._token] = self
        return _found, (self._token,)


def _found(token: str) -> Bulk:
    """Itself, in the process where it was left, and elsewhere a stand-in."""
    return _left.get(token) or Bulk(None, token)


@contextmanager
def left_behind() -> Iterator[None]:
    """For pickling. What is pickled must be kept until its copy has come back."""
    before = _stays.set(True)
    try:
        yield
    finally:
        _stays.reset(before)
