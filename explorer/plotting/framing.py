"""Which part of a distribution to show, and whether a view that is being held still shows it."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from engine import Distribution, NotOffered
from engine.numerics.arrays import Array
from engine.queries.regions import height, quantiles
from engine.queries.relief import has_landmarks, hump_levels, is_composed, poles
from engine.queries.values import after, is_uneven, spacing, values_within
from explorer.page.sliders import round_step
from explorer.plotting.axes import Axis
from explorer.text.answers import peaks_of

Ends = tuple[float, float]

FARTHEST = 1e305
NARROWEST_VIEW = 1e-11
"""Relative to its position. A narrower view has too few floats to draw with."""

TAIL = {False: Fraction(1, 10**3), True: Fraction(1, 10**6)}
"""What a view leaves out on each side. A logarithmic y axis is there to show more."""

FENCE = {False: 2.5, True: 8.0}
"""A heavy tail is cut at this many times the distance from the median to the decile, beyond the decile."""

NEEDLE = 14.0
"""In a view wider than this over the density's height, the curve would be a needle."""

FEW_VALUES = 12
"""Of so few, all that are likely enough are shown, however far apart."""

MARGIN = 0.06
LOST_SHARE = 0.06
"""The curve has left a view that has lost this much more of the probability than a fresh one would."""

SHRUNK = 6
"""The curve is lost in a view that is this many times too wide or too high for it."""

LANDMARKS = {logy: (tail, Fraction(1, 10), Fraction(1, 2), Fraction(9, 10), 1 - tail) for logy, tail in TAIL.items()}


@lru_cache(maxsize=64)
def landmarks(d: Distribution, logy: bool = False) -> tuple[float, ...]:
    """The quantiles at the tail, 10%, 50%, 90% and the other tail."""
    return tuple(min(max(x, -FARTHEST / 4), FARTHEST / 4) for x in quantiles(d, LANDMARKS[logy]))


def _fenced(marks: Sequence[float], logy: bool, step: float) -> Ends:
    low, left, middle, right, high = marks
    low = max(low, left - FENCE[logy] * (middle - left) - 3 * step)
    return low, min(high, right + FENCE[logy] * (right - middle) + 3 * step)


def _troughs(d: Distribution) -> Array:
    """None are known of a formula whose mode is not."""
    try:
        return hump_levels(d)
    except NotOffered:
        return np.empty(0)


def _with_every_hump(d: Distribution, ends: Ends, logy: bool) -> Ends:
    """The first hump and the last are each fenced as a distribution of its own."""
    first, *_, last = landmarks(d, logy)
    if d.discrete and values_within(d, *d.support, FEW_VALUES) is not None:
        return first, last
    if not (troughs := _troughs(d)).size:
        return ends
    shares = np.array([float(level) for level in LANDMARKS[logy]])
    below = np.clip(d.ppf(shares * troughs[0]), -FARTHEST / 4, FARTHEST / 4).tolist()
    above = np.clip(d.isf(shares[::-1] * (1 - troughs[-1])), -FARTHEST / 4, FARTHEST / 4).tolist()
    return _fenced(below, logy, spacing(d))[0], _fenced(above, logy, spacing(d))[1]


def _may_be_needle(d: Distribution) -> bool:
    """One narrow peak among others must not take the view for itself."""
    return not (d.discrete or (is_composed(d) and (has_landmarks(d) or poles(d).size or _troughs(d).size)))


@lru_cache(maxsize=64)
def bulk(d: Distribution, logx: bool, logy: bool) -> Ends:
    low, *_, high = marks = landmarks(d, logy)
    if logx:
        least = after(d, 0) if is_uneven(d) else 1
        high = high if high > 0 else 10.0 * least
        return max(low if low > 0 else 0.9 * least if d.discrete else high / 1e3, 1e-300), max(high, 1e-299)
    step = spacing(d) if d.discrete else 0
    low, high = _fenced(marks, logy, step)
    if is_composed(d):
        low, high = _with_every_hump(d, (low, high), logy)
    if not logy and _may_be_needle(d) and (peaks := peaks_of(d)) and (top := height(d, peaks[0])) < math.inf:
        widest = NEEDLE / max(top, 1 / FARTHEST)
        low = max(low, min(peaks[0] - widest / 2, high - widest)) if high - low > widest else low
        high = min(high, low + widest)
    first, last = d.support
    room = max((high - low) * (2 if math.isfinite(last - first) else 0.4), 4 * step)
    return first if low - first <= room else low, last if last - high <= room else high


def fit_x(curves: Sequence[Distribution], extras: Sequence[Ends], logx: bool, logy: bool) -> Ends:
    """A view of all the curves, and of those extras that cost no more than two thirds of it."""
    bulks = [bulk(d, logx, logy) for d in curves]
    axis = Axis.over(min(low for low, _ in bulks), max(high for _, high in bulks), logx)
    start, end = axis.start, axis.end
    for low, high in extras:
        if math.isfinite(high - low) and not (logx and low <= 0):
            extra = Axis.over(low, high, logx)
            if max(end, extra.end) - min(start, extra.start) <= 3 * axis.span:
                start, end = min(start, extra.start), max(end, extra.end)
    least = 0.6 * spacing(curves[0]) if curves[0].discrete and not logx else 0
    margin = max(MARGIN * (end - start), least, 10 * NARROWEST_VIEW * max(abs(start), abs(end), logx), 1e-304)
    return rounded(Axis(start - margin, end + margin, logx))


def around(*values: ArrayLike, room: float = 0.07) -> Axis:
    """A linear axis that holds all these values, with this share of their range to spare on each side."""
    every = np.concatenate([np.ravel(each) for each in values])
    low, high = float(np.nanmin(every)), float(np.nanmax(every))
    margin = max(room * (high - low), 100 * NARROWEST_VIEW * max(abs(low), abs(high))) or 1
    return Axis(low - margin, high + margin)


def rounded(axis: Axis) -> Ends:
    """The axis's limits with few digits, so that a link stays short."""
    low, high = (min(max(end, -FARTHEST), FARTHEST) for end in axis.limits)
    if axis.log and axis.span > 1:
        return float(f"{max(low, 1e-305):.2e}"), float(f"{high:.2e}")
    _, power = round_step(max((high - low) / 200, 1e-310))
    return round(low, -power) + 0.0, round(high, -power) + 0.0  # Never -0.


def shows(view: Ends, d: Distribution, logx: bool, logy: bool) -> bool:
    """Whether this view does the distribution justice."""
    fresh = fit_x([d], [], logx, logy)
    held, wanted = (high - low for low, high in d.cdf([view, fresh]).tolist())
    # A small hump that lies apart is missed more than a bit of a tail.
    allowed = LOST_SHARE / 20 if is_composed(d) and _troughs(d).size else LOST_SHARE
    return held >= wanted - allowed and Axis.over(*view, logx).span <= SHRUNK * Axis.over(*fresh, logx).span


def fit_y(logs: Array, log: bool) -> Axis:
    """An axis for heights that are given as natural logarithms."""
    decades = logs[np.isfinite(logs)] / math.log(10)
    top = float(decades.max()) if decades.size else 0.0
    if not log:
        return Axis(0, 1.15 * 10 ** min(max(top, -300), 305))
    top = max(top, -1e12)
    # A tail that dives is cut off, or it would flatten the rest.
    bottom = max(float(np.quantile(decades, 0.02)) if decades.size else top, top - max(12, abs(top)))
    span = max(top - bottom, 1)
    return Axis(top - 1.04 * span, top + 0.08 * span, log=True)


def holds(held: Axis, fresh: Axis) -> bool:
    """Whether a y axis can stay, given the one that a refit would choose."""
    if held.log != fresh.log:
        return False
    if held.log:
        return held.start + held.span / 2 < fresh.end - 0.07 * fresh.span <= held.end
    return held.end / (SHRUNK / 2) <= fresh.end / 1.15 <= held.end
