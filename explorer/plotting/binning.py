"""A sample in the bins of one view."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.experiments.samples import Histogram, Sample
from engine.numerics.arrays import Array, clipped, distinct
from explorer.plotting.axes import Axis, evenly

LEAST_AT_RISK = 50


@dataclass(frozen=True)
class Binned:
    sample: Sample
    histogram: Histogram

    @classmethod
    def of(cls, sample: Sample, axis: Axis, bins: int) -> "Binned":
        d = sample.source
        return cls(sample, sample.histogram(_edges(d.support, d.discrete, axis, bins)))

    @property
    def name(self) -> str:
        return f"{self.sample.size:,} draw{'s' * (self.sample.size != 1)}"

    @property
    def tallies(self) -> dict[str, Array]:
        """As further columns of a plot's data."""
        return {"Count": self.counts, "Expected": self.histogram.expected[1:-1]}

    @property
    def widths(self) -> Array:
        return self.histogram.widths

    @property
    def counts(self) -> Array:
        return self.histogram.counts[1:-1]

    @property
    def outside(self) -> int:
        return int(self.histogram.counts[0] + self.histogram.counts[-1])

    @property
    def hazard(self) -> Array:
        """NaN from where so few draws are left that it would be mere noise."""
        rates = self.histogram.hazard(self.widths, self.sample.source.discrete)
        return np.where(self.histogram.at_risk >= min(LEAST_AT_RISK, self.sample.size / 2), rates, np.nan)

    def heights(self, counts: Array) -> Array:
        """Scaled by all the draws, in view or not, so that they estimate the density or the mass itself."""
        return self.histogram.density(counts)


@lru_cache(maxsize=64)
def _edges(support: tuple[float, float], discrete: bool, axis: Axis, bins: int) -> Array:
    """Bins of equal width on the screen, over the part of the support that is in view."""
    low, high = max(axis.limits[0], support[0]), min(axis.limits[1], support[1])
    if low > high:
        return np.array(axis.limits[:1])
    if not discrete:
        inner = evenly(axis, axis.place_one(low), axis.place_one(high), bins + 1)[1:-1]
        return distinct(clipped(np.concatenate([[low], inner, [high]]), low, high))
    first, last = float(math.ceil(low)), float(math.floor(high))
    if axis.log:
        return np.unique(np.round(np.geomspace(first, last + 1, bins + 1))) - 0.5
    # Each bin holds the same number of whole numbers, or the bars would beat against them.
    width = max(1, (last - first + 1) // bins)
    return np.unique(np.append(np.arange(first, last + 1, width), last + 1) - 0.5)
