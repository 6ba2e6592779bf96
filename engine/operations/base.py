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
from engine.facts import Attractor
from engine.moments import HIGHEST_ORDER, Big, Context, HeavyTail
from engine.numerics.arrays import Array, Complex, Mask, Rows, elementwise, paired
from engine.numerics.intervals import _log_by_subtraction, exact_end
from engine.numerics.logspace import LOG_DEEP, Outlying, Tails, log_difference
from engine.numerics.quantiles import Coordinate, solve_continuous, solve_discrete
from engine.operations import atoms
from engine.operations.decay import SidedTail, measured_rate, tail_power, tail_rate
from engine.operations.hazards import log_hazard_by_slope
from engine.operations.marks import highest_peak
from engine.operations.points import power_law
from engine.operations.quadrature import integrated_moments
from engine.operations.refusals import NotOffered as NotOffered
from engine.operations.refusals import checked as checked
from engine.operations.text import ATOM
from engine.operations.weighed import Moments
from engine.parameters import ParameterError

CLOSE_ENOUGH = 1e-11
"""A guess at a quantile stands if its log-tail is this near."""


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
        with np.errstate(all="ignore"):
            return SidedTail.of(tail_power(self, False), tail_power(self, True))

    @property
    def _attractor(self) -> Attractor | None:
        if (power := tail_power(self, True)) < math.inf:
            return "frechet" if power else None
        return None if self.discrete else "weibull" if self.support[1] < math.inf else "gumbel"

    @property
    def _highest_order(self) -> int:
        return next((k for k in range(HIGHEST_ORDER, 0, -1) if self.has_moment(k)), 0)


class ContinuousFormula(Formula, Continuous):
    """A subclass gives `support`, `_logpdf`, `_tails`, `_guess`, `_raw_moments` and `_sample`."""

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        return power_law(self, log_size, sign)

    def _log_far_hazard(self, x: Array) -> Array:
        return log_hazard_by_slope(self, x)

    def _mode(self) -> float:
        return highest_peak(self)

    def _quantile(self, p: Array, upper: Mask) -> Array:
        """A guess stands if it is right. Zero is tried too, since it is the median of a symmetric distribution."""
        log_p, x = np.log(p), np.array(self._guess(p, upper))
        lower_tails, upper_tails = self._tails_anywhere(np.append(x, 0))
        missed = ~(np.abs(np.where(upper, upper_tails[:-1], lower_tails[:-1]) - log_p) < CLOSE_ENOUGH)
        if missed.any():
            x[missed] = self._solved(log_p[missed], upper[missed], x[missed])
        if abs(lower_tails[-1] - upper_tails[-1]) < 2e-15:
            x[p == 0.5] = 0
        return self._before_gaps(x) if self._corners else x

    def _before_gaps(self, x: Array) -> Array:
        """Where the cdf is flat, the quantile is the least x of the stretch."""
        corners = np.sort([self.support[0], *self._corners])
        in_gap = (x > corners[0]) & (x < self.support[1]) & (self._logpdf_anywhere(np.nextafter(x, -np.inf)) == -np.inf)
        start = corners[np.searchsorted(corners, x) - 1]
        if in_gap.any():
            in_gap &= self._tails_anywhere(start).lower == self._tails_anywhere(x).lower
        return np.where(in_gap, start, x)

    def _solved(self, log_p: Array, upper: Mask, guess: Array) -> Array:
        """With an end only above, the search runs on the mirror image, whose coordinate can close in on that end."""
        low, high = self.support
        if low > -math.inf or high == math.inf:
            return solve_continuous(self._tails, self._logpdf, Coordinate(low, high), log_p, upper, guess)
        mirror = Coordinate(-high, math.inf)
        return -solve_continuous(
            lambda x: self._tails(-x).swapped(), lambda x: self._logpdf(-x), mirror, log_p, ~upper, -guess
        )


class Weighed(Formula):
    """One whose moments come from weighted points, about their mean."""

    @cached_property
    @abstractmethod
    def _moments(self) -> Moments: ...

    @property
    def _affine(self) -> tuple[float, float]:
        return self._moments[:2] if self.has_moment(1) else (0.0, 1.0)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        return self._moments.standard(mp, order)

    @cached_property
    def _mean(self) -> float:
        is_centred = self.has_moment(1) and not self._moments.sums[1]
        return self._moments.centre if is_centred else self.moment(1)


class Integrated(Weighed, ContinuousFormula):
    """One whose moments are integrated."""

    @cached_property
    def _moments(self) -> Moments:
        with np.errstate(all="ignore"):
            return integrated_moments(self, self._highest_order)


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

    def _crowding(self, upper: bool) -> float:
        """As `crowding`."""
        raise NotOffered(f"The values of {self} crowd towards 0, and it is not known how fast.")

    def _guess(self, p: Array, upper: bool) -> Array:
        """Where the search for a quantile starts. A poor guess costs time, not accuracy."""
        return super()._guess(p, upper) if self.has_moment(3) else np.zeros(p.size)

    def _least_reaching(self, p: Array, upper: bool, strictly: bool) -> Array:
        if self.support[0] == self.support[1]:
            return super()._least_reaching(p, upper, strictly)
        log_p = np.log(p)
        slack = TIE * np.minimum(1, (1 - p) / p) + 4e-16 * np.abs(log_p)

        def reached(x: Array, rows: Rows) -> Mask:
            log_tail = self._tails_anywhere(x)[upper]
            beyond = (log_tail - log_p[rows]) * (-1 if upper else 1)
            tie = (np.abs(beyond) <= slack[rows]) | (np.exp(log_tail) == p[rows])
            return np.asarray((beyond > 0) & ~tie if strictly else (beyond > 0) | tie)

        guess = self._first_try(p, upper)
        return (
            solve_discrete(reached, self.support, guess)
            if self._is_counting
            else atoms.least_value(self, reached, guess)
        )

    def _first_try(self, p: Array, upper: bool) -> Array:
        """A better guess than `_guess`, at a higher cost."""
        return self._guess(p, upper)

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

    def _log_far_hazard(self, x: Array) -> Array:
        """Mass over tail, which loses a digit for each one of the log-tail beyond six."""
        log_mass = self._logpdf_anywhere(x)
        return -np.logaddexp(0, self._tails_anywhere(x).upper - log_mass)

    @cached_property
    def _listed(self) -> atoms.Atoms:
        with np.errstate(all="ignore"):
            return atoms.listed_atoms(self, atoms.FIRST_DEPTH)

    def _atoms(self, depth: float) -> atoms.Atoms:
        return self._listed if depth <= atoms.FIRST_DEPTH else atoms.listed_atoms(self, depth)

    @cached_property
    def _summed_moments(self) -> Moments:
        with np.errstate(all="ignore"):
            return atoms.summed_moments(self, self._highest_order)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        summed = self._summed_moments
        return moments.shifted([mp.one, *summed.standard(mp, order)], mp.mpf(summed.centre))[1:]

    def _factorial_moments(self, mp: Context, order: int) -> list[Big]:
        return [self._factorial_moment(k) for k in range(1, order + 1)]

    def _factorial_moment(self, k: int) -> Big:
        return moments.factorial_from_raw(self._raw_through(k))

    def _mode(self) -> float:
        values, _, log_masses, _ = self._atoms(atoms.FIRST_DEPTH)
        return float(values[log_masses > log_masses.max() - 1e-14].max())

    def _converges(self, z: Complex) -> Mask:
        size = np.log(np.abs(z))
        is_bounded = (-tail_rate(self, False) * (1 - 1e-10) < size) & (size < tail_rate(self, True) * (1 - 1e-10))
        return is_bounded | (np.abs(size) < 2e-16)

    def _pgf(self, at: Argument) -> Complex:
        return atoms.summed_transform(self, at.log)

    def _cf(self, t: Array) -> Complex:
        return super()._cf(t) if self._is_whole else atoms.summed_transform(self, np.asarray(1j * t))

    def pgf(self, z: ArrayLike) -> Any:
        """E[z^X], if all values are whole. Where the series diverges it is inf for positive z, and otherwise nan."""
        if not self._is_whole:
            raise NotOffered("A generating function is offered only where all values are whole numbers.")
        result = super().pgf(z)
        if self.support[0] >= 0:
            return result
        result = np.where(np.equal(z, 0), np.inf, result)
        return result if result.ndim else result.item()

    def sample(self, size: int | tuple[int, ...] | None = None, rng: int | np.random.Generator | None = None) -> Any:
        """Exact random draws, as integers if all values are whole. `rng` is a seed or a NumPy Generator."""
        draws: NDArray[Any] = np.asarray(super().sample(1 if size is None else size, rng))
        fits = self._is_whole and bool((np.abs(draws) < 2**63).all())
        draws = draws.astype(np.int64 if fits else float, copy=False)
        return draws.item() if size is None else draws


class Summed(Weighed, DiscreteFormula):
    """One all of whose moments are sums over its values, each taken where it does not cancel."""

    @cached_property
    def _moments(self) -> Moments:
        return self._summed_moments

    def _check_breadth(self) -> None:
        """Refuse at once one that has too many values for those sums, or tails that are not known."""
        self._atoms(atoms.FIRST_DEPTH)
        self.has_moment(1)

    def _first_try(self, p: Array, upper: bool) -> Array:
        return atoms.listed_quantile(self, p, upper)

    def _factorial_moment(self, k: int) -> Big:
        with np.errstate(all="ignore"):
            factor, log_scale = atoms.summed_factorial_moment(self, k)
        return factor * moments.context().exp(log_scale)


def crowding(d: Distribution, upper: bool) -> float:
    """The a with P(|X| < x) ~ x^a, where values crowd towards an end at 0, as in exp(-poisson). Or else inf."""
    d = getattr(d, "member", d)
    return d._crowding(upper) if isinstance(d, DiscreteFormula) and d.support[upper] == 0 else math.inf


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
