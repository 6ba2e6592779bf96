"""Normal generators that take most draws from a simple shape under the curve, and the rest by rejection (Walck 34.8).

Each shape's constants are worked out here from what defines them.
"""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy import optimize, special

from engine.generators.normal import tail
from engine.generators.tools import Uniforms, accepted, by_part, extreme, under
from engine.numerics.arrays import Array, Real


def _bell(x: Real) -> Array:
    return np.asarray(np.exp(-np.square(x) / 2) / math.sqrt(2 * math.pi))


def _area(low: float, high: float) -> float:
    """Under the bell, on both sides of zero."""
    return float(2 * (special.ndtr(-low) - special.ndtr(-high)))


@cache
def _trapezoid() -> tuple[float, float, float, float]:
    """The largest one under the bell: its corner, its foot, its height, and where to split the gap above its side.

    The side is the tangent at some t, which reaches zero at t + 1/t and meets the bell again at the corner.
    """

    def shape(t: float) -> tuple[float, float]:
        foot = t + 1 / t
        return optimize.brentq(lambda x: _bell(x) - t * _bell(t) * (foot - x), 0, 1), foot

    t = optimize.minimize_scalar(lambda t: -sum(shape(t)) * _bell(shape(t)[0]), bounds=(1.2, 1.45), method="bounded").x
    corner, foot = shape(t)
    height = float(_bell(corner))

    def gap(x: Real) -> Array:
        return np.asarray(_bell(x) - height * (foot - x) / (foot - corner))

    hump = extreme(gap, corner, t)[1]
    return corner, foot, height, optimize.brentq(lambda x: gap(x) - hump, t, foot)


def trapezoid(u: Uniforms, size: int) -> Array:
    """Two uniforms add up to a trapezoid, which holds 92% of the area."""
    corner, foot, height, split = _trapezoid()

    def side(x: Real) -> Array:
        return np.asarray(height * np.minimum(1, (foot - x) / (foot - corner)))

    def gap(x: Array) -> Array:
        return _bell(x) - side(x)

    strips, inside = [(0, corner), (corner, split), (split, foot)], height * (foot + corner)
    areas = [_area(low, high) - (high - low) * (side(low) + side(high)) for low, high in strips]
    makers = [partial(under, u, curve=gap, low=low, high=high, top=extreme(gap, low, high)[1]) for low, high in strips]
    pick, other = u(size), u(size)
    x = (foot + corner) * other + (foot - corner) * pick / inside - foot
    rest = pick > inside
    part = np.searchsorted(np.cumsum(areas), pick[rest] - inside)
    x[rest] = np.copysign(by_part(part, [*makers, partial(tail, u, start=foot)]), 0.5 - other[rest])
    return np.asarray(x)


def _spline(x: Array) -> Array:
    """The density of twice the centred sum of three uniforms, up to 3."""
    return np.where(np.abs(x) < 1, (3 - x * x) / 8, (3 - np.abs(x)) ** 2 / 16)


def _triangle(x: Array) -> Array:
    return np.asarray(4 / 9 * np.maximum(1.5 - np.abs(x), 0))


@cache
def _spline_weights() -> tuple[float, float, Callable[[Array], Array], float]:
    """The largest multiples of the spline and then of the triangle that fit, what is left, and its height."""
    first = extreme(lambda x: _bell(x) / _spline(x), 0, 2.9, -1)[1]
    second = extreme(lambda x: (_bell(x) - first * _spline(x)) / _triangle(x), 0, 1.49, -1)[1]

    def left(x: Array) -> Array:
        return np.asarray(_bell(x) - first * _spline(x) - second * _triangle(x))

    return first, second, left, extreme(left, 0, 3)[1]


def splines(u: Uniforms, size: int) -> Array:
    """Marsaglia's: a sum of three uniforms in 86% of the cases, and of two in 11%."""
    first, second, left, top = _spline_weights()
    pick = u(size)
    part = np.searchsorted([first, first + second, _area(0, 3)], pick)
    return by_part(
        part,
        [
            # The uniform that chose this part is still uniform within it.
            lambda n: 2 * (pick[part == 0] / first + u(n) + u(n) - 1.5),
            lambda n: 1.5 * (u(n) + u(n) - 1),
            lambda n: under(u, n, left, -3, 3, top),
            lambda n: np.copysign(tail(u, n, 3), u(n) - 0.5),
        ],
    )


BARS, WIDTH = 9, 1 / 3


def _caps(u: Uniforms, low: float) -> list[tuple[float, Callable[[int], Array]]]:
    """The piece between one bar and the bell, as areas with their generators.

    Up to 1 its chord lies under the bell, and cuts it into a wedge and a sliver. From there the wedge covers it.
    """
    high = low + WIDTH
    floor, drop = float(_bell(high)), float(_bell(low) - _bell(high))
    area = _area(low, high) - 2 * WIDTH * floor

    def wedge(n: int) -> Array:
        return np.asarray(low + WIDTH * np.minimum(u(n), u(n)))

    def chord(x: Array) -> Array:
        return drop * (high - x) / WIDTH

    def attempt(n: int) -> Array:
        x = wedge(n)
        return np.asarray(x[u(n) * chord(x) <= _bell(x) - floor])

    def sliver(x: Array) -> Array:
        return _bell(x) - floor - chord(x)

    if low + WIDTH / 2 > 1:
        return [(area, lambda n: accepted(n, attempt))]
    top = extreme(sliver, low, high)[1]
    return [(WIDTH * drop, wedge), (area - WIDTH * drop, lambda n: under(u, n, sliver, low, high, top))]


def histogram(u: Uniforms, size: int) -> Array:
    """Marsaglia's: nine bars under the bell hold 87% of the area, and need one more uniform each."""
    lows = WIDTH * np.arange(BARS)
    areas, makers = zip(*(piece for low in lows for piece in _caps(u, low)), strict=True)
    signed = 2 * u(size) - 1
    part = np.searchsorted(np.cumsum([*(2 * WIDTH * _bell(lows + WIDTH)), *areas]), np.abs(signed))
    in_bar, x = part < BARS, np.empty(size)
    x[in_bar] = WIDTH * (part[in_bar] + u(int(in_bar.sum())))
    x[~in_bar] = by_part(part[~in_bar] - BARS, [*makers, partial(tail, u, start=BARS * WIDTH)])
    return np.copysign(x, signed)
