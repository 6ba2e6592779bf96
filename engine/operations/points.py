"""A continuous distribution at points that are no floats: beyond their range, or between two of them."""

import math
from typing import NamedTuple

import numpy as np

from engine.continuous import Continuous
from engine.distribution import Distribution
from engine.numerics.arrays import Array, Real, filled
from engine.numerics.logspace import LOG_DEEP, Outlying, Tails, log1mexp, reconciled
from engine.operations.decay import DIGITS, rounded, tail_power

EDGE = 1e300
LOG_EDGE = math.log(EDGE)
"""Sizes beyond this, or below its reciprocal, go by their logarithm."""

NEAREST = 4
"""Within this many floats of an end or a corner, a power law is carried on."""

STEEPEST = 1e14
"""A power above this is only how a faster decay looks between two floats."""

DEEP_SIZES = np.array([-1e40, -1e60])
"""So near zero, a factor that varies slowly no longer shows in the ratio of log-tail to log-size."""


def at_log_size(d: Distribution, log_size: Array, sign: int) -> Outlying:
    """At x = sign * exp(log_size), for any size, inside or outside the support."""
    x = sign * np.maximum(np.exp(log_size), 1e-305)
    tails, log_density = d._tails_anywhere(x), filled(d._logpdf_anywhere(x) + log_size, -np.inf)
    outer, inner = d.support[sign > 0], d.support[sign < 0]
    for rows, is_reached in ((log_size > LOG_EDGE, math.isinf(outer)), (log_size < -LOG_EDGE, inner == 0)):
        if is_reached and rows.any():
            far = _outlying(d, log_size[rows], sign)
            tails.lower[rows], tails.upper[rows] = far.tails
            log_density[rows] = filled(far.log_density, -np.inf)
    return Outlying(tails, log_density)


def _outlying(d: Distribution, log_size: Array, sign: int) -> Outlying:
    """A family's own formula is made for its location at zero, and may underflow where a power law does not."""
    is_shifted = d._location is not None and d.values[d._location] != 0
    has_own = type(d)._outlying is not Continuous._outlying
    if not has_own or (log_size[0] < 0 and d.id != "formula" and (is_shifted or _starts_as_power(d, sign))):
        return power_law(d, log_size, sign)
    return d._outlying(log_size, sign)


def _starts_as_power(d: Distribution, sign: int) -> bool:
    first, second, third = d._tails_anywhere(sign * np.array([1e-300, 1e-250, 1e-200]))[sign < 0]
    return bool(first < -1 and abs(first - 2 * second + third) < 1e-14 * -first)


def power_law(d: Distribution, log_size: Array, sign: int) -> Outlying:
    """Carry on a power law from the edge of the floats, out to infinity or in to an end at zero."""
    if log_size[0] < 0:
        return _towards_end(d, sign < 0, 1 / EDGE, log_size)
    upper, index = sign > 0, tail_power(d, sign > 0)
    outer = d._tails_anywhere(np.array([sign * EDGE]))[upper] - index * (log_size - LOG_EDGE)
    return _from_outer_tail(outer, index, upper)


def _towards_end(d: Distribution, upper: bool, start: float, log_distance: Array) -> Outlying:
    """Nearer to an end than `start`. The density is that of the distance's logarithm.

    Tail over density is the distance over the power. Its slope at the end gives the power, even at a rounded end.
    """
    end = d.support[upper]
    x = end + (-start if upper else start) * np.array([1.0, 4.0, 16.0])
    distances, log_tails = np.abs(x - end), d._tails_anywhere(x)[upper]
    if log_tails[0] > LOG_DEEP:
        a, b, c = steps = distances / start
        slopes = np.diff(np.exp(log_tails - d._logpdf_anywhere(x) - math.log(start))) / np.diff(steps)
        bend = (slopes[1] - slopes[0]) * (a + b) / (c - a)
        index = 1 / (slopes[:1] - (bend if end and abs(bend) < 1e-3 * slopes[0] else 0))
    else:
        index = np.diff(log_tails[:2]) / math.log(distances[1] / distances[0])
    index = np.where(np.abs(index - np.round(index)) < 1e-12 * index, np.round(index), index)
    return _from_outer_tail(log_tails[0] + index * (log_distance - math.log(distances[0])), index, upper)


def _from_outer_tail(outer: Array, index: Real, upper: bool) -> Outlying:
    outer = filled(outer, -np.inf)
    tails = Tails(outer, log1mexp(outer))
    return Outlying(tails.swapped() if upper else tails, filled(outer + np.log(index), -np.inf))


class Straddle(NamedTuple):
    """Two floats beside a point, and where it lies from the first (0) to the second (1)."""

    points: Array
    share: Array
    log_share: Array
    """The same along the logarithm of the distance from the anchor."""


def _least_distance(anchor: Real) -> Array:
    return np.asarray(np.maximum(NEAREST * np.spacing(np.abs(anchor)), 1 / EDGE))


def _straddle(anchor: Real, sign: Real, log_distance: Array) -> Straddle:
    distance, least = np.exp(log_distance), _least_distance(anchor)
    close = distance < least
    first = anchor + sign * np.maximum(distance, least)
    reached = np.abs(first - anchor)
    beside = np.nextafter(first, np.where(distance > reached, sign, -sign) * np.inf)
    second = np.where(close, anchor + sign * 2 * least, beside)
    missed, step = distance - reached, sign * (second - first)
    log_missed = np.where(close, log_distance - np.log(reached), np.log1p(missed / reached))
    return Straddle(np.concatenate([first, second]), missed / step, log_missed / np.log1p(step / reached))


def _between(both: Array, share: Array) -> Array:
    first, second = both[: share.size], both[share.size :]
    rise = (second - first) * share
    return first + np.where(np.isfinite(rise), rise, 0)


def beside(d: Distribution, anchor: float, sign: int, log_distance: Array) -> Outlying:
    """At anchor + sign * exp(log_distance), without rounding. The density is that of the distance's logarithm.

    Logarithms are interpolated between the two floats beside the point: as a power of the distance from an end.
    """
    is_end = anchor == d.support[sign < 0]
    if anchor == 0 and is_end:
        return at_log_size(d, log_distance, sign)
    if own := getattr(d, "_beside", None):
        return Outlying(*own(anchor, sign, log_distance))
    points, share, log_share = _straddle(anchor, sign, log_distance)
    tails = reconciled(*(_between(tail, log_share if is_end else share) for tail in d._tails_anywhere(points)))
    log_density = _between(d._logpdf_anywhere(points), log_share) + log_distance
    least = float(_least_distance(anchor))
    if is_end and (close := log_distance < math.log(least)).any():
        near = _towards_end(d, sign < 0, least, log_distance[close])
        (tails.lower[close], tails.upper[close]), log_density[close] = near
    return Outlying(tails, log_density)


def log_density_beside(d: Distribution, anchors: Array, signs: Array, log_distance: Array) -> Array:
    """The density of `beside` alone, with an anchor and a sign for each point, and at any distance."""
    points, _, log_share = _straddle(anchors, signs, log_distance)
    result = _between(d._logpdf_anywhere(points), log_share) + log_distance
    close, far = log_distance < np.log(_least_distance(anchors)), log_distance > LOG_EDGE
    for sign in (-1, 1):
        end, outwards = d.support[sign < 0], signs == sign
        if (rows := close & outwards & (anchors == end)).any():
            result[rows] = beside(d, end, sign, log_distance[rows]).log_density
        if (rows := far & outwards).any():
            result[rows] = at_log_size(d, log_distance[rows], sign).log_density
    return result


def end_power(d: Distribution, upper: bool) -> float:
    """The a with which the tail at a finite end vanishes as distance^a. It is inf if it does so faster than any."""
    with np.errstate(all="ignore"):
        log_tails = beside(d, d.support[upper], -1 if upper else 1, DEEP_SIZES).tails[upper]
        near, far = (log_tails / DEEP_SIZES).tolist()
    if math.isclose(near, far, rel_tol=10.0**-DIGITS):
        return rounded(far) if far < STEEPEST else math.inf
    return math.inf if far > near else 0.0


def limit_at_end(d: Distribution, upper: bool) -> float:
    """The limit of the log-density at a finite end. A factor such as ln x decides where the tail's power is 1."""
    if (power := end_power(d, upper)) != 1:
        return math.copysign(math.inf, 1 - power)
    log_distance = np.array([-3e3, -6e3])
    near, nearer = beside(d, d.support[upper], -1 if upper else 1, log_distance).log_density - log_distance
    return float(near) if abs(nearer - near) < 1e-8 else math.copysign(math.inf, nearer - near)
