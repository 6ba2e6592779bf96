"""Where to evaluate a distribution so that the lines between the points tell the truth."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from engine import Distribution
from engine.numerics.arrays import Array, Mask, distinct
from engine.numerics.logspace import Tails
from engine.queries.precision import digits_along, is_exact
from engine.queries.relief import breaks, hair, is_composed, poles, survey
from engine.queries.values import at_or_above, at_or_below, is_evenly_spaced, likely_values
from explorer.plotting.axes import Axis, evenly
from explorer.plotting.framing import LOST_SHARE, NEEDLE, SHRUNK, landmarks
from explorer.text.answers import peaks_of

EVEN_POINTS = 260
MOST_STEMS = 300
"""With more values than this in view, stems merge, and the masses are drawn as an outline."""

APPROACH = np.geomspace(1e-7, 0.02, 18)
"""Distances from an end of the support, as shares of the view. A density can change fastest there."""

NEAR_POLE = 0.012
"""Within this share of the view from a pole, the density has no say in the height of the axis."""

MOST_LISTED = 20_000
MOST_BREAKS = 400
MOST_POLES = 20

MISSED_MASS, MISSED_SHARE = 2e-5, 0.02
"""A stretch gets more points if the area under its line is off its probability by both this much and this share."""
FINER = np.arange(1, 8) / 8
MOST_ROUNDS, MOST_REFINED = 7, 80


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
    """Whether the points are all the values in view, or of too many the likeliest in each narrow strip."""
    digits: NDArray[np.int64] | None = None
    """Those that are right at each point, unless it is a family."""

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
    if is_composed(d) and low <= high:
        return _of_formula(d, axis, low, high, through)
    stems = d.discrete and high - low <= MOST_STEMS and max(-low, high) < 1e15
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
    if is_exact(d):
        return Trace(d, values, axis.place(values), d.logpdf(values), lower[:-2], upper[:-2], edges, stems)
    return _traced(d, axis, np.array([values, d.logpdf(values), lower[:-2], upper[:-2]]), edges, stems)


def _traced(d: Distribution, axis: Axis, table: Array, edges: Tails, stems: bool) -> Trace:
    """From the rows of `_table`. Points at which no digit is right are left out."""
    values, density, lower, upper = table
    tails = np.minimum(lower, np.logaddexp(upper, density) if d.discrete else upper)
    # At an end the tails are exact, and the density has the digits of the points beside it.
    is_end = (tails == -np.inf) & np.isin(values, d.support)
    digits = digits_along(d, np.where(is_end, tails[~is_end].min(initial=0), tails))
    is_known = (digits > 0) & (is_end | (tails > -np.inf))
    table, digits = table[:, is_known], digits[is_known]
    return Trace(d, table[0], axis.place(table[0]), table[1], table[2], table[3], edges, stems, digits)


def _table(d: Distribution, values: Array) -> Array:
    return np.array([values, d.logpdf(values), *d.log_tails(values)])


def _of_formula(d: Distribution, axis: Axis, low: float, high: float, through: tuple[float, ...]) -> Trace:
    edges = Tails(*d.log_tails(axis.limits))
    if d.discrete and (values := _stems(d, axis, low, high, through)) is not None:
        return _traced(d, axis, _table(d, values), edges, True)
    values = np.concatenate([*_candidates(d, axis, low, high), through, _thinned(survey(d)[0], low, high)])
    if d.discrete:
        values = np.append(at_or_below(d, values), at_or_above(d, np.array([low])))
    else:
        values = np.append(values, _beside_breaks(d, axis, low, high))
    table = _table(d, distinct(values[(values >= low) & (values <= high)]))
    if not d.discrete:
        table[1, np.isin(table[0], poles(d))] = np.inf
        table = _refined(d, axis, table)
    return _traced(d, axis, table, edges, False)


def _thinned(points: Array, low: float, high: float) -> Array:
    points = points[(points >= low) & (points <= high)]
    return points[:: points.size // MOST_BREAKS + 1]


def _stems(d: Distribution, axis: Axis, low: float, high: float, through: tuple[float, ...]) -> Array | None:
    """None where an outline serves: the masses of many evenly spaced values rise and fall but once."""
    values = likely_values(d, low, high, MOST_LISTED)
    if values is None or values.size <= MOST_STEMS:
        return values
    masses = d.logpdf(values)
    with np.errstate(invalid="ignore"):
        steps = np.diff(masses)
    rises = steps[np.abs(steps) > 1e-9] > 0
    if is_evenly_spaced(values) and np.count_nonzero(rises[1:] & ~rises[:-1]) == 0:
        return None
    strips = np.floor((axis.place(values) - axis.start) / axis.span * MOST_STEMS)
    order = np.lexsort((-masses, strips))
    likeliest = order[np.diff(strips[order], prepend=-np.inf) > 0]
    return np.union1d(values[likeliest], values[np.isin(values, through)])


def _beside_breaks(d: Distribution, axis: Axis, low: float, high: float) -> Array:
    """Both sides of each jump, and the approaches to each pole."""
    points = _thinned(breaks(d), low, high)
    step = hair(points, 0 if axis.log else axis.span)
    places = axis.place(points[np.isin(points, poles(d))][:MOST_POLES])
    approaches = axis.values(np.add.outer(places, axis.span * np.append(-APPROACH, APPROACH)))
    return np.concatenate([points - step, points, points + step, approaches.ravel()])


def _refined(d: Distribution, axis: Axis, table: Array) -> Array:
    """The cdf tells where the points have stepped over a peak."""
    for _ in range(MOST_ROUNDS):
        x, heights, cdf = table[0], np.exp(np.minimum(table[1], 700)), np.exp(table[2])
        widths, masses = np.diff(x), np.diff(cdf)
        with np.errstate(over="ignore"):
            missed = np.abs(widths * (heights[:-1] + heights[1:]) / 2 - masses)
        is_coarse = (missed > np.maximum(MISSED_MASS, MISSED_SHARE * masses)) & (widths > 8 * hair(x[1:], 0))
        # The approach to a pole or an end is fine enough.
        is_coarse &= (np.maximum(table[1, :-1], table[1, 1:]) < np.inf) & (np.diff(axis.place(x)) > 1e-9 * axis.span)
        rows = np.flatnonzero(is_coarse)
        if not rows.size:
            break
        rows = rows[np.argsort(-missed[rows])[:MOST_REFINED]]
        table = np.hstack([table, _table(d, (x[rows, None] + widths[rows, None] * FINER).ravel())])
        table = table[:, table[0].argsort()]
    return table


def plainly_fits(d: Distribution, axis: Axis, through: tuple[float, ...]) -> bool:
    """A stricter form of `framing.shows` for a density on linear axes, from the trace that is drawn if it holds."""
    _, left, _, right, _ = landmarks(d)
    if is_composed(d) or left < axis.start or right > axis.end or axis.span > SHRUNK * (right - left):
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
