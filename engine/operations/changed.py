"""A continuous distribution under a monotone change of variable (PDG 1.1)."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from engine.continuous import Continuous
from engine.numerics.arrays import Array, Mask, filled
from engine.numerics.logspace import Outlying, Tails
from engine.operations.base import Integrated
from engine.operations.decay import DIGITS, rounded, scaled_power, tail_power, tail_rate
from engine.operations.maps import Exponential, Linear, Logarithm, Map, Power
from engine.operations.marks import corners, landmarks, rough_quantile
from engine.operations.points import EDGE, at_log_size, beside, end_power, limit_at_end
from engine.operations.valleys import Share, cdf_shares
from engine.operations.wording import Worded, Wording

CLOSE = 1e-4
"""Within this share of an end of the part, or of the x that goes to zero, x is not rounded to a float."""

BLURRED = 1e-9
"""A draw of the part within this share of an end has too few digits of its distance from there."""


class Changed(Worded, Integrated):
    """Y = g(X). Its tails are X's at the inverse of g, and its density is X's times the slope of that inverse."""

    source: Continuous
    change: Map

    def __init__(self, source: Continuous, change: Map, wording: Wording) -> None:
        super().__init__(wording, source=source, change=change)

    @cached_property
    def _images(self) -> list[float]:
        """Of the part's two ends."""
        with np.errstate(all="ignore"):
            ends: list[float] = (self.change.exactly(np.array(self.source.support, float), False) + 0.0).tolist()
        return ends

    @cached_property
    def support(self) -> tuple[float, float]:
        return min(self._images), max(self._images)

    def _mapped(self, points: tuple[float, ...]) -> tuple[float, ...]:
        if not points:
            return ()
        with np.errstate(all="ignore"):
            return tuple(self.change.forward(np.array(points)).tolist())

    @cached_property
    def _corners(self) -> tuple[float, ...]:
        low, high = self.source.support
        is_bent = isinstance(self.change, Power) and low < 0 < high
        return (*self._mapped(corners(self.source)), *([0.0] if is_bent else []))

    @cached_property
    def _landmarks(self) -> tuple[float, ...]:
        return self._mapped(landmarks(self.source))

    # The part at the inverse of y

    @cached_property
    def _anchors(self) -> list[tuple[float, float, float]]:
        """x, its image, and the reach within which it is the nearest such."""
        low, high = self.source.support
        reach = (high - low) / 2
        pairs = [(x, y) for x, y in zip((low, high), self._images, strict=True) if 0 < abs(x) < math.inf]
        anchors = [(x, y, min(CLOSE * abs(x), reach)) for x, y in pairs if math.isfinite(y)]
        root = self.change.root
        return [(root, 0.0, CLOSE * abs(root)), *anchors] if root and low < root < high else anchors

    def _refined(self, y: Array, x: Array) -> list[tuple[Mask, Tails, Array]]:
        """Rows at which the float x will not do, with the part's tails and the log-density of Y. Later ones prevail."""
        found = []
        size = np.abs(x)
        if not (size.min() > 1 / EDGE and size.max() < EDGE):
            log_size = self.change.log_source(y)
            for sign in (-1, 1):
                rows = ((size <= 1 / EDGE) | (size >= EDGE)) & np.isfinite(log_size) & (np.signbit(x) == (sign < 0))
                if rows.any():
                    tails, log_density = at_log_size(self.source, log_size[rows], sign)
                    found.append((rows, tails, log_density + (self.change.log_slope(y[rows]) - log_size[rows])))
        for x0, y0, reach in self._anchors:
            if (near := np.abs(x - x0) <= reach).any():
                step = self.change.step(x0, y0, y)
                for sign in (-1, 1):
                    if (rows := near & (sign * step > 0)).any():
                        log_step = np.log(np.abs(step[rows]))
                        tails, log_density = beside(self.source, x0, sign, log_step)
                        found.append((rows, tails, log_density + (self.change.log_slope(y[rows]) - log_step)))
        return found

    def _oriented(self, tails: Tails) -> Tails:
        return tails if self.change.is_rising else tails.swapped()

    def _tails(self, y: Array) -> Tails:
        x = self.change.inverse(y)
        tails = self.source._tails_anywhere(x)
        for rows, better, _ in self._refined(y, x):
            tails.lower[rows], tails.upper[rows] = better
        return self._oriented(tails)

    def _cdf_shares(self, x: float) -> list[Share]:
        low, high = self.support
        if not low < x < high:
            return []
        source = float(self.change.inverse(np.array([x]))[0])
        if self.change.is_rising:
            return cdf_shares(self.source, source)
        return [Share(Fraction(1)), *cdf_shares(self.source, source, Fraction(-1))]

    def _logpdf(self, y: Array) -> Array:
        x = self.change.inverse(y)
        result = self.source._logpdf_anywhere(x) + self.change.log_slope(y)
        for rows, _, better in self._refined(y, x):
            result[rows] = better
        if (unknown := np.isnan(result)).any():
            # Only at zero, where an odd power's slope is infinite and the density is not.
            near, nearer = self._logpdf(np.array([1e-200, 1e-290])) if y[unknown].max() == 0 else (-np.inf, -np.inf)
            result[unknown] = nearer if not abs(nearer - near) > 1e-9 else math.copysign(math.inf, nearer - near)
        return result

    def _plain_logpdf(self, y: Array) -> Array:
        """With x rounded, for a quadrature that checks its own result."""
        result: Array = self.source._logpdf_anywhere(self.change.inverse(y)) + self.change.log_slope(y)
        return result

    def _logpdf_at_end(self, upper: bool) -> float:
        x = self.source.support[upper == self.change.is_rising]
        log_slope = np.sum(self.change.log_slope(np.array([self.support[upper]])))
        if math.isfinite(x) and math.isfinite(log_slope):
            return float(self.source.logpdf(x) + log_slope)
        return limit_at_end(self, upper)

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        change, is_huge = self.change, log_size[0] > 0
        if isinstance(change, Exponential):
            tails, log_density = self.source._tails_anywhere(log_size), self.source._logpdf_anywhere(log_size)
        elif isinstance(change, Power):
            tails, log_density = at_log_size(self.source, log_size / change.exponent, sign)
            log_density -= math.log(abs(change.exponent))
        elif isinstance(change, Linear) and (is_huge or not change.offset):
            side = sign if change.is_rising else -sign
            tails, log_density = at_log_size(self.source, log_size + change.log_slope(log_size), side)
        else:
            return super()._outlying(log_size, sign)
        return Outlying(self._oriented(tails), log_density)

    def _log_far_hazard(self, y: Array) -> Array:
        x = self.change.inverse(y)
        plain = np.full(y.size, self.change.is_rising)
        for rows, _, _ in self._refined(y, x):
            plain &= ~rows
        result = self.source._log_hazard(x) + self.change.log_slope(y)
        if not plain.all():
            result[~plain] = super()._log_far_hazard(y[~plain])
        return result

    # Tails

    def _tail_power(self, upper: bool) -> float:
        change, side = self.change, upper == self.change.is_rising
        if isinstance(change, Exponential):
            return tail_rate(self.source, True)
        if isinstance(change, Logarithm):
            return self._power_of_logarithm(upper)
        exponent = change.exponent if isinstance(change, Power) else 1
        if exponent < 0 and self.source.support[side] == 0:
            return rounded(end_power(self.source, side) / -exponent)
        power = tail_power(self.source, side)
        return power if exponent == 1 else scaled_power(power, 1 / abs(exponent), DIGITS)

    def _power_of_logarithm(self, upper: bool) -> float:
        """Finite only where the part's tail is slower than any power, as that of exp(cauchy) is."""
        if self._tail_rate(upper) > 0:
            return math.inf
        log_sizes = np.array([200.0, 400.0, 600.0])
        log_tails = self._tails(np.exp(log_sizes) * (1 if upper else -1))[upper]
        near, far = (-np.diff(log_tails) / np.diff(log_sizes)).tolist()
        return rounded(far) if math.isclose(near, far, rel_tol=1e-10) else 0.0 if far < near else math.inf

    def _tail_rate(self, upper: bool) -> float:
        if isinstance(self.change, Logarithm):
            return tail_power(self.source, True) if upper else end_power(self.source, False)
        if isinstance(self.change, Linear):
            return rounded(tail_rate(self.source, upper == self.change.is_rising) / abs(self.change.factor))
        return super()._tail_rate(upper)

    # Quantiles and draws

    def _guess(self, p: Array, upper: Mask) -> Array:
        return self.change.forward(rough_quantile(self.source, p, upper == self.change.is_rising))

    def _quantile(self, p: Array, upper: Mask) -> Array:
        x = self.source._quantile(p, upper == self.change.is_rising)
        y, size = self.change.forward(x), np.abs(x)
        blurred = (size >= EDGE) | ((size <= 1 / EDGE) & (0 in self.source.support))
        for x0, _, reach in self._anchors:
            blurred |= np.abs(x - x0) <= reach
        if blurred.any():
            y[blurred] = self._solved(np.log(p[blurred]), upper[blurred], filled(y[blurred], 0))
        return y

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        """A draw of the part that floats have blurred is drawn again from that stretch, by inversion."""
        x = np.asarray(self.source._sample(rng, size), float)
        y = self.change.forward(x)
        low, high = self.source.support
        for side, end in ((False, low), (True, high)):
            inwards = -1 if side else 1
            reach = min(max(BLURRED * abs(end), 1 / EDGE), (high - low) / 4)
            edge = -inwards * EDGE if math.isinf(end) else end + inwards * reach
            if (blurred := (x > edge) if side else (x < edge)).any():
                tail = np.exp(self.source._tails_anywhere(np.array([edge]))[side])
                levels = tail * (1 - rng.random(int(blurred.sum())))
                y[blurred] = self._quantile_anywhere(levels, side == self.change.is_rising)
        return np.clip(y, *self.support)
