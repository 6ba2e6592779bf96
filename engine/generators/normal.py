"""Seven of Walck's ten generators of the standard normal distribution (34.8). The others are in `inscribed`."""

import math

import numpy as np

from engine.generators.tools import Uniforms, accepted, by_part, extreme, falls_evenly
from engine.numerics.arrays import Array


def central_limit(u: Uniforms, size: int) -> Array:
    """The sum of twelve uniforms has variance 1, but thin tails that end at 6."""
    return np.asarray(u(12 * size).reshape(size, 12).sum(axis=1) - 6)


def box_muller(u: Uniforms, size: int) -> Array:
    """A normal pair has a uniform angle, and an exponential squared radius."""
    pairs = (size + 1) // 2
    radius, angle = np.sqrt(-2 * np.log(u(pairs))), 2 * np.pi * u(pairs)
    return np.concatenate([radius * np.cos(angle), radius * np.sin(angle)])[:size]


def polar(u: Uniforms, size: int) -> Array:
    """A point in the unit disc gives Box and Muller's angle without a sine or cosine."""

    def attempt(n: int) -> Array:
        x, y = 2 * u((n + 1) // 2) - 1, 2 * u((n + 1) // 2) - 1
        w = x * x + y * y
        inside = (w > 0) & (w < 1)
        stretch = np.sqrt(-2 * np.log(w[inside]) / w[inside])
        return np.concatenate([x[inside] * stretch, y[inside] * stretch])

    return accepted(size, attempt)


def tail(u: Uniforms, size: int, start: float) -> Array:
    """The normal beyond `start`, from a Rayleigh tail that is kept with probability start / x."""

    def attempt(n: int) -> Array:
        square = start**2 - 2 * np.log(u(n))
        return np.asarray(np.sqrt(square[square * u(n) ** 2 <= start**2]))

    return accepted(size, attempt)


def centre_and_tail(u: Uniforms, size: int) -> Array:
    """Inside the root of 2, comparisons alone accept y with probability exp(-y²)."""

    def centre(n: int) -> Array:
        y = u(n)
        return np.asarray(math.sqrt(2) * y[falls_evenly(y, lambda m: np.maximum(u(m), u(m)))])

    signed = 2 * u(size) - 1
    outside = (np.abs(signed) > math.erf(1)).astype(np.int64)
    return np.copysign(by_part(outside, [lambda n: accepted(n, centre), lambda n: tail(u, n, math.sqrt(2))]), signed)


def one_term(u: Uniforms, size: int) -> Array:
    """An exponential, kept with probability exp(-(x - 1)² / 2). The deciding uniform also gives the sign."""

    def attempt(n: int) -> Array:
        x, test = -np.log(u(n)), u(n)
        keep = np.exp(-((x - 1) ** 2) / 2)
        return np.asarray(np.copysign(x, test - keep / 2)[test <= keep])

    return accepted(size, attempt)


def two_terms(u: Uniforms, size: int) -> Array:
    """Butcher's envelope: flat up to 1 with weight 2/3, and exponential beyond."""

    def attempt(n: int) -> Array:
        pick, test = 3 * u(n), u(n)
        far = pick > 2
        x = np.where(far, 1 - np.log(np.where(far, pick - 2, 1)) / 2, pick / 2)
        keep = np.exp(-((x - 2 * far) ** 2) / 2)
        return np.asarray(np.copysign(x, test - keep / 2)[test <= keep])

    return accepted(size, attempt)


def _leva(a: Array, b: Array) -> Array:
    """Leva's quadratic form. Any would be correct; his is nearly constant along the edge of the region."""
    x, y = a - 0.449871, np.abs(b) + 0.386595
    return np.asarray(x * x + y * (0.196 * y - 0.25472 * x))


_INNER, _OUTER = (extreme(lambda a: _leva(a, 2 * a * np.sqrt(-np.log(a))), 1e-300, 1, sign)[1] for sign in (-1, 1))


def ratio_of_uniforms(u: Uniforms, size: int) -> Array:
    """b / a, for a point with b² < -4 a² log a. Two ellipses decide all but one point in a hundred."""

    def attempt(n: int) -> Array:
        a, b = u(n), math.sqrt(2 / math.e) * (2 * u(n) - 1)
        form = _leva(a, b)
        keep, unsure = form < _INNER, (form >= _INNER) & (form <= _OUTER)
        keep[unsure] = b[unsure] ** 2 < -4 * a[unsure] ** 2 * np.log(a[unsure])
        return np.asarray(b[keep] / a[keep])

    return accepted(size, attempt)
