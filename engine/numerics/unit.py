"""Points of the unit interval, held so that neither end loses digits."""

from typing import Any, NamedTuple

import numpy as np

from engine.numerics.arrays import Array, Mask, Real, pick
from engine.numerics.logspace import LOG_TINY


class UnitPoint(NamedTuple):
    """x and y = 1 - x, each with relative accuracy, and their logarithms, which survive their underflow."""

    x: Array
    y: Array
    log_x: Array
    log_y: Array

    @classmethod
    def of(cls, x: Real) -> "UnitPoint":
        x = np.asarray(x, dtype=float)
        return cls(x, 1 - x, np.log(x), np.log1p(-x))

    @classmethod
    def from_odds(cls, odds: Array, log_odds: Array) -> "UnitPoint":
        """The point with x / y = odds. `log_odds` takes over where the odds have left the range of floats."""
        high = log_odds > 0
        ratio = np.where(high, 1 / odds, odds)
        log_ratio = -np.abs(log_odds)
        if log_ratio.min(initial=0) < LOG_TINY / 2:
            ratio = np.where(log_ratio < LOG_TINY / 2, np.exp(log_ratio), ratio)
        large, log_large = 1 / (1 + ratio), -np.log1p(ratio)
        small, log_small = ratio * large, log_ratio + log_large
        return cls(
            np.where(high, large, small),
            np.where(high, small, large),
            np.where(high, log_large, log_small),
            np.where(high, log_small, log_large),
        )

    def mirrored(self) -> "UnitPoint":
        return UnitPoint(self.y, self.x, self.log_y, self.log_x)

    def take(self, index: Any) -> "UnitPoint":
        return UnitPoint(self.x[index], self.y[index], self.log_x[index], self.log_y[index])

    def pick(self, where: Mask) -> "UnitPoint":
        return UnitPoint(*(pick(part, where) for part in self))
