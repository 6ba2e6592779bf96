"""A sample in the bins of one view."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from engine import Distribution
from engine.experiments.samples import Histogram, Sample
from engine.numerics.arrays import Array, clipped, distinct
from engine.queries.precision import digits_along, is_exact
from engine.queries.relief import breaks, hair, is_composed
from engine.queries.values import after, before, is_evenly_spaced, is_uneven, likely_values, nearest, values_within
from explorer.plotting.axes import Axis, evenly

LEAST_AT_RISK = 50
MOST_LISTED, MOST_IN_BIN = 20_000, 500
THINNEST_BAR = 1 / 70
"""As a share of the view, where the values beside it leave the room."""


@dataclass(frozen=True)
class Binned:
    sample: Sample
    histogram: Histogram

    @classmethod
    def of(cls, sample: Sample, axis: Axis, bins: int) -> "Binned":
        d = sample.source
        if is_uneven(d):
            return cls(sample, sample.histogram(*_uneven_bins(d, axis, bins)))
        edges = _edges(d.support, d.discrete, axis, bins)
        return cls(sample, sample.histogram(_on_jumps(d, edges) if is_composed(d) and not d.discrete else edges))

    @property
    def name(self) -> str:
        return f"{self.sample.size:,} draw{'s' * (self.sample.size != 1)}"

    @property
    def tallies(self) -> dict[str, Array]:
        """As further columns of a plot's data."""
        d, expected = self.sample.source, self.histogram.expected[1:-1]
        if not is_exact(d):
            shares = np.where(expected > 0, expected / self.sample.size, 0.5)
            pairs = zip(expected.tolist(), digits_along(d, np.log(shares)).tolist(), strict=True)
            expected = np.array([float(f"{each:.{digits}g}") if digits else np.nan for each, digits in pairs])
        return {"Count": self.counts, "Expected": expected}

    def where_possible(self, heights: Array) -> Array:
        """NaN for the bins that only fill the room between a discrete distribution's values."""
        held = self.histogram.held
        return heights if held is None else np.where(held > 0, heights, np.nan)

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
        rates = self.where_possible(rates)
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


def _on_jumps(d: Distribution, edges: Array) -> Array:
    """The nearest inner edge moves to each jump of the density, since a bar across one would show neither height."""
    points = breaks(d)[(breaks(d) > edges[0]) & (breaks(d) < edges[-1])]
    if not 0 < points.size < edges.size - 2:
        return edges
    step = hair(points, edges[-1] - edges[0])
    jumps = points[~np.isclose(d.logpdf(points - step), d.logpdf(points + step), rtol=0, atol=0.05)]
    moved, nearest_edges = edges.copy(), np.abs(edges - jumps[:, None]).argmin(axis=1)
    is_inner = (nearest_edges > 0) & (nearest_edges < edges.size - 1)
    moved[nearest_edges[is_inner]] = jumps[is_inner]
    return moved


@lru_cache(maxsize=16)
def _uneven_bins(d: Distribution, axis: Axis, bins: int) -> tuple[Array, Array]:
    """The edges, and how many values each bin holds. A bar then estimates the mean of their masses."""
    low, high = max(axis.limits[0], d.support[0]), min(axis.limits[1], d.support[1])
    values = likely_values(d, low, high, MOST_LISTED) if low <= high else np.empty(0)
    if values is None:
        edges = _edges(d.support, False, axis, bins).copy()
        edges[0] = np.nextafter(edges[0], -np.inf)
        return edges, np.array([_count(d, a, b) for a, b in pairwise(edges.tolist())])
    if not values.size:
        return np.array(axis.limits[:1]), values
    outer = np.concatenate([[before(d, float(values[0]))], values, [after(d, float(values[-1]))]])
    middles = outer[:-1] / 2 + outer[1:] / 2
    if is_evenly_spaced(outer) and not axis.log:
        edges = np.append(middles[: -1 : max(1, values.size // bins)], middles[-1])
    elif values.size < 2 * bins:
        edges = _around_each(values, middles, axis)
    else:
        inner = evenly(axis, axis.place_one(values[0]), axis.place_one(values[-1]), bins + 1)[1:-1]
        edges = np.concatenate([np.nextafter(values[:1], -np.inf), inner, values[-1:]])
    edges = distinct(edges)
    return edges, np.diff(values.searchsorted(edges, side="right")).astype(float)


def _around_each(values: Array, middles: Array, axis: Axis) -> Array:
    """Bars of one width, but for those whose neighbours are too near."""
    places = axis.place(values)
    half = max(np.diff(places).min(initial=axis.span / 8), THINNEST_BAR * axis.span) / 2
    half = min(half, axis.span / 16)
    starts, ends = axis.values(places - half), axis.values(places + half)
    # Bars that all but touch share an edge.
    reach = axis.place(middles)
    starts = np.where(places - reach[:-1] < 1.001 * half, middles[:-1], starts)
    return np.append(starts, np.where(reach[1:] - places < 1.001 * half, middles[1:], ends))


def _count(d: Distribution, low: float, high: float) -> float:
    """The values above `low` and up to `high`. Very many are counted by their spacing in the middle."""
    values = values_within(d, math.nextafter(low, math.inf), high, MOST_IN_BIN)
    if values is not None:
        return values.size
    middle = nearest(d, low / 2 + high / 2)
    return max(2 * (high - low) / (after(d, middle) - before(d, middle)), MOST_IN_BIN)
