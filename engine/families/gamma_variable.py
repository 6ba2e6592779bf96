"""The gamma variable, central or not, from which the chi-square, beta, F and t families are built."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from engine import moments
from engine.moments import Big, Context
from engine.numerics.arrays import Array, Mask
from engine.numerics.mixture import Mixture, Weights


@dataclass(frozen=True)
class GammaVariable:
    """A gamma variable of scale 1, whose shape is `shape` plus a Poisson count with mean `mixing`."""

    shape: float
    mixing: float = 0.0

    @cached_property
    def mixture(self) -> Mixture:
        return Mixture(self.shape, Weights(self.mixing))

    @property
    def mean(self) -> float:
        return self.shape + self.mixing

    @property
    def matching_shape(self) -> float:
        """The shape of the central gamma that, rescaled, has the same mean and variance (Patnaik 1949)."""
        return self.mean * (self.mean / (self.mean + self.mixing))

    def rough_quantile(self, p: Array, upper: Mask) -> Array:
        """A starting value. It is nearly exact for a central variable."""
        shape = self.matching_shape
        return np.asarray(
            np.where(upper, special.gammainccinv(shape, p), special.gammaincinv(shape, p)) * (self.mean / shape)
        )

    def raw_moments(self, mp: Context, order: int) -> list[Big]:
        """E[G^k] for k = 1 to `order`."""
        a = mp.mpf(self.shape)
        if not self.mixing:
            return moments.running_products(lambda i: a + i, order)
        factorials = moments.running_products(lambda i: max(i, 1), order)
        mixing = mp.mpf(self.mixing)
        return moments.raw_from_cumulants(mp, [f * (a + k * mixing) for k, f in enumerate(factorials, 1)])

    def power_moments(self, mp: Context, power: Big, order: int) -> list[Big]:
        """E[G^(k power)] for k = 1 to `order` (Walck 11.2, 12.2)."""
        if power == 1:
            return self.raw_moments(mp, order)
        a = mp.mpf(self.shape)
        values, central = [], {0: mp.one}
        for k in range(1, order + 1):
            # Where a few orders add up to a whole power, the gamma function's recurrence saves evaluating it.
            back = next((back for back in (1, 2) if back <= k and abs(back * power) == 1), None)
            if back is None:
                central[k] = mp.gamma(a + k * power) / mp.gamma(a)
            else:
                central[k] = central[k - back] * (a + k * power - 1 if power > 0 else 1 / (a + k * power))
            values.append(central[k] * (mp.hyp1f1(a + k * power, a, self.mixing) if self.mixing else 1))
        return [value * mp.exp(-self.mixing) for value in values] if self.mixing else values

    def log_sample(self, rng: np.random.Generator, size: int) -> Array:
        """log G. A draw with a small shape often underflows, but log G(a + 1) + log(U) / a is its exact logarithm."""
        shape = self.shape + rng.poisson(self.mixing, size) if self.mixing else self.shape
        if self.shape >= 1:
            return np.log(rng.standard_gamma(shape, size))
        return np.asarray(np.log(rng.standard_gamma(shape + 1, size)) - rng.standard_exponential(size) / shape)
