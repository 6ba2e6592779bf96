"""A standard normal variable plus an independent Cauchy one of half width g, for |z + ig| up to 1e150.

With Faddeeva's function w, let V(ζ) = w(ζ / √2) / √(2π). The density is Re V(z + ig). By the Cauchy-Riemann equations
the upper tail grows with g at the rate Im V, which is positive for z > 0. So nothing cancels in

    sf(z) = Φ(-z) + ∫ Im V(z + iy) dy,  over y from 0 to g.
"""

import math

import numpy as np
from scipy import special

from engine.numerics.arrays import Array
from engine.numerics.falling import row_means
from engine.numerics.logspace import LOG_2PI, Tails, tails_from

ROOT_2 = math.sqrt(2)

FAR = 10.0
SERIES = [math.prod(range(1, 2 * k, 2)) / (2 * k) for k in range(14, 0, -1)]
"""(2k - 1)!! / 2k, the highest first. From |z + ig| = FAR these terms leave an error below 1e-14."""


def voigt_logpdf(z: Array, g: float) -> Array:
    return np.asarray(np.log(special.wofz((z + 1j * g) / ROOT_2).real) - LOG_2PI / 2)


def voigt_tails(z: Array, g: float) -> Tails:
    distance, tail = np.abs(z), np.empty(z.size)
    far = np.hypot(distance, g) >= FAR
    for rows, method in ((far, _by_series), (~far, _by_integral)):
        if rows.any():
            tail[rows] = method(distance[rows], g)
    return tails_from(np.log(tail), z > 0)


def _by_integral(z: Array, g: float) -> Array:
    """The integrand is entire, and varies over a distance of about 1."""

    def rate(rows: slice, y: Array) -> Array:
        return np.asarray(special.wofz((z[rows, None] + 1j * y) / ROOT_2).imag)

    mean_rate = row_means(rate, np.full(z.size, g), math.ceil(3 + 6 * math.sqrt(g)))
    return np.asarray(special.ndtr(-z) + g / math.sqrt(2 * math.pi) * mean_rate)


def _by_series(z: Array, g: float) -> Array:
    """Im(log ζ - Σ (2k - 1)!! / (2k ζ^2k)) / π at ζ = z + ig, from the asymptotic series of w.

    Next to the real axis that series misses the normal's own tail, which shows only where g is below 1e-7.
    """
    inverse_square, total = (1 / (z + 1j * g)) ** 2, np.zeros(z.size, complex)
    for coefficient in SERIES:
        total = (total + coefficient) * inverse_square
    return np.asarray((np.arctan2(g, z) - total.imag) / np.pi + (special.ndtr(-z) if g < 1 else 0))
