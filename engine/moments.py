"""Raw and central moments and cumulants from whichever kind a family has in closed form.

The conversions cancel badly (the kurtosis of chi with 1e8 degrees of freedom loses 32 digits), so they run in
mpmath, at a precision that is raised until the cancellation is covered.
"""

import math
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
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
    central: list[Big]
    bits: int
    """The precision that further conversions need."""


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
            return MomentTable(raw, [mp.one] + [mp.zero] * order, mp.prec)
        variance = raw[2] - raw[1] ** 2
        lost = mp.mag(raw[2]) - mp.mag(variance) if variance > 0 else mp.prec
        if order * lost + SPARE_BITS + extra <= mp.prec:
            return MomentTable(raw, shifted(raw, -raw[1]), mp.prec)
        mp.prec = order * lost + SPARE_BITS + extra + 16


def cancelling_sum(terms: Sequence[Big]) -> Big:
    mp = terms[0].context
    total = mp.fsum(terms)
    return mp.zero if total and mp.mag(total) < max(map(mp.mag, terms)) - mp.prec + NOISE_BITS else total


def shifted(raw: list[Big], shift: Big) -> list[Big]:
    """The moments of X + shift from those of X, both lists starting at order 0."""
    if not shift:
        return raw
    powers = [raw[0]]
    for _ in raw[1:]:
        powers.append(powers[-1] * shift)
    return [cancelling_sum([math.comb(k, i) * raw[i] * powers[k - i] for i in range(k + 1)]) for k in range(len(raw))]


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
