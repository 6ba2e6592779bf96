"""What every result of a formula shares. Beside it are text.py, decay.py (its tails) and known.py (closed forms)."""

import math
from abc import abstractmethod
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine import moments
from engine.continuous import Continuous
from engine.discrete import TIE, Argument, Discrete, RandomisedQuantile
from engine.distribution import Distribution
from engine.moments import Big, Context, HeavyTail
from engine.numerics.arrays import Array, Complex, Mask, Rows, elementwise, paired
from engine.numerics.intervals import _log_by_subtraction, exact_end
from engine.numerics.logspace import LOG_DEEP, Tails, log_difference
from engine.numerics.quantiles import Coordinate, solve_continuous
from engine.operations import atoms
from engine.operations.decay import SidedTail, measured_rate, tail_power
from engine.operations.text import ATOM
from engine.parameters import ParameterError


class NotOffered(ValueError):
    """A formula that has a meaning, but no method here. The message is a sentence that says so."""


class Formula(Distribution):
    """A distribution that is made of others. Two are equal if their texts are.

    A subclass passes its parts, title, LaTeX and any fields of its own to `__init__`, and gives `_text`. It is pickled
    as the arguments of its own constructor.
    """

    id = "formula"
    group = "Formulas"

    def __new__(cls, *positional: Any, **named: Any) -> Self:
        made = super().__new__(cls)
        made.__dict__["_arguments"] = positional, named
        return made

    def __init__(self, parts: tuple[Distribution, ...], title: str, formula: str, **fields: Any) -> None:
        self.__dict__.update(fields, _parts=parts, title=title, formula=formula)

    def __reduce__(self) -> tuple[Any, ...]:
        positional, named = self.__dict__["_arguments"]
        return partial(type(self), **named), positional

    @property
    @abstractmethod
    def _text(self) -> str: ...

    @property
    def _precedence(self) -> int:
        return ATOM

    def __repr__(self) -> str:
        return self._text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and self._text == other._text

    def __hash__(self) -> int:
        return hash(self._text)

    def replace(self, **changes: float) -> Self:
        """A formula has no parameters of its own to change."""
        for name, value in changes.items():
            raise ParameterError(name, value, "left out, since a formula has no parameters of its own")
        return self

    @property
    def parts(self) -> tuple[Distribution, ...]:
        """Its direct operands."""
        parts: tuple[Distribution, ...] = self.__dict__["_parts"]
        return parts

    @property
    def closed_form(self) -> Distribution | None:
        """The member of a family that has the same law, where one is known."""
        return None

    def digits(self, tail: float = 0.5) -> int:
        """The significant digits that are right, at a point whose smaller tail has this size. At most nine."""
        return min((part.digits(tail) for part in self.parts), default=9)

    def _tail_power(self, upper: bool) -> float:
        """As `decay.tail_power`, on a side that has no end. By default that of the heaviest part."""
        return min((tail_power(part, upper) for part in self.parts), default=math.inf)

    def _tail_rate(self, upper: bool) -> float:
        """As `decay.tail_rate`, on a side that has no end and no power tail. The default needs log-tails to 1e60."""
        return measured_rate(self, upper)

    @cached_property
    def _heavy_tail(self) -> HeavyTail | None:
        return SidedTail.of(tail_power(self, False), tail_power(self, True))


class ContinuousFormula(Formula, Continuous):
    """A subclass gives `support`, `_logpdf`, `_tails`, `_guess`, `_raw_moments`, `_log_far_hazard` and `_sample`."""

    def _quantile(self, p: Array, upper: Mask) -> Array:
        return self._solved(np.log(p), upper, self._guess(p, upper))

    def _solved(self, log_p: Array, upper: Mask, guess: Array) -> Array:
        """With an end only above, the search runs on the mirror image, whose coordinate can close in on that end."""
        low, high = self.support
        if low > -math.inf or high == math.inf:
            return solve_continuous(self._tails, self._logpdf, Coordinate(low, high), log_p, upper, guess)
        mirror = Coordinate(-high, math.inf)
        return -solve_continuous(
            lambda x: self._tails(-x).swapped(), lambda x: self._logpdf(-x), mirror, log_p, ~upper, -guess
        )


class DiscreteFormula(Formula, Discrete):
    """Its values need be neither whole nor evenly spaced. `_logpdf` and `_tails` are asked only at values.

    A subclass gives those two, `support`, `_at_or_below`, `_at_or_above`, `_values_within`, `_is_whole` and `_sample`
    (floats will do). Moments, mode and transforms are sums over the values unless it knows better.
    """

    @property
    def _is_counting(self) -> bool:
        return False

    @property
    def _is_whole(self) -> bool:
        """Whether every value is a whole number."""
        return self._is_counting

    def _logpdf_anywhere(self, x: Array) -> Array:
        return np.minimum(self._logpdf_where(x, np.isfinite(x) & (self._at_or_below(x) == x)), 0)

    def _tails_anywhere(self, x: Array) -> Tails:
        low, high = self.support
        inside = (x >= low) & (x < high)
        values = np.where(inside, self._at_or_below(x), x)
        return self._tails_where(values, inside & (values > -np.inf))

    def _log_hazard(self, x: Array) -> Array:
        log_mass, high = self._logpdf_anywhere(x), self.support[1]
        log_left = np.logaddexp(self._tails_anywhere(x).upper, log_mass)
        is_value = np.isfinite(x) & (self._at_or_below(x) == x)
        result = np.where(is_value, log_mass - log_left, np.where(x < high, -np.inf, np.nan))
        far = is_value & (log_left < LOG_DEEP) & (x < high)
        if far.any():
            result[far] = self._log_far_hazard(x[far])
        result[is_value & (x == high)] = 0
        return np.minimum(result, 0)

    def log_between(self, a: float, b: float) -> float:
        """log P(a < X <= b), with relative accuracy also in a far tail and on a narrow interval."""
        first, last = (float(elementwise(np.positive, exact_end(end))) for end in (a, b))  # type: ignore[arg-type]
        if not first < last:
            return -math.inf if first >= last else math.nan
        with np.errstate(all="ignore"):
            return self._log_between(first, last)

    def _log_between(self, a: float, b: float) -> float:
        lower, upper = tails = self._tails_anywhere(np.array([a, b]))
        if (difference := _log_by_subtraction(tails)) is not None:
            return difference
        values = self._values_within(math.nextafter(a, math.inf), b, atoms.MOST_VALUES)
        if values is not None:
            return float(np.logaddexp.reduce(self._logpdf_anywhere(values)))
        whole, part = (lower[1:], lower[:1]) if lower[1] < upper[0] else (upper[:1], upper[1:])
        return float(log_difference(whole, part)[0])

    def _guess(self, p: Array, upper: bool) -> Array:
        """Where the search for a quantile starts. A poor guess costs time, not accuracy."""
        return super()._guess(p, upper) if self.has_moment(3) else np.zeros(p.size)

    def _least_reaching(self, p: Array, upper: bool, strictly: bool) -> Array:
        if self._is_counting or self.support[0] == self.support[1]:
            return super()._least_reaching(p, upper, strictly)
        log_p = np.log(p)
        slack = TIE * np.minimum(1, (1 - p) / p) + 4e-16 * np.abs(log_p)

        def reached(x: Array, rows: Rows) -> Mask:
            log_tail = self._tails_anywhere(x)[upper]
            beyond = (log_tail - log_p[rows]) * (-1 if upper else 1)
            tie = (np.abs(beyond) <= slack[rows]) | (np.exp(log_tail) == p[rows])
            return np.asarray((beyond > 0) & ~tie if strictly else (beyond > 0) | tie)

        return atoms.least_value(self, reached, self._guess(p, upper))

    def _randomised(self, p: ArrayLike, upper: bool) -> RandomisedQuantile:
        def kernel(levels: Array) -> Complex:
            inside = (levels > 0) & (levels < 1)
            k = self._quantile_anywhere(np.where(inside, np.nan, levels), upper)
            k[inside] = self._least_reaching(levels[inside], upper, strictly=not upper)
            tails = self._tails_anywhere(k if upper else np.nextafter(k, -np.inf))
            flipped = levels > 0.5
            log_level = np.log(np.where(flipped, 1 - levels, levels))
            gap = np.expm1(np.where(flipped, tails[not upper], tails[upper]) - log_level) * np.where(flipped, 1, -1)
            fraction = np.where(gap > TIE, gap * np.exp(log_level - self._logpdf_anywhere(k)), 0)
            fraction = np.minimum(fraction, np.nextafter(1, 0))
            return paired(k, np.where(inside, fraction, np.where(np.isnan(k), k, levels)))

        pairs = elementwise(kernel, p)
        return RandomisedQuantile(pairs.real, pairs.imag)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        raise NotImplementedError

    def _factorial_moments(self, mp: Context, order: int) -> list[Big]:
        return [self._factorial_moment(k) for k in range(1, order + 1)]

    def _factorial_moment(self, k: int) -> Big:
        return moments.factorial_from_raw(self._raw_through(k))

    def _mode(self) -> float:
        raise NotImplementedError

    def _pgf(self, at: Argument) -> Complex:
        raise NotImplementedError

    def pgf(self, z: ArrayLike) -> Any:
        """E[z^X], if all values are whole. Where the series diverges it is inf for positive z, and otherwise nan."""
        if not self._is_whole:
            raise NotOffered("A generating function is offered only where all values are whole numbers.")
        return super().pgf(z)

    def sample(self, size: int | tuple[int, ...] | None = None, rng: int | np.random.Generator | None = None) -> Any:
        """Exact random draws, as integers if all values are whole. `rng` is a seed or a NumPy Generator."""
        draws: NDArray[Any] = np.asarray(super().sample(1 if size is None else size, rng))
        fits = self._is_whole and bool((np.abs(draws) < 2**63).all())
        draws = draws.astype(np.int64 if fits else float, copy=False)
        return draws.item() if size is None else draws


def checked(name: str, d: object) -> Distribution:
    """The operand, if it is a distribution."""
    if not isinstance(d, Distribution):
        raise ParameterError(name, d, "a distribution of one variable")
    return d


def is_whole(d: Distribution) -> bool:
    """Whether it is discrete, and all its values are whole numbers."""
    return d._is_whole if isinstance(d, DiscreteFormula) else d.discrete


def raw_moments_of(d: Distribution, mp: Context, order: int) -> list[Big]:
    """E[X^k] for k = 0 to `order`, all of which exist, at the context's precision."""
    bits = mp.prec
    offset, factor = d._affine
    raw = [mp.one, *d._raw_moments(mp, order)]
    mp.prec = bits
    if factor != 1:
        raw = [moment * mp.mpf(factor) ** k for k, moment in enumerate(raw)]
    return moments.shifted(raw, mp.mpf(offset))
