"""Discrete families on 0 to some greatest value, whose tails are sums over a table of all their masses."""

import math
from abc import abstractmethod
from functools import cached_property

import numpy as np

from engine import moments
from engine.discrete import Argument, Discrete
from engine.facts import Fitting
from engine.families import groups
from engine.moments import Big, Context
from engine.numerics.arrays import Array, Complex, Integers, row_blocks
from engine.numerics.logspace import LOG_NEGLIGIBLE, Tails, reconciled
from engine.queries.approximations import Approximation, same_moments


class Tabulated(Discrete):
    @property
    @abstractmethod
    def _log_masses(self) -> Array:
        """Of 0, 1 and so on to the end of the support."""

    @cached_property
    def _summed(self) -> Tails:
        """Each tail is summed from its own end."""
        lower = np.logaddexp.accumulate(self._log_masses[:-1])
        return Tails(lower, np.logaddexp.accumulate(self._log_masses[:0:-1])[::-1])

    def _logpdf(self, x: Array) -> Array:
        return np.asarray(self._log_masses[x.astype(int)])

    def _tails(self, x: Array) -> Tails:
        k = x.astype(int)
        return reconciled(self._summed.lower[k], self._summed.upper[k])

    def _guess(self, p: Array, upper: bool) -> Array:
        if upper:
            return np.searchsorted(-self._summed.upper, -np.log(p)).astype(float)
        return np.searchsorted(self._summed.lower, np.log(p)).astype(float)

    def _pgf(self, at: Argument) -> Complex:
        """The sum itself. Its largest term is taken out, since it may overflow."""
        k, result = np.arange(self._log_masses.size), np.empty(at.z.size, complex)
        for rows in row_blocks(result.size, k.size):
            log_z = at.log[rows, None]
            log_sizes = self._log_masses + log_z.real * k
            top = log_sizes.max(axis=1, keepdims=True)
            terms = np.exp(np.maximum(log_sizes - top, LOG_NEGLIGIBLE) + 1j * log_z.imag * k)
            result[rows] = np.exp(top[:, 0] + np.log(terms.sum(axis=1)))
        return result

    def _cf(self, t: Array) -> Complex:
        """With the masses laid out as a square, each t needs an exponential only for each row and each column."""
        side = math.isqrt(self._log_masses.size) + 1
        square = np.zeros(side * side, complex)
        square[: self._log_masses.size] = np.exp(np.maximum(self._log_masses, LOG_NEGLIGIBLE))
        angle, result = np.where(np.abs(t) < np.pi, t, np.angle(np.exp(1j * t))), np.empty(t.size, complex)
        for rows in row_blocks(t.size, side):
            phases = 1j * angle[rows, None] * np.arange(side)
            result[rows] = (np.exp(side * phases) @ square.reshape(side, side) * np.exp(phases)).sum(axis=1)
        return result


class RankStatistic(Tabulated):
    """A symmetric count of equally likely rankings. Within the limits, no count leaves the range of floats."""

    group = groups.SAMPLING

    _fitting = Fitting(ranked=False, takes=(0, np.inf))

    @property
    @abstractmethod
    def _masses(self) -> Array: ...

    @abstractmethod
    def _even_cumulant(self, mp: Context, order: int) -> Big: ...

    @cached_property
    def _log_masses(self) -> Array:
        return np.log(self._masses)

    @cached_property
    def _summed(self) -> Tails:
        lower = np.log(self._masses[:-1].cumsum())
        return Tails(lower, lower[::-1])

    def _mode(self) -> float:
        """In small samples the middle can be a dip. Of equal peaks, this is the nearest above it."""
        middle = self._masses.size // 2
        return middle + int(self._masses[middle:].argmax())

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        higher = [mp.zero if k % 2 else self._even_cumulant(mp, k) for k in range(2, order + 1)]
        return moments.raw_from_cumulants(mp, [mp.mpf(self.support[1]) / 2, *higher])

    def _factorial_moments(self, mp: Context, order: int) -> list[Big]:
        raw = [mp.one, *self._raw_moments(mp, order)]
        return [moments.factorial_from_raw(raw[: k + 1]) for k in range(1, order + 1)]

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        """By inversion."""
        return np.searchsorted(self._masses[:-1].cumsum(), rng.random(size), side="right").astype(np.int64)

    def _approximations(self) -> list[Approximation]:
        return same_moments(self, "same moments")
