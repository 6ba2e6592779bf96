"""Events bounded by one or two values: their probabilities, and the bounds that give a wanted probability."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Literal, get_args

import numpy as np
from scipy import special

from engine.continuous import Continuous
from engine.distribution import Distribution
from engine.numerics.arrays import Array, Mask
from engine.queries.precision import is_exact
from engine.queries.values import after, at_or_above, before, is_uneven

Kind = Literal["lower", "upper", "between", "outside"]
KINDS: tuple[Kind, ...] = get_args(Kind)
HALF = Fraction(1, 2)
MOST_KEPT = 100
"""Quantiles of one distribution."""


@dataclass(frozen=True)
class Chance:
    """A probability and its complement, as logarithms, so that each keeps its digits however near 0 or 1 it is."""

    log: float
    log_complement: float
    _: KW_ONLY
    source: Distribution | None = field(default=None, compare=False, repr=False)
    """The distribution that gave it, if that may know fewer than nine digits."""
    is_lost: bool = field(default=False, compare=False, repr=False)
    """Whether a logarithm is -inf only because the source does not reach so far."""

    @classmethod
    def of(cls, p: Fraction) -> "Chance":
        """For an exact probability that is at least 1e-300 from 0 and from 1."""
        if 2 * p > 1:
            return cls.of(1 - p).complement()
        return cls(math.log(p), math.log1p(-p))

    def complement(self) -> "Chance":
        return Chance(self.log_complement, self.log, source=self.source, is_lost=self.is_lost)

    def sigmas(self, two_sided: bool = False) -> float:
        """The z at which a standard normal variable has this probability above z, or outside -z and z."""
        if not two_sided:
            z = special.ndtri_exp(min(self.log, self.log_complement))
            return float(-z if self.log < self.log_complement else z) + 0.0
        if self.log > self.log_complement:
            return float(math.sqrt(2) * special.erfinv(math.exp(self.log_complement)))
        return float(-special.ndtri_exp(self.log - math.log(2)))


@lru_cache(maxsize=64)
def _found(d: Distribution) -> dict[tuple[int, int], float]:
    """By numerator and denominator, since a Fraction is slow to hash."""
    return {}


def quantiles(d: Distribution, levels: Sequence[Fraction]) -> list[float]:
    """Quantiles at exact levels. As a float, a level like 0.999999999999 has lost most digits of its upper tail.

    A search costs about the same for one level as for twenty. So the results are kept, and a caller that will need
    several asks for them all first.
    """
    found, ratios = _found(d), [p.as_integer_ratio() for p in levels]
    found = found if len(found) < MOST_KEPT else {}
    if missing := [ratio for ratio in dict.fromkeys(ratios) if ratio not in found]:
        upper = np.array([2 * part > whole for part, whole in missing])
        tails = np.array([min(part, whole - part) / whole for part, whole in missing])
        if isinstance(d, Continuous) and tails.min() > 0:
            with np.errstate(all="ignore"):
                values = d._quantile(tails, upper)
        else:
            values = np.empty(tails.size)
            values[~upper], values[upper] = d.ppf(tails[~upper]), d.isf(tails[upper])
        found.update(zip(missing, values.tolist(), strict=True))
    return [found[ratio] for ratio in ratios]


def quantile(d: Distribution, level: Fraction) -> float:
    return quantiles(d, [level])[0]


def median(d: Distribution) -> float:
    return quantile(d, HALF)


@lru_cache(maxsize=16)
def height(d: Distribution, x: float) -> float:
    """The density or mass at x. It is kept, since the mode and the median are often one point."""
    return float(d.pdf(x))


def bounding_levels(kind: Kind, p: Fraction) -> list[Fraction]:
    """Of the quantiles that bound a region with probability p."""
    if kind in ("lower", "upper"):
        return [p if kind == "lower" else 1 - p]
    tail = (p if kind == "outside" else 1 - p) / 2
    return [tail, 1 - tail]


def at_most(d: Distribution, x: float, strict: bool = False) -> Chance:
    """P(X <= x), or P(X < x) if strict."""
    cut = _cut(d, x, strict)
    lower, upper = d.log_tails(cut)
    if is_exact(d):
        return Chance(lower, upper)
    low, high = d.support
    return Chance(lower, upper, source=d, is_lost=min(lower, upper) == -math.inf and low < cut < high)


def exactly(d: Distribution, x: float) -> Chance:
    """P(X = x), for a discrete distribution."""
    log, others = d.logpdf(x), float(np.logaddexp(at_most(d, x, strict=True).log, d.logsf(x)))
    if is_exact(d):
        return Chance(log, others)
    return Chance(log, others, source=d, is_lost=log == -math.inf and _is_beyond_reach(d, _cut(d, x, True), x))


def _is_beyond_reach(d: Distribution, a: float, b: float) -> bool:
    """Whether a < X <= b may happen, but lies where a whole tail has been lost."""
    low, high = d.support
    if not (a < b and a < high and b >= low) or (d.discrete and at_or_above(d, np.nextafter([a], np.inf))[0] > b):
        return False
    return bool(d.logsf(a) == -math.inf or (d.logcdf(b) == -math.inf and (d.discrete or b > low)))


def _cut(d: Distribution, x: float, below: bool) -> float:
    """The c for which X <= c is the event X < x if `below`, and X <= x otherwise."""
    if not (below and d.discrete and math.isfinite(x)):
        return x
    return math.nextafter(x, -math.inf) if is_uneven(d) else math.ceil(x) - 1


def _moved(d: Distribution, x: float, steps: int) -> float:
    """By one value up or down, or not at all."""
    if steps and is_uneven(d):
        return after(d, x) if steps > 0 else before(d, x)
    return x + steps


@dataclass(frozen=True)
class Region:
    """X <= x, X >= x, x <= X <= x2, or X <= x or X >= x2. A strict bound leaves its own value out."""

    kind: Kind
    x: float
    x2: float = math.nan
    strict: bool = False
    strict2: bool = False

    @classmethod
    def holding(cls, d: Distribution, kind: Kind, p: Fraction, strict: bool = False, strict2: bool = False) -> "Region":
        """The region with probability p, and equal tails if it has two.

        Where a discrete distribution cannot hit p, `lower` and `between` get at least p, and the others at most p.
        """
        step, step2 = d.discrete and strict, d.discrete and strict2
        found = quantiles(d, bounding_levels(kind, p))
        low, high = found[0], found[-1]
        if kind == "lower":
            return cls(kind, _moved(d, low, step), strict=strict)
        if kind == "upper":
            return cls(kind, _moved(d, low, (d.discrete and p < 1) - step), strict=strict)
        if kind == "between":
            return cls(kind, _moved(d, low, -step), _moved(d, high, step2), strict, strict2)
        return cls(kind, _moved(d, low, step - d.discrete), _moved(d, high, d.discrete - step2), strict, strict2)

    @property
    def bounds(self) -> tuple[float, ...]:
        return (self.x,) if self.kind in ("lower", "upper") else (self.x, self.x2)

    def _middle(self, d: Distribution) -> tuple[float, float]:
        """The a and b for which the region is a < X <= b; for `outside`, for which its complement is."""
        if self.kind == "lower":
            return -math.inf, _cut(d, self.x, self.strict)
        if self.kind == "upper":
            return _cut(d, self.x, not self.strict), math.inf
        inner = self.kind == "between"
        a, b = _cut(d, self.x, self.strict != inner), _cut(d, self.x2, self.strict2 == inner)
        return a, max(a, b)

    def first_cut(self, d: Distribution) -> float:
        """The c for which the bound x divides X <= c from X > c."""
        return self._middle(d)[self.kind == "lower"]

    def cuts(self, d: Distribution) -> tuple[float, ...]:
        """The same for each bound."""
        return (self.first_cut(d),) if len(self.bounds) == 1 else self._middle(d)

    def chance(self, d: Distribution) -> Chance:
        a, b = self._middle(d)
        if self.kind in ("lower", "upper"):
            return at_most(d, b) if self.kind == "lower" else at_most(d, a).complement()
        log, others = d.log_between(a, b), min(0.0, float(np.logaddexp(d.logcdf(a), d.logsf(b))))
        inside = Chance(log, others)
        if not is_exact(d):
            are_others_lost = others == -math.inf and (at_most(d, a).is_lost or at_most(d, b).is_lost)
            is_lost = are_others_lost or (log == -math.inf and _is_beyond_reach(d, a, b))
            inside = Chance(log, others, source=d, is_lost=is_lost)
        return inside if self.kind == "between" else inside.complement()

    def contains(self, d: Distribution, values: Array) -> Mask:
        """For values that X can take. On a continuous distribution's curve the bounds belong to the region."""
        a, b = self._middle(d)
        if self.kind == "outside":
            return (values <= a) | ((values > b) if d.discrete else (values >= b))
        return ((values > a) if d.discrete else (values >= a)) & (values <= b)
