"""Whether this process has CPU to spare."""

import time

PERIOD = 0.5
"""Seconds over which it is judged."""
BUSY_SHARE = 0.35


class Load:
    def __init__(self) -> None:
        self._since, self._used = time.monotonic(), time.process_time()
        self._was_busy = False

    def is_high(self) -> bool:
        now = time.monotonic()
        if now - self._since >= PERIOD:
            used = time.process_time()
            self._was_busy = used - self._used > BUSY_SHARE * (now - self._since)
            self._since, self._used = now, used
        return self._was_busy


LOAD = Load()
