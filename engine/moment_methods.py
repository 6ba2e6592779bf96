"""The moments that every distribution offers, from the raw ones that its family gives. moments.py has the algebra."""

import math
from abc import abstractmethod
from functools import cached_property

from engine import moments
from engine.moments import HIGHEST_ORDER, Big, Context, HeavyTail, MomentTable
from engine.parameters import Domain
from engine.values import Value

ORDER = Domain(1, HIGHEST_ORDER, integer=True)


class MomentMethods(Value):
    @property
    @abstractmethod
    def support(self) -> tuple[float, float]:
        """The least and greatest possible values."""

    @abstractmethod
    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        """E[Z^k] for k = 1 to `order`, all of which exist, where X = offset + factor * Z as in `_affine`."""

    @property
    def _affine(self) -> tuple[float, float]:
        return 0.0, 1.0

    @property
    def _heavy_tail(self) -> HeavyTail | None:
        return None

    def _lacks(self, order: int) -> HeavyTail | None:
        """The tail that keeps this order's moment from existing, if there is one."""
        tail = self._heavy_tail
        return tail if tail and order >= tail.index else None

    def _table_to(self, order: int) -> MomentTable:
        while self._lacks(order):
            order -= 1
        span = moments.span_in_bits(value for value in self.values.values() if value not in self._affine)
        return moments.moment_table(self._raw_moments, order, self.support[0] == self.support[1], span)

    @cached_property
    def _first_moments(self) -> MomentTable:
        return self._table_to(4)

    @cached_property
    def _all_moments(self) -> MomentTable:
        return self._table_to(HIGHEST_ORDER)

    def _table(self, order: int) -> MomentTable:
        table = self._first_moments if order <= 4 else self._all_moments
        table.raw[0].context.prec = table.bits
        return table

    def _scaled(self, moment: Big, order: int) -> Big:
        factor = self._affine[1]
        return moment * moment.context.mpf(factor) ** order if moment and order and factor != 1 else moment

    def _raw_through(self, order: int) -> list[Big]:
        standard = self._table(order).raw[: order + 1]
        # Beside the offset's powers, the factor's square must still show: it is all that some factorial moments hold.
        standard[0].context.prec += 2 * moments.span_in_bits(self._affine)
        raw = [self._scaled(moment, k) for k, moment in enumerate(standard)]
        return moments.shifted(raw, raw[0] * self._affine[0])

    def moment(self, k: int) -> float:
        """E[X^k], for k from 1 to 8. A moment that diverges is inf, and one that is undefined is nan."""
        k = int(ORDER.check("k", k))
        tail = self._lacks(k)
        return tail.missing(k) if tail else float(self._raw_through(k)[k])

    def central_moment(self, k: int) -> float:
        """E[(X - mean)^k]."""
        k = int(ORDER.check("k", k))
        tail = self._lacks(k)
        return tail.missing_central(k) if tail else float(self._scaled(self._table(k).central[k], k))

    def cumulant(self, k: int) -> float:
        """The cumulant of order k, from 1 to 8. The first two are the mean and the variance."""
        k = int(ORDER.check("k", k))
        if k == 1:
            return self.mean()
        if self._lacks(k):
            # From order 4 on, the central moment of order k - 2 is subtracted.
            return math.nan if k >= 4 and self._lacks(k - 2) else self.central_moment(k)
        return float(self._scaled(moments.cumulants_from_central(self._table(k).central)[k], k))

    def factorial_moment(self, k: int) -> float:
        """E[X (X - 1) ... (X - k + 1)]."""
        k = int(ORDER.check("k", k))
        tail = self._lacks(k)
        return tail.missing(k) if tail else float(self._factorial_moment(k))

    def _factorial_moment(self, k: int) -> Big:
        return moments.factorial_from_raw(self._raw_through(k))

    def standardized_moment(self, k: int) -> float:
        """E[((X - mean) / std)^k]."""
        k = int(ORDER.check("k", k))
        if self._lacks(2) or self.support[0] == self.support[1]:
            return math.nan
        if self._lacks(k):
            return self.central_moment(k)
        return self._table(k).standardized[k]

    @property
    def tail_index(self) -> float:
        """The power with which a heavy tail falls, and below which moments exist. It is inf for a lighter tail."""
        return self._heavy_tail.index if self._heavy_tail else math.inf

    def has_moment(self, k: int) -> bool:
        """Whether the moments of order k exist. One that exists can still be too large for a float."""
        return self._lacks(k) is None

    def moment_condition(self, k: int) -> str:
        """The condition under which moments of order k exist, such as "ν > 4". Empty if they always or never do."""
        tail = self._heavy_tail
        return tail.condition.format(k=k, twice_k=2 * k) if tail else ""

    @cached_property
    def _mean(self) -> float:
        return self.moment(1)

    @cached_property
    def _std(self) -> float:
        return self.var() if self._lacks(2) else float(self._scaled(self._table(2).deviation, 1))

    def mean(self) -> float:
        """E[X]. It is inf if it diverges, and nan if it is undefined."""
        return self._mean

    def var(self) -> float:
        """The variance, E[(X - mean)^2]. It is inf if it diverges, and nan if it is undefined."""
        return self.central_moment(2)

    def std(self) -> float:
        """The standard deviation, also where its square lies beyond the floats."""
        return self._std

    def skewness(self) -> float:
        """E[((X - mean) / std)^3]. It is nan where the variance is zero or infinite."""
        return self.standardized_moment(3)

    def kurtosis(self) -> float:
        """The excess kurtosis: 0 for a normal distribution."""
        if self._lacks(4) or self.support[0] == self.support[1]:
            return self.standardized_moment(4)
        return self._table(4).kurtosis
