"""Where to evaluate a distribution so that the lines between the points tell the truth."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine import Distribution
from engine.numerics.arrays import Array, Mask, distinct
from engine.numerics.logspace import Tails
from explorer.plotting.axes import Axis, evenly
from explorer.plotting.framing import LOST_SHARE, NEEDLE, SHRUNK, landmarks
from explorer.text.answers import peaks_of

EVEN_POINTS = 260
MOST_STEMS = 300
"""With more whole numbers than this in view, stems merge, and the masses are drawn as an outline."""

APPROACH = np.geomspace(1e-7, 0.02, 18)
"""Distances from an end of the support, as shares of the view. A density can change fastest there."""

NEAR_POLE = 0.012
"""Within this share of the view from a pole, the density has no say in the height of the axis."""


@dataclass(frozen=True)
class Trace:
    """A distribution at points of its support that are in view, with probabilities as logarithms."""

    d: Distribution
    values: Array
    places: Array
    density: Array
    lower: Array
    upper: Array
    edges: Tails
    """The tails at the two edges of the view."""
    stems: bool
    """Whether the points are all the whole numbers in view."""

    def cumulative(self, curve: str) -> Array:
        if curve != "hazard":
            return self.lower if curve == "cdf" else self.upper
        return np.asarray(self.d.log_hazard(self.values))

    def look_up(self, logs: Array, x: float, compute: Callable[[float], float]) -> float:
        """These logarithms at x. They are computed only if x is not among the points."""
        index = self.values.searchsorted(x)
        return float(logs[index] if index < self.values.size and self.values[index] == x else compute(x))

    def tame(self, logs: Array, axis: Axis) -> Array:
        """These heights, without those next to a pole."""
        if logs.max(initial=-np.inf) < np.inf:
            return logs
        keep: Mask = np.ones(logs.size, bool)
        for place in self.places[(logs == np.inf) | np.isnan(logs)]:
            keep &= np.abs(self.places - place) > NEAR_POLE * axis.span
        return logs[keep]


@lru_cache(maxsize=64)
def trace(d: Distribution, axis: Axis, through: tuple[float, ...] = ()) -> Trace:
    """`through` names values that must be among the points."""
    limits, support = axis.limits, d.support
    low, high = max(limits[0], support[0]), min(limits[1], support[1])
    stems = d.discrete and high - low <= MOST_STEMS and high < 1e15
    if low > high:
        values = np.empty(0)
    elif stems:
        values = np.arange(math.ceil(low), math.floor(high) + 1.0)
    else:
        values = np.concatenate([*_candidates(d, axis, low, high), through])
        values = distinct(np.round(values) if d.discrete else values)
        values = values[(values >= low) & (values <= high)]
    lower, upper = d.log_tails(np.concatenate([values, limits]))
    edges = Tails(lower[-2:], upper[-2:])
    return Trace(d, values, axis.place(values), d.logpdf(values), lower[:-2], upper[:-2], edges, stems)


def plainly_fits(d: Distribution, axis: Axis, through: tuple[float, ...]) -> bool:
    """A stricter form of `framing.shows` for a density on linear axes, from the trace that is drawn if it holds."""
    _, left, _, right, _ = landmarks(d)
    if left < axis.start or right > axis.end or axis.span > SHRUNK * (right - left):
        return False
    traced = trace(d, axis, through)
    lost = math.exp(traced.edges.lower[0]) + math.exp(traced.edges.upper[1])
    is_needle = traced.density.max(initial=-np.inf) > math.log(NEEDLE) - math.log(axis.span)
    return lost <= LOST_SHARE and not is_needle


def _candidates(d: Distribution, axis: Axis, low: float, high: float) -> list[Array]:
    start, end = axis.place_one(low), axis.place_one(high)
    first, left, median, right, last = landmarks(d)
    # A corner at the mode needs a point of its own. The noncentral densities have none, and their modes take a search.
    modes = [] if any(each.noncentrality for each in d.parameters) else peaks_of(d)
    parts = [evenly(axis, start, end, EVEN_POINTS), np.array([low, high, median, *modes])]
    # A distribution that is narrow beside the view gets points of its own.
    for a, b in axis.place([(first, last), (left, right)]).tolist():
        if b - a < axis.span / 6:
            parts.append(axis.values(np.linspace(a - (b - a) / 3, b + (b - a) / 3, 70)))
    if low == d.support[0]:
        parts.append(axis.values(start + axis.span * APPROACH))
    if high == d.support[1]:
        parts.append(axis.values(end - axis.span * APPROACH))
    return parts
