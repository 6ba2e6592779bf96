"""Samples of any distribution, each with its mean and Student's interval for the true mean."""

import math
from typing import NamedTuple

import numpy as np

from engine import Distribution, Normal
from engine.numerics.arrays import Array
from engine.operations.known import plain

LARGEST = 1e290
"""Of a draw. Its interval is then a float too, at any size and any level up to 1 − 1e-6."""

MOST_REHEARSALS, MOST_DRAWS = 10_000, 400_000


class Means(NamedTuple):
    """For each sample, its mean and its standard deviation over n − 1."""

    means: Array
    sds: Array

    @classmethod
    def drawn(cls, d: Distribution, n: int, samples: int, seed: int) -> "Means":
        """Not finite for a sample with a draw beyond `LARGEST`. Equal draws have just that mean, and no spread."""
        draws = d.sample((samples, n), seed).astype(float)
        with np.errstate(all="ignore"):
            draws = np.where(np.abs(draws) <= LARGEST, draws, np.nan)
            means = np.clip(draws.mean(axis=1), draws.min(axis=1), draws.max(axis=1))
            # In units of the largest departure, since the squares could overflow or vanish.
            departures = draws - means[:, None]
            units = np.abs(departures).max(axis=1)
            scaled = departures / np.where(units > 0, units, 1)[:, None]
            return cls(means, units * np.sqrt((scaled * scaled).sum(axis=1) / (n - 1)))

    @classmethod
    def rehearsed(cls, d: Distribution, n: int) -> "Means":
        """Many samples, and always the same ones."""
        return cls.drawn(d, n, min(MOST_REHEARSALS, MOST_DRAWS // n), seed=0)

    def margins(self, reach: float) -> Array:
        """The half-widths of the intervals. The reach is `limits.mean_reach`."""
        return reach * self.sds

    def intervals(self, reach: float) -> Array:
        """As rows."""
        return np.column_stack([self.means - self.margins(reach), self.means + self.margins(reach)])


def has_exact_level(d: Distribution) -> bool:
    """Student's interval keeps its level exactly for normal draws."""
    return isinstance(plain(d), Normal)


def is_too_narrow(centre: float, spread: float) -> bool:
    """Whether rounding, and the slack of `coverage.holds`, could decide if an interval of this width misses."""
    return not 1e-290 < spread < math.inf or spread < 1e-10 * abs(centre)
