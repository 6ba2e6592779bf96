"""Holds browsers to a rate."""

import asyncio
from collections.abc import Awaitable, Callable
from time import monotonic
from typing import TypeVar

from explorer.classroom.limits import STARTS_A_MINUTE, WRONG_CODES_A_SECOND

T = TypeVar("T")

MOST_ADDRESSES = 10_000
FREE_MISTAKES = 30
FREE_STARTS = 30


class Allowance:
    """So many at once, and then so many a second."""

    def __init__(self, at_once: float, a_second: float) -> None:
        self._most, self._rate = at_once, a_second
        self._left, self._counted = at_once, monotonic()

    def delay(self) -> float:
        """Seconds until one more is allowed."""
        now = monotonic()
        self._left, self._counted = min(self._left + (now - self._counted) * self._rate, self._most), now
        return max(1 - self._left, 0) / self._rate

    def spend(self) -> None:
        self._left -= 1

    def refund(self) -> None:
        self._left += 1

    def take(self) -> bool:
        if is_allowed := not self.delay():
            self.spend()
        return is_allowed


class Caller:
    """All the browsers at one address, which may be a whole campus."""

    def __init__(self) -> None:
        self.starts = Allowance(FREE_STARTS, STARTS_A_MINUTE / 60)
        self._mistakes = Allowance(FREE_MISTAKES, WRONG_CODES_A_SECOND)
        self._line: list[asyncio.Future[None]] = []
        self._timer: asyncio.TimerHandle | None = None

    async def try_code(self, look_up: Callable[[], Awaitable[T | None]]) -> T | None:
        """Right or wrong, a code waits its turn, so a guesser learns nothing sooner. Only a wrong one is charged."""
        self._line.append(turn := asyncio.get_running_loop().create_future())
        self._give_turns()
        await turn
        if (found := await look_up()) is not None:
            self._mistakes.refund()
            self._give_turns()
        return found

    def _give_turns(self) -> None:
        """The newest first, so that a student does not stand behind a pile of guesses."""
        while self._line and not self._mistakes.delay():
            if not (turn := self._line.pop()).cancelled():
                self._mistakes.spend()
                turn.set_result(None)
        if self._timer:
            self._timer.cancel()
        if self._line:
            self._line = [turn for turn in self._line if not turn.cancelled()]
            self._timer = asyncio.get_running_loop().call_later(self._mistakes.delay(), self._give_turns)


class Callers:
    def __init__(self) -> None:
        self._known: dict[str, Caller] = {}

    def at(self, address: str) -> Caller:
        """The one that has been silent longest is forgotten first."""
        caller = self._known.pop(address) if address in self._known else Caller()
        self._known[address] = caller
        if len(self._known) > MOST_ADDRESSES:
            del self._known[next(iter(self._known))]
        return caller
