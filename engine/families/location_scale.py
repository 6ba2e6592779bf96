"""Families of the form X = loc + scale * Z, which describe only their standard variable Z."""

import math
from abc import abstractmethod
from functools import cached_property, lru_cache

import numpy as np

from engine import moments
from engine.continuous import Continuous
from engine.families import groups
from engine.moments import Context, MomentTable
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.logspace import Outlying, Tails


class LocationScale(Continuous):
    """Z has its mode at zero. The family's two parameters are the location and the scale, in that order."""

    group = groups.REAL_LINE
    _location = "loc"

    @cached_property
    def _affine(self) -> tuple[float, float]:
        loc, scale = self.values.values()
        return loc, scale

    @abstractmethod
    def _standard_logpdf(self, z: Array) -> Array: ...

    @abstractmethod
    def _standard_tails(self, z: Array) -> Tails: ...

    @abstractmethod
    def _standard_log_far_hazard(self, z: Array) -> Array:
        """Where the upper tail is below LOG_DEEP. z may have overflowed."""

    @abstractmethod
    def _standard_quantile(self, p: Array, upper: Mask) -> Array: ...

    @abstractmethod
    def _standard_cf(self, t: Array) -> Complex | Array: ...

    @abstractmethod
    def _standard_sample(self, rng: np.random.Generator, size: int) -> Array: ...

    def _standardised(self, x: Array) -> Array:
        loc, scale = self._affine
        # Only beside so large a location can the difference overflow.
        return (x - loc) / scale if abs(loc) < 1e290 else (x / 2 - loc / 2) / (scale / 2)

    def _logpdf(self, x: Array) -> Array:
        z = self._standardised(x)
        return np.where(np.isinf(z), -np.inf, self._standard_logpdf(z) - math.log(self._affine[1]))

    def _tails(self, x: Array) -> Tails:
        return self._standard_tails(self._standardised(x))

    def _log_far_hazard(self, x: Array) -> Array:
        return self._standard_log_far_hazard(self._standardised(x)) - math.log(self._affine[1])

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        log_z = log_size - math.log(self._affine[1])
        z = sign * np.exp(log_z)
        return Outlying(self._standard_tails(z), np.where(np.isinf(z), -np.inf, self._standard_logpdf(z) + log_z))

    def _quantile(self, p: Array, upper: Mask) -> Array:
        loc, scale = self._affine
        return loc + scale * self._standard_quantile(p, upper)

    def _mode(self) -> float:
        return self._affine[0]

    def _table_to(self, order: int) -> MomentTable:
        return _standard_table(type(self), order, moments.context())

    @cached_property
    def _mean(self) -> float:
        is_centred = self.has_moment(1) and not self._table(1).raw[1]
        return self._affine[0] + 0.0 if is_centred else self.moment(1)

    def var(self) -> float:
        """The variance, E[(X - mean)^2]. It is inf if it diverges, and nan if it is undefined."""
        scale = self._affine[1]
        return scale * float(self._table(2).central[2]) * scale if self.has_moment(2) else super().var()

    @cached_property
    def _std(self) -> float:
        return self._affine[1] * float(self._table(2).deviation) if self.has_moment(2) else self.var()

    def _entropy(self) -> float:
        if self._affine == (0, 1):
            return super()._entropy()
        standard = self.replace(**dict(zip(self.values, (0, 1), strict=False)))
        return standard.entropy() + math.log(self._affine[1])

    def _cf(self, t: Array) -> Complex:
        loc, scale = self._affine
        return np.asarray(np.exp(1j * loc * t) * self._standard_cf(scale * t))

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        loc, scale = self._affine
        return loc + scale * self._standard_sample(rng, size)


@lru_cache(maxsize=64)
def _standard_table(family: type[LocationScale], order: int, mp: Context) -> MomentTable:
    """The moments of Z, which all members share. Each thread has its own, in its own context."""
    return Continuous._table_to(family(), order)
