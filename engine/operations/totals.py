"""What all sums share. However it was written, a sum is an offset plus multiples of independent draws."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine import moments
from engine.distribution import Distribution
from engine.facts import Fitting
from engine.moments import Big, Context
from engine.numerics.arrays import Array, Complex, clipped
from engine.operations.decay import tail_power, tail_rate
from engine.operations.maps import nearest_float
from engine.operations.tables import big
from engine.operations.text import PRODUCT, as_written, text_of
from engine.operations.wording import Worded, Wording
from engine.parameters import number_text

DRAWS_AT_A_TIME = 2**20


class Term(NamedTuple):
    """`factor` times the sum of `draws` independent draws from `law`."""

    law: Distribution
    factor: Fraction = Fraction(1)
    draws: int = 1


@dataclass(frozen=True)
class Terms:
    each: tuple[Term, ...]
    offset: Fraction = Fraction(0)

    def __add__(self, other: "Terms") -> "Terms":
        return Terms(self.each + other.each, self.offset + other.offset)

    def changed(self, factor: Fraction, offset: Fraction = Fraction(0)) -> "Terms":
        scaled = tuple(term._replace(factor=factor * term.factor) for term in self.each)
        return Terms(scaled, offset + factor * self.offset)

    def repeated(self, n: int) -> "Terms":
        return Terms(tuple(term._replace(draws=n * term.draws) for term in self.each), n * self.offset)

    @property
    def draws(self) -> int:
        return sum(term.draws for term in self.each)

    def end(self, upper: bool) -> Fraction | None:
        """Of the support, if there is one."""
        ends = [term.law.support[upper == (term.factor > 0)] for term in self.each]
        if not all(map(math.isfinite, ends)):
            return None
        shares = (term.draws * term.factor * as_written(end) for term, end in zip(self.each, ends, strict=True))
        return sum(shares, self.offset)

    @property
    def text(self) -> str:
        sums = (f"{number_text(float(factor))}*sum({text_of(law, PRODUCT)}, {n})" for law, factor, n in self.each)
        return " + ".join([number_text(float(self.offset)), *sums])


class Total(Worded):
    terms: Terms
    _fitting = Fitting(slow=True)

    def __init__(self, terms: Terms, wording: Wording) -> None:
        super().__init__(wording, terms=terms)

    @cached_property
    def support(self) -> tuple[float, float]:
        low, high = self.terms.end(False), self.terms.end(True)
        return -math.inf if low is None else nearest_float(low), math.inf if high is None else nearest_float(high)

    def digits(self, tail: float = 0.5) -> int:
        """The significant digits that are right, at a point whose smaller tail has this size. At most nine."""
        known = [(term.law.digits(tail), term.draws) for term in self.terms.each]
        return digits_of(sum(draws * 10.0**-digits for digits, draws in known if digits < 9))

    def _tail_power(self, upper: bool) -> float:
        return min(tail_power(law, upper == (factor > 0)) for law, factor, _ in self.terms.each)

    def _tail_rate(self, upper: bool) -> float:
        return min(tail_rate(law, upper == (factor > 0)) / abs(factor) for law, factor, _ in self.terms.each)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        """Cumulants add."""
        bits = mp.prec
        cumulants = [_cumulants(term.law, order) for term in self.terms.each]
        mp.prec = bits
        shares = [[big(mp, self.terms.offset)], *([] for _ in range(1, order))]
        for term, own in zip(self.terms.each, cumulants, strict=True):
            for k, cumulant in enumerate(own, 1):
                shares[k - 1].append(big(mp, term.draws * term.factor**k) * mp.mpf(cumulant))
        return moments.raw_from_cumulants(mp, [moments.cancelling_sum(each) for each in shares])

    def _cf(self, t: Array) -> Complex:
        result: Complex = np.exp(1j * float(self.terms.offset) * t)
        for law, factor, draws in self.terms.each:
            result *= law.cf(float(factor) * t) ** draws
        return result

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        result, rows = np.full(size, float(self.terms.offset)), max(1, DRAWS_AT_A_TIME // max(size, 1))
        for law, factor, draws in self.terms.each:
            for start in range(0, draws, rows):
                result += float(factor) * law.sample((min(rows, draws - start), size), rng).sum(axis=0, dtype=float)
        return clipped(result, *self.support)


def _cumulants(d: Distribution, order: int) -> list[Big]:
    """Of orders 1 to `order`, each at the precision that this distribution's own cancellation needs."""
    mean = d._raw_through(1)[1]
    higher = moments.cumulants_from_central(d._table(order).central[: order + 1])
    return [mean, *(d._scaled(higher[k], k) for k in range(2, order + 1))]


def digits_of(error: float) -> int:
    """The significant digits that a relative error of this size leaves."""
    return 9 if error <= 1e-9 else math.floor(1e-9 - math.log10(error)) if error < 1 else 0
