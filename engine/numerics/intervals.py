"""The probability of an interval, with relative accuracy, between ends that are taken exactly as they are given."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from engine.numerics.arrays import LARGEST, Array
from engine.numerics.logspace import LOG_2, Outlying, Tails, log1mexp, log_difference, log_row_sums

End: TypeAlias = Fraction | float
"""A finite end is a Fraction. Only infinities and NaN are floats."""

LOG_CANCELLATION = math.log(0.05)
"""An interval that holds less than this share of the tail that contains it is integrated instead of subtracted.
Tails at the largest shapes are good to 2e-11, so their difference keeps nine digits."""

MOST_TERMS = 100_000
"""What is left of a longer run of masses that is so small a share of its tail is smooth enough to be integrated."""

WIDE = 1024
"""An end that is no float is rounded to one unless it lies this many widths of the interval from zero."""

FLAT_CENTRE = -56
"""Within two to this power of zero, a density that has no pole there needs no more panels."""

COARSE = 1e-13
"""Where floats lie further apart than this share of a panel, the density is interpolated between them."""

EVEN_CUTS = np.linspace(0, 1, 5)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
NODES, LOG_WEIGHTS = (1 + _NODES) / 2, np.log(_WEIGHTS / 2)


def exact_end(value: Any) -> End:
    """A real number of any type, without rounding."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, numbers.Integral | np.bool_):
        return Fraction(int(value))
    if not isinstance(value, float | Fraction | Decimal | np.floating):
        raise TypeError(f"an end of the interval must be a single real number, not {type(value).__name__}")
    try:
        return Fraction(*value.as_integer_ratio())
    except (OverflowError, ValueError):
        return float(value)


@dataclass(frozen=True)
class Intervals:
    """What the probability of an interval needs to know of a distribution."""

    log_density: Callable[[Array], Array]
    tails: Callable[[Array], Tails]
    outlying: Callable[[Array, int], Outlying]
    support: tuple[float, float]
    discrete: bool
    corners: tuple[float, ...]

    def log_between(self, a: End, b: End) -> float:
        """log P(a < X <= b)."""
        if any(isinstance(end, float) and math.isnan(end) for end in (a, b)):
            return math.nan
        if self.discrete:
            a, b = (end if isinstance(end, float) else Fraction(math.floor(end)) for end in (a, b))
        a, b = max(a, exact_end(self.support[0] - self.discrete)), min(b, exact_end(self.support[1]))
        if a >= b:
            return -math.inf
        if not (_is_outlying(a) or _is_outlying(b)):
            return self._log_within_floats(a, b)
        outside = np.logaddexp(self._tails_at(a).lower, self._tails_at(b).upper)
        if outside[0] < -LOG_2:
            return float(log1mexp(outside)[0])
        edge = Fraction(LARGEST)
        parts = [
            self._log_beyond_floats(max(-b, edge), -a, -1),
            self._log_within_floats(max(a, -edge), min(b, edge)),
            self._log_beyond_floats(max(a, edge), b, 1),
        ]
        return float(np.logaddexp.reduce(parts))

    def _tails_at(self, x: End) -> Tails:
        if _is_outlying(x):
            return self.outlying(np.array([_log(max(x, -x))]), 1 if x > 0 else -1).tails
        return self.tails(np.array([float(x)]))

    def _log_beyond_floats(self, near: End, far: End, sign: int) -> float:
        """Between two distances from zero. The integral is over the logarithm of the distance."""
        if near >= far:
            return -math.inf
        ends = [self._tails_at(end) for end in sorted([sign * near, sign * far])]
        difference = _log_by_subtraction(Tails(*np.concatenate(ends, axis=1)))
        if difference is not None:
            return difference
        growth = (far - near) / near
        log_width = _log(growth) if growth < 1e-17 else math.log(math.log1p(growth) if growth < 1 else _log(1 + growth))
        log_terms = self.outlying(_log(near) + math.exp(log_width) * NODES, sign).log_density + LOG_WEIGHTS
        return _log_sum(log_terms) + log_width

    def _log_within_floats(self, a: End, b: End) -> float:
        """An end that falls between two floats takes its share of the probability between them."""
        if a >= b:
            return -math.inf
        first, last = float(a), float(b)
        if (first == a and last == b) or math.isinf(last - first) or b - a > max(-a, b) / WIDE > 1e-300:
            return self._log_between_floats(first, last)
        first = first if first >= a else math.nextafter(first, math.inf)
        last = last if last <= b else math.nextafter(last, -math.inf)
        parts = [self._log_between_floats(first, last) if first < last else -math.inf]
        for left, right in {(math.nextafter(first, -math.inf), first), (last, math.nextafter(last, math.inf))}:
            if (covered := min(b, exact_end(right)) - max(a, exact_end(left))) > 0:
                parts.append(self._log_between_floats(left, right) + _log(covered / Fraction(right - left)))
        return min(0.0, float(np.logaddexp.reduce(parts)))

    def _log_between_floats(self, a: float, b: float) -> float:
        difference = _log_by_subtraction(self.tails(np.array([a, b])))
        if difference is not None:
            return difference
        if not self.discrete:
            return self._log_integral(self.log_density, a, b)
        count = min(b - a, MOST_TERMS) if a < 2**52 else 0
        summed = _log_sum(self.log_density(a + 1 + np.arange(count))) if count else -math.inf
        if a + count == b:
            return summed
        return float(np.logaddexp(summed, self._log_integral(lambda x: self.log_density(x + 0.5), a + count, b)))

    def _log_integral(self, log_density: Callable[[Array], Array], a: float, b: float) -> float:
        """Gauss-Legendre panels, with cuts at equal ratios from zero and from the support's ends, where poles lie."""
        edges = [a * (1 - EVEN_CUTS) + b * EVEN_CUTS, np.array([0.0, *self.corners])]
        for pole in {0.0, *self.support} - {-math.inf, math.inf}:
            distances = np.ldexp(1.0, np.arange(-1074 if pole in self.support else FLAT_CENTRE, 1024))
            edges += [pole - distances, pole + distances]
        cuts = np.unique(np.clip(np.concatenate(edges), a, b))
        starts, widths = cuts[:-1].repeat(NODES.size), np.diff(cuts).repeat(NODES.size)
        shares = np.tile(NODES, cuts.size - 1)
        x = starts + widths * shares
        logs = log_density(x)
        coarse = np.abs(np.spacing(x)) / widths > COARSE
        if coarse.any():
            missed = shares - (x - starts) / widths
            logs[coarse] += self._log_rise(log_density, x[coarse], logs[coarse], missed[coarse], widths[coarse])
        return _log_sum((logs + np.log(widths)).reshape(-1, NODES.size) + LOG_WEIGHTS)

    def _log_rise(
        self, log_density: Callable[[Array], Array], x: Array, logs: Array, missed: Array, widths: Array
    ) -> Array:
        """The change of the log-density from x to x + missed * widths, which lies short of the next float.

        The density is taken as a power of the distance from the nearer end of the support, which is exact at a pole.
        """
        neighbour = np.nextafter(x, np.copysign(np.inf, missed))
        low, high = self.support
        step = (neighbour - x) / np.where(x - low < high - x, x - low, x - high)
        share = missed * (widths / (neighbour - x))
        share = np.where(np.abs(step) > 1e-17, np.log1p(share * step) / np.log1p(step), share)
        rise = share * (log_density(neighbour) - logs)
        return np.where(np.isfinite(rise), rise, 0)


def _log_by_subtraction(ends: Tails) -> float | None:
    """From the tails at the two ends, or None where their difference would cancel."""
    lower, upper = ends
    outside = np.logaddexp(lower[:1], upper[1:])
    if outside[0] < -LOG_2:
        return float(log1mexp(outside)[0])
    whole, part = (lower[1:], lower[:1]) if lower[1] < upper[0] else (upper[:1], upper[1:])
    difference = float(log_difference(whole, part)[0])
    return difference if part[0] == -math.inf or difference - whole[0] > LOG_CANCELLATION else None


def _is_outlying(x: End) -> bool:
    return LARGEST < max(x, -x) < math.inf


def _log(x: End) -> float:
    """Of a positive number of any size."""
    if isinstance(x, float) or 1e-300 < x < 1e300:
        return math.log(x)
    return math.log(x.numerator) - math.log(x.denominator)


def _log_sum(log_terms: Array) -> float:
    return float(log_row_sums(log_terms.reshape(1, -1))[0])
