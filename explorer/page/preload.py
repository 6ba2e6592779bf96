"""What a helper process starts with. The process from which they are forked imports it, so they share its memory."""

import gc
import os
import sys
from importlib import import_module

from threadpoolctl import threadpool_limits

from explorer.pages import FOLDERS

NICENESS = 10
"""Where the cores are all busy, the sliders come first."""

for module in ("explorer.page.frames", *(f"explorer.pages.{name}.view" for name in FOLDERS)):
    import_module(module)


def prepare() -> None:
    # The collector then leaves the imported modules alone, and their memory stays shared.
    gc.freeze()
    threadpool_limits(1)
    if sys.platform != "win32":
        os.nice(NICENESS)
