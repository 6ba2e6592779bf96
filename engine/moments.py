"""Raw and central moments and cumulants from whichever kind a family has in closed form.

The conversions cancel badly (the kurtosis of chi with 1e8 degrees of freedom loses 32 digits), so they run in
mpmath, at a precision that is raised until the cancellation is covered.
"""

import math
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeAlias

import mpmath

Big: TypeAlias = Any
"""An mpmath number."""
Context: TypeAlias = Any
"""An mpmath context: `mp.mpf`, `mp.gamma` and so on, at the current working precision."""

HIGHEST_ORDER = 8
START_BITS = 256
SPARE_BITS = 160
"""Bits kept beyond those that the ratio of mean to spread cancels."""
NOISE_BITS = 40
"""A difference with fewer bits than this left is an exact zero, such as a symmetric distribution's skewness."""

_thread = threading.local()


def context() -> Context:
    """This thread's own mpmath context, at the starting precision. The global one belongs to the user."""
    if not hasattr(_thread, "mp"):
        _thread.mp = mpmath.MPContext()
    _thread.mp.prec = START_BITS
    return _thread.mp


@dataclass(frozen=True)
class HeavyTail:
    """Moments exist only for orders below `index`."""

    index: float
    condition: str
    """The condition for order k in the family's symbols, with {k} or {twice_k} to be filled in."""
    two_sided: bool = False

    def missing(self, order: int) -> float:
        """The value of a raw moment that does not exist: inf, or nan where it is inf - inf."""
        return math.nan if self.two_sided and order % 2 else math.inf

    def missing_central(self, order: int) -> float:
        if self.index <= 1:
            return math.nan if self.two_sided or order % 2 else math.inf
        return self.missing(order)


@dataclass(frozen=True)
class MomentTable:
    """Entry k of each list is the quantity of order k."""

    raw: list[Big]
    bits: int
    """The precision that further conversions need. The context must be at it when one is first asked for."""
    degenerate: bool

    @cached_property
    def central(self) -> list[Big]:
        if self.degenerate or len(self.raw) <= 2:
            return [self.raw[0]] + [self.raw[0].context.zero] * (len(self.raw) - 1)
        return shifted(self.raw, -self.raw[1])

    @cached_property
    def deviation(self) -> Big:
        mp = self.raw[0].context
        return mp.zero if self.degenerate else mp.sqrt(self.raw[2] - self.raw[1] * self.raw[1])

    @cached_property
    def standardized(self) -> list[float]:
        units = running_products(lambda _: self.deviation, len(self.raw) - 1)
        return [1.0, *(float(moment / unit) for moment, unit in zip(self.central[1:], units, strict=True))]

    @cached_property
    def kurtosis(self) -> float:
        kappa = cumulants_from_central(self.central)
        return float(kappa[4] / kappa[2] ** 2)


def span_in_bits(values: Iterable[float]) -> int:
    """How far these numbers and 1 differ in size: the bits that a sum needs before the smallest shows in it."""
    exponents = [math.frexp(value)[1] for value in (1, *values) if value]
    return max(exponents) - min(exponents)


def moment_table(
    raw_moments: Callable[[Context, int], list[Big]], order: int, degenerate: bool, span: int
) -> MomentTable:
    """`span` is that of the parameters. A slight asymmetry leaves odd moments that many bits below their terms."""
    mp = context()
    # In steps, because mpmath keeps tables of coefficients for each precision.
    extra = 64 * (span // 64)
    mp.prec += extra
    while True:
        raw = [mp.one, *raw_moments(mp, order)]
        if degenerate or order == 1:
            return MomentTable(raw, mp.prec, degenerate)
        variance = raw[2] - raw[1] ** 2
        lost = mp.mag(raw[2]) - mp.mag(variance) if variance > 0 else mp.prec
        if order * lost + SPARE_BITS + extra <= mp.prec:
            return MomentTable(raw, mp.prec, degenerate)
        mp.prec = order * lost + SPARE_BITS + extra + 16


def cancelling_sum(terms: Sequence[Big]) -> Big:
    mp = terms[0].context
    total = mp.fsum(terms)
    return mp.zero if total and mp.mag(total) < max(map(mp.mag, terms)) - mp.prec + NOISE_BITS else total


def shifted(raw: list[Big], shift: Big) -> list[Big]:
    """The moments of X + shift from those of X, both lists starting at order 0.

    E[X^i (X + c)^k] = E[X^(i + 1) (X + c)^(k - 1)] + c E[X^i (X + c)^(k - 1)], as in Pascal's triangle. `sizes` follows
    the binary exponent of each sum's largest term.
    """
    if not shift:
        return raw
    mp = raw[0].context
    row, sizes, size_of_shift, result = raw, [mp.mag(each) for each in raw], mp.mag(shift), raw[:1]
    for _ in raw[1:]:
        row = [higher + shift * lower for lower, higher in pairwise(row)]
        sizes = [max(higher, size_of_shift + lower) for lower, higher in pairwise(sizes)]
        result.append(mp.zero if mp.mag(row[0]) < sizes[0] - mp.prec + NOISE_BITS else row[0])
    return result


def cumulants_from_central(central: list[Big]) -> list[Big]:
    """Entry k is the cumulant of order k, for k from 2."""
    kappa = central[:4]
    for k in range(4, len(central)):
        lower = (-math.comb(k - 1, i - 1) * kappa[i] * central[k - i] for i in range(2, k - 1))
        kappa.append(cancelling_sum([central[k], *lower]))
    return kappa


def raw_from_cumulants(mp: Context, kappa: Sequence[Big]) -> list[Big]:
    """Both lists start at order 1."""
    raw = [mp.one]
    for k in range(1, len(kappa) + 1):
        raw.append(mp.fsum(math.comb(k - 1, i) * kappa[i] * raw[k - 1 - i] for i in range(k)))
    return raw[1:]


def raw_from_factorial(factorial: Sequence[Big]) -> list[Big]:
    """Both lists start at order 1. The coefficients are Stirling numbers of the second kind."""
    raw, row = [], [1]
    for _ in factorial:
        raw.append(sum(count * moment for count, moment in zip(row, factorial, strict=False)))
        row = [i * same + before for i, (same, before) in enumerate(zip([*row, 0], [0, *row], strict=True), 1)]
    return raw


def factorial_from_raw(raw: Sequence[Big]) -> Big:
    """E[X (X - 1) ... (X - k + 1)] from the raw moments of orders 0 to k."""
    row = [1]
    for i in range(len(raw) - 1):
        row = [before - i * same for same, before in zip([*row, 0], [0, *row], strict=True)]
    return cancelling_sum([count * moment for count, moment in zip(row, raw, strict=True)])


def running_products(factor: Callable[[int], Big], order: int) -> list[Big]:
    """factor(0), factor(0) factor(1), ...: the shape of most moment formulas."""
    products = [factor(0)]
    for i in range(1, order):
        products.append(products[-1] * factor(i))
    return products
