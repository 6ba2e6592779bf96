"""The values of a discrete distribution beside a point. They need be neither whole nor evenly spaced."""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from engine.discrete import Discrete
from engine.distribution import Distribution
from engine.numerics.arrays import Array
from engine.operations.text import as_written

UNLIKELY = 1e-12
SAME_GAP = 1e-7
"""Gaps that differ by less than this share of a step are equal."""
MOST_COMPARED = 5000
MOST_REFINEMENTS = 4
MOST_STEPS = 1e9
"""A grid that is finer than this across the values is no better than none."""


def is_counting(d: Distribution) -> bool:
    """Whether it is discrete, and takes all the whole numbers of its support."""
    return isinstance(d, Discrete) and d._is_counting


def is_uneven(d: Distribution) -> bool:
    """Whether it is discrete, with any other values."""
    return d.discrete and not is_counting(d)


def at_or_below(d: Distribution, x: Array) -> Array:
    """The greatest value up to each x, or -inf."""
    assert isinstance(d, Discrete)
    with np.errstate(all="ignore"):
        return d._at_or_below(x)


def at_or_above(d: Distribution, x: Array) -> Array:
    """The least value from each x on, or inf."""
    assert isinstance(d, Discrete)
    with np.errstate(all="ignore"):
        return d._at_or_above(x)


def values_within(d: Distribution, low: float, high: float, most: int) -> Array | None:
    """In order, with both ends included. None if there are more than `most`."""
    assert isinstance(d, Discrete)
    with np.errstate(all="ignore"):
        return d._values_within(low, high, most)


def _next_to(d: Distribution, x: float, sign: int) -> float:
    """The first value strictly beyond x in this direction, or an infinity."""
    beyond = np.array([math.nextafter(x, sign * math.inf)])
    return float((at_or_above if sign > 0 else at_or_below)(d, beyond)[0])


def _stepped(d: Distribution, x: float, sign: int) -> float:
    if not (d.discrete and math.isfinite(x)):
        return x
    if math.isfinite(found := _next_to(d, x, sign)):
        return found + 0.0
    end = d.support[sign > 0]
    inner = _next_to(d, end, -sign) if math.isfinite(end) else end
    step = abs(as_written(end) - as_written(inner)) if math.isfinite(inner) and abs(end - inner) > 1e-300 else 1
    return sign * max(sign * float(as_written(x) + sign * step), math.nextafter(sign * x, math.inf)) + 0.0


def before(d: Distribution, x: float) -> float:
    """The value next below x. Where there is none, x less the support's first step. For a density, x itself."""
    return _stepped(d, x, -1)


def after(d: Distribution, x: float) -> float:
    """The value next above x. Where there is none, x plus the support's last step. For a density, x itself."""
    return _stepped(d, x, 1)


def nearest(d: Distribution, x: float) -> float:
    """The value nearest to x, or the lower of two. For a density, x itself."""
    if not (d.discrete and math.isfinite(x)):
        return x
    below, above = (float(side(d, np.array([x]))[0]) for side in (at_or_below, at_or_above))
    return (below if x - below <= above - x else above) + 0.0


def likely_values(d: Distribution, low: float, high: float, most: int) -> Array | None:
    """As `values_within`. If those are too many, as where they crowd towards an end, the far tails are left out."""
    values = values_within(d, low, high, most)
    if values is not None:
        return values
    first, last = max(low, float(d.ppf(UNLIKELY))), min(high, float(d.isf(UNLIKELY)))
    return values_within(d, first, last, most) if first <= last and (first, last) != (low, high) else None


def is_evenly_spaced(values: Array) -> bool:
    gaps = np.diff(values)
    return bool(gaps.size == 0 or gaps.max() - gaps.min() <= SAME_GAP * gaps.min())


@lru_cache(maxsize=64)
def spacing(d: Distribution) -> float:
    """The distance from the median to the nearer value beside it. It is 1 for counts, and 0 for a density."""
    if not is_uneven(d):
        return float(d.discrete)
    middle = min(max(d.median(), -1e300), 1e300)
    return min(middle - before(d, middle), after(d, middle) - middle)


@lru_cache(maxsize=64)
def lattice_of(d: Distribution) -> tuple[float, float] | None:
    """A point and the spacing of the coarsest grid that holds all values, or None.

    Of very many values, only the runs at some quantiles are looked at.
    """
    if not is_uneven(d):
        return (0.0, 1.0) if d.discrete else None
    values = likely_values(d, *d.support, MOST_COMPARED)
    if values is None:
        runs = [d.ppf(np.linspace(0.001, 0.999, 31))]
        for _ in range(8):
            runs.append(at_or_above(d, np.nextafter(runs[-1], np.inf)))
        values = np.unique(runs)
    values = values[np.abs(values) < 1e300]
    if values.size < 2:
        return (float(values[0]), 1.0) if values.size else None
    gaps = np.diff(values)
    step, noise = float(gaps.min()), 4 * float(np.spacing(np.abs(values).max()))
    for _ in range(MOST_REFINEMENTS):
        steps = np.round(gaps / step)
        if steps.sum() > MOST_STEPS or step < 1e3 * noise:
            break
        off = np.abs(gaps - steps * step) > SAME_GAP * step + steps * noise * (steps < 1e4)
        if not off.any():
            step = float((values[-1] - values[0]) / steps.sum())
            return float(values[np.abs(values).argmin()]), step
        step /= max(Fraction(float(gaps[off.argmax()] / step)).limit_denominator(1000).denominator, 2)
    return None
