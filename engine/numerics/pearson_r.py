"""The law of Pearson's r in n binormal pairs, on Fisher's scale z = atanh r.

With ζ = atanh ρ and y² = (1 - ρ r) / 2, Fisher's integral (1915) for the density of z can be written

    √2 (n - 2) / π  J(y)  √(cosh z / cosh ζ) / cosh(z - ζ)^(n - 3/2),

where J(y) is the integral of (1 + v²)^(1 - n) / √(1 + y² v²) over v > 0. Nothing in it cancels.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev
from scipy import optimize

from engine.moments import Big, Context
from engine.numerics.arrays import Array, row_blocks
from engine.numerics.logspace import Tails, tails_from

POINTS = chebyshev.chebpts1(22)
FIT = np.linalg.inv(chebyshev.chebvander(POINTS, POINTS.size - 1))
"""J has no singularity nearer to [0, 1] than -1, so a Chebyshev series of this length reaches rounding error."""

S_STEP = 0.1
S = S_STEP * (np.arange(140) + 0.5)
"""The midpoint rule for J, in v = sinh(s) / √n."""

T_STEP = 0.1
_T = T_STEP * np.arange(-35, 43)
OUTWARDS = np.exp(_T - np.exp(-_T))
OUTWARD_WEIGHTS = T_STEP * OUTWARDS * (1 + np.exp(-_T))
"""A double-exponential rule on (0, ∞), for a function that falls on a scale of 1 and at least exponentially."""

SERIES_UP_TO = 0.97
"""Beyond this ρ², a moment's series is slow unless n is large."""


def _log_cosh(u: Array) -> Array:
    return np.asarray(np.log1p(2 * np.sinh(u / 2) ** 2))


@dataclass(frozen=True)
class FisherZ:
    n: float
    rho: float

    @cached_property
    def _zeta(self) -> float:
        return math.atanh(self.rho)

    @cached_property
    def _rule(self) -> tuple[Array, Array]:
        """v², and the weights with (1 + v²)^(1 - n) in them."""
        squares = np.sinh(S) ** 2 / self.n
        return squares, S_STEP * np.cosh(S) / math.sqrt(self.n) * np.exp((1 - self.n) * np.log1p(squares))

    @cached_property
    def _series(self) -> Array:
        """Of J with the constant in front of it, in 2y - 1."""
        squares, weights = self._rule
        values = (1 + ((1 + POINTS[:, None]) / 2) ** 2 * squares) ** -0.5 @ weights
        series = FIT @ values * (math.sqrt(2) * (self.n - 2) / math.pi)
        return np.asarray(chebyshev.chebtrim(series, 4e-16 * series[0]))

    def _parts(self, z: Array) -> tuple[Array, Array]:
        """The logarithm of the density's steep factor, and the rest."""
        log_cosh, own, true = _log_cosh(z - self._zeta), np.cosh(z), math.cosh(self._zeta)
        y = np.sqrt(np.exp(log_cosh) / (2 * true * own))
        return (1.5 - self.n) * log_cosh, chebyshev.chebval(2 * y - 1, self._series) * np.sqrt(own / true)

    def log_density(self, z: Array) -> Array:
        steep, rest = self._parts(z)
        return steep + np.log(rest)

    def _outward(self, z: Array) -> tuple[Array, Array]:
        """The tail that leads away from ζ, in the same two parts. The first is the density's own."""
        u, steep, rest = z - self._zeta, self._parts(z)[0], np.empty(z.size)
        length = 1 / ((self.n - 2) * np.abs(np.tanh(u)) + math.sqrt(self.n - 2) / np.cosh(u))
        reach = np.where(u > 0, length, -length)
        for rows in row_blocks(z.size, OUTWARDS.size):
            logs, factors = self._parts(z[rows, None] + reach[rows, None] * OUTWARDS)
            rest[rows] = (np.exp(logs - steep[rows, None]) * factors) @ OUTWARD_WEIGHTS
        return steep, rest * length

    def tails(self, z: Array) -> Tails:
        """At ζ neither tail exceeds 3/4, so the outward one gives the other."""
        steep, rest = self._outward(z)
        return tails_from(steep + np.log(rest), z > self._zeta)

    def log_far_hazard(self, z: Array) -> Array:
        return np.log(self._parts(z)[1] / self._outward(z)[1])

    def mode_of_r(self) -> float:
        """For n > 4. The slope of the log-density is solved for r / ρ, which keeps the digits of a tiny mode."""
        squares, weights = self._rule

        def slope(ratio: float) -> float:
            r = ratio * self.rho
            gap = 1 - self.rho * r
            stretch = 1 + gap / 2 * squares
            of_j = (squares * stretch**-1.5) @ weights / (4 * stretch**-0.5 @ weights)
            return float((1 - r) * (1 + r) * ((self.n - 1.5) / gap + of_j) - (self.n - 4) * ratio)

        return self.rho * float(optimize.brentq(slope, 0, 1 / max(abs(self.rho), 0.1), xtol=1e-15))


def _gauss_series(mp: Context, a: Big, c: Big, z: Big) -> Big:
    """₂F₁(a, a; c; z) for whole or half a and c. It is summed in fixed point unless it converges slowly."""
    if z > SERIES_UP_TO and c < mp.prec / 4:
        return mp.hyp2f1(a, a, c, z)
    bits = mp.prec + 32
    top, bottom, point = int(2 * a), int(2 * c), int(mp.ldexp(z, bits))
    total = term = 1 << bits
    j = 0
    while term:
        term = (term * point >> bits) * (top + j) ** 2 // ((bottom + j) * (j + 2))
        total, j = total + term, j + 2
    return mp.ldexp(total, -bits)


def raw_moments_of_r(mp: Context, n: float, rho: float, order: int) -> list[Big]:
    """From E[(1 - r²)^m] and E[r (1 - r²)^m], each of which is one hypergeometric function of ρ².

    They follow term by term from the density's power series in ρ r, and Euler's transformation.
    """
    half, square = mp.mpf(n - 1) / 2, mp.mpf(rho) ** 2

    def mixed(m: int, odd: int) -> Big:
        ratio = mp.fprod((1 - square) * (half - 0.5 + i) / (half + odd + i) for i in range(m))
        return ratio * _gauss_series(mp, mp.mpf(m + odd / 2), half + m + odd, square)

    front = rho * (mp.gamma(half + 0.5) / mp.gamma(half)) ** 2 / half
    evens = [mp.one] + [mixed(m, 0) for m in range(1, order // 2 + 1)]
    odds = [front * mixed(m, 1) for m in range((order + 1) // 2)]
    return [
        mp.fsum((-1) ** m * math.comb(k // 2, m) * (odds if k % 2 else evens)[m] for m in range(k // 2 + 1))
        for k in range(1, order + 1)
    ]
