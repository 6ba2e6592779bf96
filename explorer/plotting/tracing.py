"""Where to evaluate a distribution so that the lines between the points tell the truth."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from engine import Distribution
from engine.numerics.arrays import Array, Mask
from engine.numerics.logspace import Tails
from explorer.plotting.axes import Axis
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

    def look_up(self, logs: Array, x: ArrayLike, compute: Callable[[ArrayLike], Array]) -> Array:
        """These logarithms at x. They are computed only if x is not among the points."""
        places = np.searchsorted(self.values, x)
        is_known = np.all(places < self.values.size) and np.all(self.values[places] == x)
        return np.asarray(logs[places] if is_known else compute(x))

    def plainly_fits(self, axis: Axis) -> bool:
        """A quick and stricter form of `framing.shows`, for a density on linear axes."""
        _, left, _, right, _ = landmarks(self.d)
        lost = math.exp(self.edges.lower[0]) + math.exp(self.edges.upper[1])
        is_needle = self.density.max(initial=-np.inf) > math.log(NEEDLE) - math.log(axis.span)
        return lost <= LOST_SHARE and axis.span <= SHRUNK * (right - left) and not is_needle

    def tame(self, logs: Array, axis: Axis) -> Array:
        """These heights, without those next to a pole."""
        keep: Mask = np.ones(logs.size, bool)
        for place in self.places[(logs == np.inf) | np.isnan(logs)]:
            keep &= np.abs(self.places - place) > NEAR_POLE * axis.span
        return logs[keep]


@lru_cache(maxsize=64)
def trace(d: Distribution, axis: Axis, through: tuple[float, ...] = ()) -> Trace:
    """`through` names values that must be among the points."""
    low, high = max(axis.limits[0], d.support[0]), min(axis.limits[1], d.support[1])
    stems = d.discrete and high - low <= MOST_STEMS and high < 1e15
    if low > high:
        values = np.empty(0)
    elif stems:
        values = np.arange(math.ceil(low), math.floor(high) + 1.0)
    else:
        values = np.concatenate([*_candidates(d, axis, low, high), through])
        values = np.unique(np.round(values) if d.discrete else values)
        values = values[(values >= low) & (values <= high)]
    lower, upper = d.log_tails(np.concatenate([values, axis.limits]))
    edges = Tails(lower[-2:], upper[-2:])
    return Trace(d, values, axis.place(values), d.logpdf(values), lower[:-2], upper[:-2], edges, stems)


def _candidates(d: Distribution, axis: Axis, low: float, high: float) -> list[Array]:
    start, end = axis.place([low, high])
    first, left, median, right, last = landmarks(d)
    # A corner at the mode needs a point of its own. The noncentral densities have none, and their modes take a search.
    modes = [] if any(each.noncentrality for each in d.parameters) else peaks_of(d)
    parts = [axis.values(np.linspace(start, end, EVEN_POINTS)), np.array([low, high, median, *modes])]
    # A distribution that is narrow beside the view gets points of its own.
    for a, b in axis.place([(first, last), (left, right)]):
        if b - a < axis.span / 6:
            parts.append(axis.values(np.linspace(a - (b - a) / 3, b + (b - a) / 3, 70)))
    if low == d.support[0]:
        parts.append(axis.values(start + axis.span * APPROACH))
    if high == d.support[1]:
        parts.append(axis.values(end - axis.span * APPROACH))
    return parts
