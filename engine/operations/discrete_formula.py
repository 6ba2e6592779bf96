"""What every discrete result of a formula shares."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine import moments
from engine.discrete import Argument, Discrete
from engine.distribution import Distribution
from engine.moments import Big, Context
from engine.numerics.arrays import Array, Complex, Mask, elementwise
from engine.numerics.intervals import _log_by_subtraction, exact_end
from engine.numerics.logspace import LOG_DEEP, Tails, log_difference
from engine.numerics.quantiles import solve_discrete
from engine.operations import atoms
from engine.operations.decay import tail_rate
from engine.operations.formula import Formula, Weighed
from engine.operations.refusals import NotOffered
from engine.operations.weighed import Moments

LOG_HAZARD_REACH = -1e6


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
        reached, guess = self._reaching(p, upper, strictly), self._first_try(p, upper)
        return (
            solve_discrete(reached, self.support, guess)
            if self._is_counting
            else atoms.least_value(self, reached, guess)
        )

    def _first_try(self, p: Array, upper: bool) -> Array:
        """A better guess than `_guess`, at a higher cost."""
        return self._guess(p, upper)

    def _log_far_hazard(self, x: Array) -> Array:
        """Mass over tail. NaN where their logarithms are too large for the difference to have nine digits."""
        log_mass = self._logpdf_anywhere(x)
        result = -np.logaddexp(0, self._tails_anywhere(x).upper - log_mass)
        return np.where(log_mass > LOG_HAZARD_REACH, result, np.nan)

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
        return super().pgf(z)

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
