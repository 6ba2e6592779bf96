"""The noncentral t at everyday parameters, where one table of coefficients serves every point.

With x = t² / (df + t²), y = 1 - x, b = df / 2 and m = delta² / 2, the rungs of both mixtures (Walck 33.4) are
s = 1/2, 1, 3/2, ..., with weights e^-m m^(s - 1/2) / Γ(s + 1/2) and steps x^s y^b / (s B(s, b)). So the density and each
tail are sqrt(x) y^b (E(x) ± sqrt(x) O(x)), with two polynomials whose coefficients are positive, and a tail has the
incomplete beta functions of an end rung besides. These are the sums of `Mixture`, which must work in logarithms and
place them anew for each call. Here the coefficients are ordinary floats.
"""

import math

import numpy as np
from scipy import special

from engine.numerics.arrays import Array, Mask
from engine.numerics.beta import log_beta_lower
from engine.numerics.logspace import LOG_2, LOG_NEGLIGIBLE
from engine.numerics.mixture import reach
from engine.numerics.unit import UnitPoint

LEAST_DF, MOST_DF, MOST_DELTA = 0.5, 200.0, 10.0
"""No coefficient is then e^250 times the first, so the floor under the powers of x changes no sum."""

FARTHEST = 1e100
"""Of |t|, whose square must be a float."""


class TSeries:
    """`size` is |t|, from 1e-100 to FARTHEST, and `opposite` is where t and delta differ in sign.

    There the odd part is subtracted. So that a caller can tell what that has cost, each result comes with the share
    of the even part that is left.
    """

    @staticmethod
    def suits(df: float, delta: float) -> bool:
        return LEAST_DF <= df <= MOST_DF and 0 < abs(delta) <= MOST_DELTA

    def __init__(self, df: float, delta: float) -> None:
        b, mean = df / 2, delta * delta / 2
        # The terms of the density peak latest at x = 1.
        half = (mean - 0.5) / 2
        count = reach(max(mean, half + math.sqrt(half * half + mean * (b + 0.5))))
        self._df, self._powers = df, np.arange(float(count))
        # A column for the even part and one for the odd.
        s = self._powers[:, None] + [0.5, 1]
        weights, steps = mean / (s - 0.5 + (s == 0.5)), (s - 1 + b) / s
        weights[0] = math.exp(-mean), math.exp(-mean) * abs(delta) * math.sqrt(2 / math.pi)
        steps[0] = 2 / special.beta(0.5, b), b
        weights, steps = weights.cumprod(axis=0), steps.cumprod(axis=0)
        self._odd_mass = math.erf(abs(delta) / math.sqrt(2))
        self._density = weights * steps * s
        self._between = weights.cumsum(axis=0) * steps
        self._beyond = weights[:0:-1].cumsum(axis=0)[::-1] * steps[:-1]

    def _point(self, size: Array) -> UnitPoint:
        odds = size * size / self._df
        y = 1 / (1 + odds)
        return UnitPoint(odds * y, y, -np.log1p(1 / odds), -np.log1p(odds))

    def _sums(self, coefficients: Array, at: UnitPoint) -> tuple[Array, Array]:
        """The even and the odd part, over y^b."""
        terms = at.log_x[:, None] * self._powers[: len(coefficients)]
        sums = np.exp(np.maximum(terms, LOG_NEGLIGIBLE, out=terms), out=terms) @ coefficients
        return sums[:, 0] * np.sqrt(at.x), sums[:, 1] * at.x

    def log_density(self, size: Array, opposite: Mask) -> tuple[Array, Array]:
        """Of log |t|."""
        at = self._point(size)
        even, odd = self._sums(self._density, at)
        total = np.where(opposite, even - odd, even + odd)
        return np.log(total) + self._df / 2 * at.log_y, total / even

    def log_beyond(self, size: Array, opposite: Mask) -> tuple[Array, Array]:
        """P(T beyond t, away from zero). The lowest rungs have the tails I_y(b, 1/2) and y^b."""
        at, b = self._point(size), self._df / 2
        even, odd = self._sums(self._beyond, at)
        log_front = b * at.log_y
        even += np.exp(log_beta_lower(b, 0.5, at.mirrored()) - log_front)
        odd += self._odd_mass
        total = np.where(opposite, even - odd, even + odd)
        return np.log(total) + log_front - LOG_2, total / even

    def log_between(self, size: Array) -> Array:
        """P(T between 0 and t), for t on delta's side that does not lie beyond the bulk."""
        at, b, count = self._point(size), self._df / 2, self._powers.size
        even, odd = self._sums(self._between, at)
        rest = special.betainc(count + 0.5, b, at.x) + self._odd_mass * special.betainc(count + 1, b, at.x)
        return np.asarray(np.log((even + odd) * np.exp(b * at.log_y) + rest) - LOG_2)
