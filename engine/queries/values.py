"""The values of a discrete distribution beside a point. They need be neither whole nor evenly spaced."""

import math

import numpy as np

from engine.discrete import Discrete
from engine.distribution import Distribution
from engine.numerics.arrays import Array
from engine.operations.text import as_written


def is_counting(d: Distribution) -> bool:
    """Whether it is discrete, and takes all the whole numbers of its support."""
    return isinstance(d, Discrete) and d._is_counting


def is_uneven(d: Distribution) -> bool:
    """Whether it is discrete, with any other values."""
    return isinstance(d, Discrete) and not d._is_counting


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
