"""The Cauchy distribution cut to an interval, which gives it all its moments (Walck 7.8)."""

import math
from functools import cached_property

import numpy as np

from engine.continuous import Continuous
from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups
from engine.families.continuous.uniform import check_interval
from engine.moments import Big, Context, context, shifted, span_in_bits
from engine.numerics.arrays import Array, Mask
from engine.numerics.logspace import TINY, Tails, reconciled
from engine.parameters import Domain, Parameter, ParameterError, number_text

# Within these limits no product of two standardised values overflows.
POSITION = Domain(-1e50, 1e50)
WIDTH = Domain(1e-50, 1e50)


class TruncatedCauchy(Continuous):
    """A Cauchy variable, given that it lies between two ends. It has all its moments."""

    id = "truncated_cauchy"
    title = "Truncated Cauchy"
    group = groups.BOUNDED
    aliases = ("truncated Breit–Wigner",)
    formula = (
        r"f(x)=\frac{\gamma\,/\,\bigl(\gamma^2+(x-x_0)^2\bigr)}"
        r"{\arctan\frac{b-x_0}{\gamma}-\arctan\frac{a-x_0}{\gamma}},\quad a\le x\le b"
    )

    loc: Parameter = Parameter("x₀", "location", POSITION, 0, (-10, 10))
    scale: Parameter = Parameter("γ", "half width at half maximum", WIDTH, 1, (0.1, 10), logarithmic=True)
    low: Parameter = Parameter("a", "lower end", POSITION, -5, (-60, 60))
    high: Parameter = Parameter("b", "upper end", POSITION, 5, (-60, 60))

    _rank = 40
    _method = "The difference of two arctangents as one arctangent"
    _fitting = Fitting(least="low", greatest="high")
    _on_map = OnMap((0, 1))

    def _check(self) -> None:
        check_interval(self.low, self.high)
        if self.high - self.low < WIDTH.low:
            raise ParameterError("high", self.high, f"at least {number_text(WIDTH.low)} above low")

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def _log_angle(self, left: float | Array, right: float | Array) -> Array:
        """log of the difference of the two points' arctangents, taken as one arctangent so that nothing cancels."""
        gap = np.asarray(right - left)
        base = self.scale + (left - self.loc) * (right - self.loc) / self.scale
        angle = np.arctan2(gap, base)
        return np.asarray(np.where(angle < TINY, np.log(gap) - np.log(base), np.log(angle)))

    @cached_property
    def _log_mass(self) -> float:
        return float(self._log_angle(self.low, self.high))

    def _logpdf(self, x: Array) -> Array:
        return -np.log(self.scale + (x - self.loc) ** 2 / self.scale) - self._log_mass

    def _tails(self, x: Array) -> Tails:
        return reconciled(self._log_angle(self.low, x) - self._log_mass, self._log_angle(x, self.high) - self._log_mass)

    def _guess(self, p: Array, upper: Mask) -> Array:
        """Turn from the nearer end by the tangent's addition formula, or from the centre where that cancels."""
        end, inwards = np.where(upper, self.high, self.low), np.where(upper, -1, 1)
        z, angle = inwards * (end - self.loc) / self.scale, p * math.exp(self._log_mass)
        from_end = end + inwards * self.scale * (1 + z * z) / (1 / np.tan(angle) - z)
        from_centre = self.loc - inwards * self.scale / np.tan(np.arctan2(1, -z) + angle)
        return np.where(angle * z < -1, from_centre, from_end)

    def _exact_median(self) -> float:
        """The bisector of the angle cuts the interval in the ratio of the angle's two arms."""
        mp = context()
        mp.prec += 2 * span_in_bits(self.values.values())
        left, right = (mp.hypot(self.scale, mp.mpf(end) - self.loc) for end in self.support)
        return float((self.low * right + self.high * left) / (left + right))

    def _mode(self) -> float:
        return min(max(self.loc, self.low), self.high)

    def _entropy(self) -> float:
        """Moved so that the mode lies at zero, where floats are finest."""
        moved = {name: self.values[name] - self._mode() for name in ("loc", "low", "high")}
        can_move = self._mode() and all(value in POSITION for value in moved.values())
        return self.replace(**moved).entropy() if can_move else super()._entropy()

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        # Each step of the recurrence, and then the shift, can cancel as many bits as the parameters span.
        sizes = [math.frexp(value)[1] for value in (self.loc, self.scale, self.low, self.high) if value]
        narrowness = max(sizes) - min(math.frexp(self.scale)[1], math.frexp(self.high - self.low)[1])
        with mp.extraprec(2 * (order + 2) * (2 + max(0, narrowness))):
            loc, scale = mp.mpf(self.loc), mp.mpf(self.scale)
            a, b = (self.low - loc) / scale, (self.high - loc) / scale
            integrals = [mp.atan2(b - a, 1 + a * b), mp.log((1 + b * b) / (1 + a * a)) / 2]
            for k in range(2, order + 1):
                integrals.append((b ** (k - 1) - a ** (k - 1)) / (k - 1) - integrals[k - 2])
            return shifted([scale**k * each / integrals[0] for k, each in enumerate(integrals)], loc)[1:]

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return np.clip(self._guess(rng.random(size) / 2, rng.random(size) < 0.5), self.low, self.high)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.median, data.half_iqr, data.least, data.greatest
