"""The characteristic function of any continuous distribution, to an absolute error below 1e-10 at every t.

The density is cut into panels on each of which it is a Legendre series. The Fourier transform of a Legendre
polynomial is a spherical Bessel function (Filon's idea), so the work does not grow with t, and heavy tails and poles
cost only a number of panels that grows with the logarithm of their range.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from engine.numerics.arrays import Array, Complex, row_blocks
from engine.numerics.logspace import Outlying, Tails
from engine.numerics.quantiles import Coordinate

ORDERS = np.arange(16)
NODES, _WEIGHTS = legendre.leggauss(ORDERS.size)
TO_SERIES = legendre.legvander(NODES, ORDERS[-1]) * _WEIGHTS[:, None] * (2 * ORDERS + 1)

TAIL_LEVELS = np.array([1e-14, 1e-11, 1e-8, 1e-6, 1e-4, 1e-3, 0.01, 0.1, 0.3])
"""The first panels lie between these quantiles of either tail. The mass outside them counts as two points."""

PANEL_ERROR = 1e-13
NOISE = 1e-10
"""A panel is finished once its last coefficients are below PANEL_ERROR, or below this share of its mass."""

NARROWEST = 1e-15
"""The spacing of floats, with a margin. Rounding the nodes of a narrow panel adds noise in proportion to it."""

FARTHEST = 1e300
MOST_ROUNDS = 60

LOG_REACH = math.log(1e260)
"""While |log t| is below this, the mass beyond FARTHEST, or within its reciprocal of zero, needs no panels."""

LOG_WINDOW = 40.0
WINDOW_EDGES = np.exp(np.linspace(-1.5, 1.5, 61) * LOG_WINDOW)
"""In units of about 1 / t. Mass nearer to zero counts as a point, and mass further out oscillates away."""


@dataclass(frozen=True)
class Panels:
    centres: Array
    radii: Array
    series: Array
    """For each panel, the Legendre coefficients of the density times the width. The first is the panel's mass."""

    def transform(self, t: Array) -> Complex:
        result = np.empty(t.size, complex)
        weighted = self.series * 1j**ORDERS
        for rows in row_blocks(t.size, self.series.size):
            size = np.abs(t[rows, None])
            angles = size * self.radii
            bessel = special.spherical_jn(ORDERS, np.where(angles < 1e-100, 0, angles)[..., None])
            # Where t x overflows, the panel oscillates far too fast to contribute.
            result[rows] = np.nansum(np.exp(1j * size * self.centres) * (bessel * weighted).sum(axis=2), axis=1)
        return np.where(t < 0, result.conj(), result)


def outlying_transform(outlying: Callable[[Array, int], Outlying], two_sided: bool, log_t: Array) -> Complex:
    """At t = exp(log_t) outside LOG_REACH, where the values that matter, those near 1 / t, need not be floats."""
    result = np.empty(log_t.size, complex)
    log_units = -LOG_WINDOW * np.round(log_t / LOG_WINDOW)
    for log_unit in np.unique(log_units):
        rows = log_units == log_unit
        t = np.exp(log_t[rows] + log_unit)
        result[rows] = _window(outlying, log_unit, 1).transform(t)
        if two_sided:
            # Each side's panels count all of the other side as a point at zero.
            result[rows] += _window(outlying, log_unit, -1).transform(-t) - 1
    return result


def _window(outlying: Callable[[Array, int], Outlying], log_unit: float, sign: int) -> Panels:
    """The panels of sign * X / unit."""

    def density(y: Array) -> Array:
        return np.asarray(np.exp(outlying(np.log(y).ravel() + log_unit, sign).log_density).reshape(y.shape) / y)

    def tails(y: Array) -> Tails:
        both = outlying(np.log(y) + log_unit, sign).tails
        return both if sign > 0 else both.swapped()

    return cut_into_panels(density, tails, Coordinate(0, math.inf), WINDOW_EDGES, farthest=WINDOW_EDGES[-1])


def cut_into_panels(
    density: Callable[[Array], Array],
    tails: Callable[[Array], Tails],
    coordinate: Coordinate,
    edges: Array,
    farthest: float = FARTHEST,
) -> Panels:
    """Halve the panels between these edges until the density is a polynomial on each."""
    edges = np.unique(np.clip(edges, -farthest, farthest))
    inner = np.clip(edges, coordinate.low + 1 / FARTHEST, None)
    edges = np.unique(np.clip(inner, *np.nextafter([coordinate.low, coordinate.high], [np.inf, -np.inf])))
    outside = tails(edges[[0, -1]])
    points = np.zeros((2, ORDERS.size))
    points[:, 0] = np.exp([outside.lower[0], outside.upper[1]]) * (np.abs(edges[[0, -1]]) < farthest)
    finished = [(edges[[0, -1]], np.zeros(2), points)]
    left, right = edges[:-1], edges[1:]
    for rounds_left in reversed(range(MOST_ROUNDS)):
        centres, radii = (left + right) / 2, (right - left) / 2
        nodes = np.clip(centres[:, None] + radii[:, None] * NODES, left[:, None], right[:, None])
        series = (density(nodes) * radii[:, None]) @ TO_SERIES
        mass = np.exp(tails(right).lower) - np.exp(tails(left).lower)
        error = np.maximum(np.abs(series[:, -2:]).max(axis=1), np.abs(series[:, 0] - mass) / 100)
        rounding = NARROWEST * np.abs(centres) / radii
        done = (error < PANEL_ERROR + mass * np.maximum(NOISE, rounding)) | (rounding > 1) | (rounds_left == 0)
        # No density has larger coefficients than these. One that is narrower than a float can seem to.
        bound = np.abs(mass[:, None]) * (2 * ORDERS + 1)
        series = np.clip(series, -bound, bound)
        series[:, 0] = mass
        finished.append((centres[done], radii[done], series[done]))
        left, right = left[~done], right[~done]
        if not left.size:
            break
        middle = coordinate.point((coordinate.of(left) + coordinate.of(right)) / 2)
        middle = np.where((left < middle) & (middle < right), middle, centres[~done])
        left, right = np.concatenate([left, middle]), np.concatenate([middle, right])
    return Panels(*map(np.concatenate, zip(*finished, strict=True)))
