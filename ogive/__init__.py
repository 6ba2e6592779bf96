"""Ogive: probability distributions with nine correct digits in both tails, and pages that explore them.

>>> import ogive
>>> ogive.Normal(mu=170, sigma=8).sf(180)
0.105649773...

The public surface is `__all__`. Fits, intervals, tests and power are described in docs/inference.md.
The pages are in `ogive.pages`, which loads Panel when it is first used.
"""

import importlib
from typing import TYPE_CHECKING, Any

import engine
from engine import *  # noqa: F403
from engine.inference.comparisons import anova as anova
from engine.inference.comparisons import t_test as t_test
from engine.inference.comparisons import variance_test as variance_test
from engine.inference.counts import chi_square_test as chi_square_test
from engine.inference.counts import fisher_test as fisher_test
from engine.inference.fitting.public import FitError as FitError
from engine.inference.fitting.public import FitResult as FitResult
from engine.inference.fitting.public import fit as fit
from engine.inference.fitting.public import rank as rank
from engine.inference.intervals import binomial_interval as binomial_interval
from engine.inference.intervals import mean_interval as mean_interval
from engine.inference.intervals import poisson_interval as poisson_interval
from engine.inference.intervals import variance_interval as variance_interval
from engine.inference.least_squares import LeastSquares as LeastSquares
from engine.inference.least_squares import least_squares as least_squares
from engine.inference.limits import Interval as Interval
from engine.inference.power import Design as Design
from engine.inference.results import TestResult as TestResult
from engine.inference.samples import Summary as Summary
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

    __all__ = [
        *engine.__all__,
        "Design",
        "FitError",
        "FitResult",
        "Interval",
        "LeastSquares",
        "Summary",
        "TestResult",
        "anova",
        "binomial_interval",
        "chi_square_test",
        "fisher_test",
        "fit",
        "least_squares",
        "mean_interval",
        "poisson_interval",
        "rank",
        "t_test",
        "variance_interval",
        "variance_test",
        "__version__",
    ]
