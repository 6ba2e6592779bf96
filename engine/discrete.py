"""What all discrete families share: integer arguments, quantiles with their ties, and generating functions."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from engine import entropy, moments
from engine.distribution import Distribution
from engine.moments import Big, Context
from engine.numerics.arrays import LARGEST, Array, Complex, Mask, Rows, elementwise, paired
from engine.numerics.logspace import Outlying, Tails
from engine.numerics.quantiles import solve_discrete

TIE = 2e-13
"""A tail this close to p, relatively, counts as equal to it, so that rounding cannot break an exact tie."""


class RandomisedQuantile(NamedTuple):
    """The tail strictly beyond `k`, plus `fraction` of the mass at `k`, is exactly the probability asked for."""

    k: Any
    fraction: Any


class Argument(NamedTuple):
    """The argument of a generating function: z, z - 1 and log z, each with relative accuracy."""

    z: Complex
    less_one: Complex
    log: Complex


class Discrete(Distribution):
    """A distribution on whole numbers: the base of the discrete families. `pdf` gives its mass."""

    discrete = True

    def pmf(self, k: ArrayLike) -> Any:
        """P(X = k)."""
        return self.pdf(k)

    def logpmf(self, k: ArrayLike) -> Any:
        """log P(X = k). It stays finite where `pmf` underflows."""
        return self.logpdf(k)

    # The values that it can take. Those of a formula need be neither whole nor evenly spaced.

    @property
    def _is_counting(self) -> bool:
        """Whether they are all the whole numbers of the support."""
        return True

    def _at_or_below(self, x: Array) -> Array:
        """The greatest value up to x, or -inf."""
        low, high = self.support
        return np.where(x < low, -np.inf, np.minimum(np.floor(x), high))

    def _at_or_above(self, x: Array) -> Array:
        """The least value from x on, or inf."""
        low, high = self.support
        return np.where(x > high, np.inf, np.maximum(np.ceil(x), low))

    def _values_within(self, low: float, high: float, most: int) -> Array | None:
        """In order, with both ends included. None if there are more than `most`."""
        first, last = self._at_or_above(np.array([low]))[0], self._at_or_below(np.array([high]))[0]
        if first > last:
            return np.empty(0)
        return np.arange(first, last + 1) if last - first < most else None

    def _logpdf_anywhere(self, x: Array) -> Array:
        low, high = self.support
        if low == high:
            return np.where(x == low, 0, np.where(np.isnan(x), np.nan, -np.inf))
        return np.minimum(self._logpdf_where(x, (x >= low) & (x <= high) & (x == np.floor(x)) & (x < np.inf)), 0)

    def _tails_anywhere(self, x: Array) -> Tails:
        low, high = self.support
        return self._tails_where(np.floor(x), (x >= low) & (x < high))

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        """So far out, the logarithms of mass and tail are proportional to x, or have overflowed."""
        upper = self._tails(np.array([LARGEST])).upper * np.exp(log_size - math.log(LARGEST))
        return Outlying(Tails(np.zeros(upper.size), upper), upper)

    def _guess(self, p: Array, upper: bool) -> Array:
        """The Cornish-Fisher expansion to first order."""
        z = special.ndtri(p) * (-1 if upper else 1)
        bend = np.clip(self.skewness() * (z * z - 1) / 6, -1 - np.abs(z), 1 + np.abs(z))
        return np.asarray(self.mean() + self.std() * (z + bend))

    def _quantile_inside(self, p: Array, upper: bool) -> Array:
        return self._least_reaching(p, upper, strictly=False)

    def _least_reaching(self, p: Array, upper: bool, strictly: bool) -> Array:
        """The least k with cdf(k) >= p or, if `upper`, sf(k) <= p. With `strictly`, a tie is not enough."""
        if self.support[0] == self.support[1]:
            return np.full(p.size, float(self.support[0]))
        return solve_discrete(self._reaching(p, upper, strictly), self.support, self._guess(p, upper))

    def _reaching(self, p: Array, upper: bool, strictly: bool) -> Callable[[Array, Rows], Mask]:
        """The test of whether values k do so, each for its row of p."""
        log_p = np.log(p)
        slack = TIE * np.minimum(1, (1 - p) / p) + 4e-16 * np.abs(log_p)

        def reached(k: Array, rows: Rows) -> Mask:
            log_tail = self._tails_anywhere(k)[upper]
            beyond = (log_tail - log_p[rows]) * (-1 if upper else 1)
            tie = (np.abs(beyond) <= slack[rows]) | (np.exp(log_tail) == p[rows])
            return np.asarray((beyond > 0) & ~tie if strictly else (beyond > 0) | tie)

        return reached

    def left_quantile(self, p: ArrayLike) -> RandomisedQuantile:
        """The greatest k with P(X < k) <= p, and the fraction in [0, 1) of P(X = k) that makes up p (Knüsel 4.7.2)."""
        return self._randomised(p, upper=False)

    def right_quantile(self, p: ArrayLike) -> RandomisedQuantile:
        """The least k with P(X > k) <= p, and the fraction in [0, 1) of P(X = k) that makes up p."""
        return self._randomised(p, upper=True)

    def _randomised(self, p: ArrayLike, upper: bool) -> RandomisedQuantile:
        def kernel(levels: Array) -> Complex:
            inside = (levels > 0) & (levels < 1)
            k = self._quantile_anywhere(np.where(inside, np.nan, levels), upper)
            k[inside] = self._least_reaching(levels[inside], upper, strictly=not upper)
            tails = self._tails_anywhere(k if upper else np.nextafter(k, -np.inf))
            # Above 1/2, the gap between p and the tail is taken between their complements.
            flipped = levels > 0.5
            log_level = np.log(np.where(flipped, 1 - levels, levels))
            gap = np.expm1(np.where(flipped, tails[not upper], tails[upper]) - log_level) * np.where(flipped, 1, -1)
            fraction = np.where(gap > TIE, gap * np.exp(log_level - self._logpdf_anywhere(k)), 0)
            fraction = np.minimum(fraction, np.nextafter(1, 0))
            return paired(k, np.where(inside, fraction, np.where(np.isnan(k), k, levels)))

        pairs = elementwise(kernel, p)
        return RandomisedQuantile(pairs.real, pairs.imag)

    @abstractmethod
    def _factorial_moments(self, mp: Context, order: int) -> list[Big]:
        """E[X (X - 1) ... (X - k + 1)] for k = 1 to `order`."""

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        return moments.raw_from_factorial(self._factorial_moments(mp, order))

    def _factorial_moment(self, k: int) -> Big:
        return self._factorial_moments(moments.context(), k)[-1]

    def _entropy(self) -> float:
        return entropy.of_discrete(self)

    @abstractmethod
    def _pgf(self, at: Argument) -> Complex:
        """Where the series converges, and z is not zero."""

    def _converges(self, z: Complex) -> Mask:
        return np.isfinite(z)

    def _generating(self, at: Argument) -> Complex:
        low, high = self.support
        return np.exp(low * at.log) if low == high else self._pgf(at)

    def pgf(self, z: ArrayLike) -> Any:
        """E[z^X], real for real z. Where the series diverges it is inf for positive z, and nan for any other."""
        real = not np.iscomplexobj(z)

        def kernel(points: Complex) -> Any:
            result = np.where((points.imag == 0) & (points.real > 0), np.inf + 0j, np.nan)
            inside = self._converges(points) & (points != 0)
            if inside.any():
                z = points[inside]
                result[inside] = self._generating(Argument(z, z - 1, log_near_one(z, z - 1)))
            low, high = self.support
            result[points == 0] = np.inf if low < 0 else self.pdf(0)
            if high <= 0:
                result[np.isinf(points)] = self.pdf(0)
            return result.real if real else result

        return elementwise(kernel, z, complex)

    def _cf(self, t: Array) -> Complex:
        z = np.exp(1j * t)
        angle = np.where(np.abs(t) < np.pi, t, np.angle(z))
        return self._generating(Argument(z, -2 * np.sin(angle / 2) ** 2 + 1j * z.imag, np.asarray(1j * angle)))


def log_near_one(z: Complex, w: Complex) -> Complex:
    """log z, taken from w = z - 1 where that holds more digits. NumPy's own complex log1p does not keep them."""
    return np.where(np.abs(w) < 0.5, special.log1p(w), np.log(z))
