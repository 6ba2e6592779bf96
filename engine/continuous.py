"""What all continuous families share: the ends of the support, and generic quantiles, mode and transform."""

import math
from functools import cached_property

import numpy as np

from engine import entropy
from engine.distribution import Distribution
from engine.numerics.arrays import LARGEST, Array, Complex, Mask
from engine.numerics.fourier import FARTHEST, LOG_REACH, TAIL_LEVELS, Panels, cut_into_panels, outlying_transform
from engine.numerics.logspace import Outlying, Tails, log1mexp
from engine.numerics.peak import highest_point
from engine.numerics.quantiles import Coordinate, solve_continuous

MODE_LEVELS = np.array([1e-12, 1e-6, 1e-3, 0.02, 0.08, 0.2, 0.32, 0.44])
"""The search for a mode starts from the guesses at these quantiles of either tail."""


class Continuous(Distribution):
    """A distribution with a density: the base of the continuous families."""

    discrete = False

    @property
    def support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def _logpdf_at_end(self, upper: bool) -> float:
        """The limit of the log-density at a finite end of the support."""
        return float(self._logpdf(np.array([self.support[upper]]))[0])

    def _logpdf_anywhere(self, x: Array) -> Array:
        low, high = self.support
        result = self._logpdf_where(x, (x > low) & (x < high))
        for upper, end in ((False, low), (True, high)):
            if math.isfinite(end) and (at_end := x == end).any():
                result[at_end] = self._logpdf_at_end(upper)
        return result

    def _tails_anywhere(self, x: Array) -> Tails:
        low, high = self.support
        return self._tails_where(x, (x > low) & (x < high))

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        """Carry on a power law from the edge of the floats. Tails of any other kind need their own formula."""
        huge = bool(log_size[0] > 0)
        edge, upper = np.array([sign * LARGEST if huge else 1 / FARTHEST]), huge and sign > 0
        log_edge, log_tail = np.log(np.abs(edge)), self._tails(edge)[upper]
        index = self.tail_index if huge else np.exp(self._logpdf(edge) + log_edge - log_tail)
        outer = log_tail + index * (log_edge - log_size if huge else log_size - log_edge)
        tails = Tails(outer, log1mexp(outer))
        return Outlying(tails.swapped() if upper else tails, outer + np.log(index))

    @property
    def _knows_outlying(self) -> bool:
        """Whether it has a formula of its own there."""
        return getattr(self._outlying, "__func__", None) is not Continuous._outlying

    def _quantile_inside(self, p: Array, upper: bool) -> Array:
        flipped = p > 0.5
        result = self._quantile(np.where(flipped, 1 - p, p), flipped ^ upper)
        if 0.5 in p and (median := self._exact_median()) is not None:
            result[p == 0.5] = median
        return result

    def _exact_median(self) -> float | None:
        """A formula, for families whose median can lie so near zero, or in so flat a place, that a tail cannot tell."""
        return None

    def _quantile(self, p: Array, upper: Mask) -> Array:
        """The x with a tail of p <= 1/2 on the given side. A family overrides either this or `_guess`."""
        coordinate = Coordinate(*self.support)
        return solve_continuous(self._tails, self._logpdf, coordinate, np.log(p), upper, self._guess(p, upper))

    def _guess(self, p: Array, upper: Mask) -> Array:
        """Where the search for `_quantile` starts. A poor guess costs time, not accuracy."""
        return np.full(p.size, self.mean())

    def _mode(self) -> float:
        ends = [end for end in self.support if math.isfinite(end)]
        for end in ends:
            if self.logpdf(end) == math.inf:
                return end
        grid = np.unique([*ends, *self._guess(*_on_both_sides(MODE_LEVELS)), *self._mode_hints()])
        return highest_point(self._logpdf_anywhere, grid[np.isfinite(grid)])

    def _mode_hints(self) -> list[float]:
        """Points near the mode, for families whose quantiles can lie far from it."""
        return []

    def _entropy(self) -> float:
        """Without location and scale, so that the floats are as fine as they can be."""
        if self._location and self.values[self._location]:
            return self.replace(**{self._location: 0}).entropy()
        d, scale = self._unscaled
        return entropy.of_continuous(self) if scale == 1 else d.entropy() + math.log(scale)

    @cached_property
    def _panels(self) -> Panels:
        edges = self._quantile(*_on_both_sides(TAIL_LEVELS))
        return cut_into_panels(self.pdf, self._tails_anywhere, Coordinate(*self.support), edges)

    @cached_property
    def _unscaled(self) -> tuple["Continuous", float]:
        """X / scale and the scale, so that the panels of the transform lie among ordinary floats."""
        scale = self.values.get("scale", 1.0)
        return (self, 1.0) if scale == 1 or self.support[1] < math.inf else (self.replace(scale=1), scale)

    def _cf(self, t: Array) -> Complex:
        d, scale = self._unscaled
        log_t = np.log(np.abs(t)) + math.log(scale)
        result = d._panels.transform(t * scale)
        for extreme, side in ((log_t > LOG_REACH, -1), (log_t < -LOG_REACH, 1)):
            if extreme.any() and d._has_outlying_mass(side):
                values = outlying_transform(d._outlying, d.support[0] < 0, log_t[extreme])
                result[extreme] = np.where(t[extreme] < 0, values.conj(), values)
        return result

    def _has_outlying_mass(self, side: int) -> bool:
        """Whether the panels leave out mass that is huge in size (1) or next to a pole at zero (-1)."""
        edge = math.exp(side * (LOG_REACH + 40))
        if side > 0:
            return bool(self.cdf(-edge) + self.sf(edge) > TAIL_LEVELS[0])
        return self.support[0] == 0 and self.support[1] >= 1 and bool(self.cdf(edge) > TAIL_LEVELS[0])


def _on_both_sides(levels: Array) -> tuple[Array, Mask]:
    return np.tile(levels, 2), np.arange(2 * levels.size) >= levels.size


def logpdf_at_power_law(exponent: float, log_coefficient: float) -> float:
    """The limit at zero of log(coefficient * x^(exponent - 1))."""
    return log_coefficient if exponent == 1 else math.copysign(math.inf, 1 - exponent)
