"""What a helper process starts with. The process from which they are forked imports it, so they share its memory."""

import gc
import operator
import os
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

from threadpoolctl import threadpool_limits

from explorer.page import memory
from explorer.pages import FOLDERS

NICENESS = 10
"""Where the cores are all busy, the sliders come first."""

for module in ("explorer.page.frames", *(f"explorer.pages.{name}.view" for name in FOLDERS)):
    import_module(module)


class Errand:
    """A job that leaves nothing behind. An idle helper holds on to its last task and its last answer."""

    def __init__(self, job: Callable[[], Any]) -> None:
        self._job = [job]

    def __call__(self) -> Any:
        answer = _Answer(self._job.pop()())
        memory.return_free_pages()
        return answer


class _Answer:
    """Arrives as its value."""

    def __init__(self, value: Any) -> None:
        self._value = [value]

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.getitem, ([self._value.pop()], 0)


def prepare() -> None:
    # The collector then leaves the imported modules alone, and their memory stays shared.
    gc.freeze()
    threadpool_limits(1)
    memory.return_large_blocks()
    if sys.platform != "win32":
        os.nice(NICENESS)
