"""Ogive: probability distributions with nine correct digits in both tails, and pages that explore them.

>>> import ogive
>>> ogive.Normal(mu=170, sigma=8).sf(180)
0.105649773...

The public surface is `__all__`. The pages are in `ogive.pages`, which loads Panel when it is first used.
"""

import importlib
from typing import TYPE_CHECKING, Any

import engine
from engine import *  # noqa: F403
from engine.inference.power import Design as Design
from engine.version import __version__ as __version__

if TYPE_CHECKING:
    from ogive import pages as pages
else:

    def __getattr__(name: str) -> Any:
        if name == "pages":
            return importlib.import_module("ogive.pages")
        raise AttributeError(f"module 'ogive' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "pages"]

    __all__ = [*engine.__all__, "Design", "__version__"]
