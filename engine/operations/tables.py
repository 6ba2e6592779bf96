"""A distribution that is given by its values and their weights."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property

import numpy as np

from engine import moments
from engine.discrete import Argument
from engine.distribution import Distribution
from engine.moments import Big, Context
from engine.numerics.arrays import LARGEST, Array, Complex, row_blocks
from engine.numerics.logspace import Tails, log_ratio
from engine.numerics.masses import EXACT, Masses
from engine.operations.base import DiscreteFormula
from engine.operations.text import as_written, call
from engine.parameters import Domain, ParameterError, number_text

MOST_ROWS = 10_000
VALUE, WEIGHT = Domain(-1e300, 1e300), Domain(0, LARGEST)


def table(values: Iterable[float], weights: Iterable[float]) -> Distribution:
    """The distribution that takes these values, with chances in proportion to these weights.

    The values may come in any order. The weights of one that is repeated add up, and one of weight zero is left out.
    """
    listed, weighed = _numbers("values", values, VALUE), _numbers("weights", weights, WEIGHT)
    if len(listed) != len(weighed):
        raise ParameterError("weights", list(weighed), f"as many as the values, which are {len(listed)}")
    if not any(weighed):
        raise ParameterError("weights", list(weighed), "a list with at least one weight above 0")
    return Table(listed, weighed)


def _numbers(name: str, given: Iterable[float], domain: Domain) -> tuple[float, ...]:
    allowed = f"a list of 1 to {MOST_ROWS} numbers"
    try:
        entries = [entry for _, entry in zip(range(MOST_ROWS + 1), given, strict=False)]
    except TypeError:
        raise ParameterError(name, given, allowed) from None
    if not 0 < len(entries) <= MOST_ROWS:
        raise ParameterError(name, given, allowed)
    return tuple(domain.check(name, entry) + 0.0 for entry in entries)


class Table(DiscreteFormula):
    """The text keeps the rows as they were given."""

    rows: tuple[tuple[float, ...], tuple[float, ...]]

    def __init__(self, values: tuple[float, ...], weights: tuple[float, ...]) -> None:
        super().__init__((), "Table of values", r"P(X=x_i)=\frac{w_i}{\sum_j w_j}", rows=(values, weights))

    @cached_property
    def _text(self) -> str:
        return call("table", *(f"[{', '.join(map(number_text, column))}]" for column in self.rows))

    @cached_property
    def _masses(self) -> Masses:
        values, weights = np.array(self.rows)
        with np.errstate(all="ignore"):
            logs = log_ratio(weights, weights.max()) - math.log(math.fsum(weights / weights.max()))
            order = [index for index in values.argsort() if weights[index]]
            return Masses(values[order], logs[order]).distinct()

    @cached_property
    def support(self) -> tuple[float, float]:
        return float(self._masses.values[0]), float(self._masses.values[-1])

    @cached_property
    def _is_whole(self) -> bool:
        return bool((self._masses.values % 1 == 0).all())

    @cached_property
    def _is_counting(self) -> bool:
        low, high = self.support
        return self._is_whole and high - low + 1 == self._masses.values.size and max(-low, high) < EXACT / 2

    def _at_or_below(self, x: Array) -> Array:
        return self._masses.beside(x, above=False)

    def _at_or_above(self, x: Array) -> Array:
        return self._masses.beside(x, above=True)

    def _values_within(self, low: float, high: float, most: int) -> Array | None:
        values = self._masses.within(low, high)
        return values.copy() if values.size <= most else None

    def _logpdf(self, x: Array) -> Array:
        return self._masses.logs_at(x)

    def _tails(self, x: Array) -> Tails:
        return self._masses.tails_at(x)

    def _guess(self, p: Array, upper: bool) -> Array:
        return self._masses.quantile(p, upper)

    def _mode(self) -> float:
        return self._masses.mode

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        values, terms = ([big(mp, as_written(entry)) for entry in column] for column in self.rows)
        total, raw = mp.fsum(terms), []
        for _ in range(order):
            terms = [term * value for term, value in zip(terms, values, strict=True)]
            raw.append(moments.cancelling_sum(terms) / total)
        return raw

    def _transform(self, log_z: Complex) -> Complex:
        result, masses = np.empty(log_z.size, complex), self._masses
        for rows in row_blocks(log_z.size, masses.values.size):
            result[rows] = np.exp(log_z[rows, None] * masses.values + masses.logs).sum(axis=1)
        return result

    def _pgf(self, at: Argument) -> Complex:
        return self._transform(at.log)

    def _cf(self, t: Array) -> Complex:
        return self._transform(np.asarray(1j * t))

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._masses.values[np.exp(self._masses.tails.lower[1:-1]).searchsorted(rng.random(size), side="right")]


def big(mp: Context, number: Fraction) -> Big:
    return mp.mpf(number.numerator) / number.denominator
