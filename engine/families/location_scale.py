"""Families of the form X = loc + scale * Z, which describe only their standard variable Z."""

import math
from abc import abstractmethod

import numpy as np

from engine.continuous import Continuous
from engine.families import groups
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.logspace import Tails


class LocationScale(Continuous):
    """Z has its mode at zero. The family's two parameters are the location and the scale, in that order."""

    group = groups.REAL_LINE

    @property
    def _affine(self) -> tuple[float, float]:
        loc, scale = self.values.values()
        return loc, scale

    @abstractmethod
    def _standard_logpdf(self, z: Array) -> Array: ...

    @abstractmethod
    def _standard_tails(self, z: Array) -> Tails: ...

    @abstractmethod
    def _standard_quantile(self, p: Array, upper: Mask) -> Array: ...

    @abstractmethod
    def _standard_cf(self, t: Array) -> Complex | Array: ...

    @abstractmethod
    def _standard_sample(self, rng: np.random.Generator, size: int) -> Array: ...

    def _standardised(self, x: Array) -> Array:
        loc, scale = self._affine
        return (x - loc) / scale

    def _logpdf(self, x: Array) -> Array:
        z = self._standardised(x)
        return np.where(np.isinf(z), -np.inf, self._standard_logpdf(z) - math.log(self._affine[1]))

    def _tails(self, x: Array) -> Tails:
        return self._standard_tails(self._standardised(x))

    def _quantile(self, p: Array, upper: Mask) -> Array:
        loc, scale = self._affine
        return loc + scale * self._standard_quantile(p, upper)

    def _mode(self) -> float:
        return self._affine[0]

    def _cf(self, t: Array) -> Complex:
        loc, scale = self._affine
        return np.asarray(np.exp(1j * loc * t) * self._standard_cf(scale * t))

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        loc, scale = self._affine
        return loc + scale * self._standard_sample(rng, size)
