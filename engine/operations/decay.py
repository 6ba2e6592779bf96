"""How fast a distribution's tails fall, each side by itself. From this follows which moments of a formula exist.

A formula answers from its parts, by overriding `_tail_power` and `_tail_rate`. A family declares its power tails,
and its exponential ones are read from its logarithmic tails, so far out that only their leading term is left.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.distribution import Distribution
from engine.moments import HeavyTail
from engine.numerics.arrays import LARGEST

DIGITS = 11
"""An exponent that is read from a tail is rounded to this many, so that a whole one comes out whole."""

FAR_STEPS = np.array([1e40, 1e60])
"""In units of the distribution's width. There a factor x^b moves the log-tail by less than its rounding error."""


@dataclass(frozen=True)
class SidedTail(HeavyTail):
    """A heavy tail that knows the power of either side."""

    lower: float = math.inf
    upper: float = math.inf

    @classmethod
    def of(cls, lower: float, upper: float) -> "SidedTail | None":
        index = min(lower, upper)
        return cls(index, "", max(lower, upper) < math.inf, lower, upper) if index < math.inf else None

    def missing(self, order: int) -> float:
        if order % 2 == 0 or order < self.lower:
            return math.inf
        return -math.inf if order < self.upper else math.nan

    def missing_central(self, order: int) -> float:
        if self.index <= 1:
            return math.nan if max(self.lower, self.upper) <= 1 or order % 2 else math.inf
        return self.missing(order)


def tail_power(d: Distribution, upper: bool) -> float:
    """The order from which the moments of this side diverge. It is inf for a light tail, and 0 for one like 1/ln x."""
    if math.isfinite(d.support[upper]):
        return math.inf
    if own := getattr(d, "_tail_power", None):
        return float(own(upper))
    heavy = d._heavy_tail
    if heavy is None:
        return math.inf
    if heavy.two_sided or math.isfinite(d.support[not upper]):
        return heavy.index
    is_heavier_above = d.logsf(LARGEST) > d.logcdf(-LARGEST)
    return heavy.index if is_heavier_above == upper else math.inf


def tail_rate(d: Distribution, upper: bool) -> float:
    """The t from which E[exp(t |X|)] diverges on this side: inf for a normal tail, and 0 for a log-normal one."""
    if math.isfinite(d.support[upper]):
        return math.inf
    if tail_power(d, upper) < math.inf:
        return 0.0
    own = getattr(d, "_tail_rate", None)
    return float(own(upper)) if own else measured_rate(d, upper)


def measured_rate(d: Distribution, upper: bool) -> float:
    """The limit of -log(tail) / |x|, from whether that still rises or falls between two very distant points."""
    width = float(np.abs(d.ppf([0.01, 0.99])).max()) or 1.0
    distances = min(width, 1e240) * FAR_STEPS
    log_tails = d.logsf(distances) if upper else d.logcdf(-distances)
    near, far = (-log_tail / x for log_tail, x in zip(log_tails.tolist(), distances.tolist(), strict=True))
    if math.isclose(near, far, rel_tol=10.0**-DIGITS):
        return rounded(far)
    return math.inf if far > near else 0.0


def converges_at_rate(d: Distribution, rate: float) -> bool:
    """Whether the upper tail is exp(-rate x) times a power below -1, as the inverse Gaussian's is."""
    x = max(1.0, abs(d.median())) * np.array([1e6, 1e7])
    near, far = (d.logsf(x) + rate * x).tolist()
    return bool(-100 < (far - near) / math.log(10) < -1.01)


def scaled_power(power: float, factor: float, digits: int = 14) -> float:
    """The float just above an order says that the moment of that order still exists, and it goes on saying so."""
    product = float(f"{power * factor:.{digits}g}")
    is_included = power < math.inf and power == math.nextafter(rounded(power), math.inf)
    return math.nextafter(product, math.inf) if is_included else product


def rounded(exponent: float) -> float:
    return float(f"{exponent:.{DIGITS}g}")
