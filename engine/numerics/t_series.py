"""The noncentral t at everyday parameters, where one table of coefficients serves every point.

With x = t² / (df + t²), y = 1 - x, b = df / 2 and m = delta² / 2, the rungs of both mixtures (Walck 33.4) are
s = 1/2, 1, 3/2, ..., with weights e^-m m^(s - 1/2) / Γ(s + 1/2) and steps x^s y^b / (s B(s, b)). So the density and
each tail are sqrt(x) y^b (E(x) ± sqrt(x) O(x)), with two polynomials whose coefficients are positive, and a tail has
the incomplete beta functions of an end rung besides. These are the sums of `Mixture`, which must work in logarithms
and place them anew for each call. Here the coefficients are ordinary floats.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from engine.numerics.arrays import Array, Mask
from engine.numerics.gamma import FAR_TAIL
from engine.numerics.logspace import LOG_NEGLIGIBLE, Tails, reconciled
from engine.numerics.mixture import reach

LEAST_DF, MOST_DF, MOST_DELTA = 0.5, 200.0, 10.0
"""No coefficient is then e^250 times the first, so the floor under the powers of x changes no sum."""

MODE_STEPS = 20
"""Newton's method needs at most five."""


class _Point(NamedTuple):
    x: Array
    y: Array
    front: Array
    """y^b."""
    powers: Array
    """Of x, a row for each point."""

    def sums(self, coefficients: Array) -> tuple[Array, Array]:
        """The even and the odd part, over y^b."""
        sums = self.powers @ coefficients
        return sums[:, 0] * np.sqrt(self.x), sums[:, 1] * self.x


class TSeries:
    """`size` is |t|, from 1e-100 to `farthest`, and `opposite` is where t and delta differ in sign.

    There the odd part is subtracted. So that a caller can tell what that has cost, a result comes with the share of
    the even part that is left.
    """

    @staticmethod
    def suits(df: float, delta: float) -> bool:
        return LEAST_DF <= df <= MOST_DF and 0 < abs(delta) <= MOST_DELTA

    def __init__(self, df: float, delta: float) -> None:
        b, mean = df / 2, delta * delta / 2
        # The terms of the density peak latest at x = 1.
        half = (mean - 0.5) / 2
        count = reach(max(mean, half + math.sqrt(half * half + mean * (b + 0.5))))
        self._df, self._delta, self._powers = df, abs(delta), np.arange(float(count))
        self.farthest: float = min(math.sqrt(df) * FAR_TAIL ** (-1 / df), 1e100)
        """Where y^b is about FAR_TAIL."""
        # A column for the even part and one for the odd.
        s = self._powers[:, None] + [0.5, 1]
        weights, steps = mean / (s - 0.5 + (s == 0.5)), (s - 1 + b) / s
        weights[0] = math.exp(-mean), math.exp(-mean) * abs(delta) * math.sqrt(2 / math.pi)
        steps[0] = 2 / special.beta(0.5, b), b
        weights, steps = weights.cumprod(axis=0), steps.cumprod(axis=0)
        self._odd_mass = math.erf(abs(delta) / math.sqrt(2))
        self._last_rungs = s[-1, :, None] + 1
        self._density = weights * steps * s
        self._between = weights.cumsum(axis=0) * steps
        self._beyond = np.zeros(s.shape)
        self._beyond[:-1] = weights[:0:-1].cumsum(axis=0)[::-1] * steps[:-1]

    def _point(self, size: Array) -> _Point:
        odds = size * size / self._df
        y, terms = 1 / (1 + odds), np.log1p(1 / odds)[:, None] * -self._powers
        powers = np.exp(np.maximum(terms, LOG_NEGLIGIBLE, out=terms), out=terms)
        return _Point(odds * y, y, np.exp(-self._df / 2 * np.log1p(odds)), powers)

    def log_density(self, size: Array, opposite: Mask) -> tuple[Array, Array]:
        """Of log |t|."""
        at = self._point(size)
        even, odd = at.sums(self._density)
        total = np.where(opposite, even - odd, even + odd)
        return np.log(total * at.front), total / even

    def _outside(self, size: Array, at: _Point) -> tuple[Array, Array]:
        """P(|T| > t), and the odd part. The lowest rungs have the tails I_y(b, 1/2) and y^b."""
        even, odd = at.sums(self._beyond)
        # Near zero, y has lost the digits of x.
        near, b = size < 1, self._df / 2
        tail = special.betainc(np.where(near, 0.5, b), np.where(near, b, 0.5), np.where(near, at.x, at.y))
        return even * at.front + np.where(near, 1 - tail, tail), (odd + self._odd_mass) * at.front

    def _inside(self, at: _Point) -> tuple[Array, Array]:
        """P(|T| <= t), and the odd part, for a t that does not lie beyond the bulk."""
        even, odd = at.sums(self._between)
        rest = special.betainc(self._last_rungs, self._df / 2, at.x)
        return even * at.front + rest[0], odd * at.front + self._odd_mass * rest[1]

    def log_beyond(self, size: Array, opposite: Mask) -> tuple[Array, Array]:
        """P(T beyond t, away from zero)."""
        even, odd = self._outside(size, self._point(size))
        total = np.where(opposite, even - odd, even + odd)
        return np.log(total / 2), total / even

    def log_within(self, size: Array) -> Array:
        """The other tail, which holds zero, for a t on delta's side."""
        even, odd = self._inside(self._point(size))
        return np.log((even + odd + math.erfc(self._delta / math.sqrt(2))) / 2)

    def abs_tails(self, size: Array) -> Tails:
        """Those of |T|."""
        at = self._point(size)
        return reconciled(np.log(self._inside(at)[0]), np.log(self._outside(size, at)[0]))

    def mode(self) -> float:
        """Its size. The density is y^(b + 1/2) times a polynomial in r = sqrt(x).

        With K the mean power among its terms, the slope is zero where K = (df + 1) t² / df. Newton's method solves the
        logarithm of that for log t, along which K changes by y times the variance of the power.
        """
        df, coefficients = self._df, self._density.ravel()
        k = np.arange(float(coefficients.size))
        weighted = np.array([coefficients, coefficients * k, coefficients * k * k])
        size = self._delta * math.sqrt(df / (df + 1.5))
        for _ in range(MODE_STEPS):
            odds = size * size / df
            total, first, second = (weighted @ math.sqrt(odds / (1 + odds)) ** k).tolist()
            mean = first / total
            step = math.log(mean / ((df + 1) * odds)) / (2 - (second / first - mean) / (1 + odds))
            size *= math.exp(step)
            if abs(step) < 1e-9:
                break
        return size
