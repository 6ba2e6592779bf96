"""Families in which a power of the variable has a gamma distribution, central or not (Walck 18)."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy import special

from engine.continuous import Continuous, logpdf_at_power_law
from engine.families import groups
from engine.families.gamma_variable import GammaVariable
from engine.moments import Big, Context, context
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.fractions import lower_gamma_fraction
from engine.numerics.ladders import GammaLadder
from engine.numerics.logspace import LOG_TINY, TINY, Outlying, Tails, log1mexp, log_close_ratio, log_ratio
from engine.numerics.peak import NEAR_START, peak_near_zero

STEEP = 100.0
"""A larger power would magnify the rounding of x / scale."""

LOG_ENORMOUS = 100.0
"""From here on, the hazard of the gamma variable itself is 1 to rounding error, whatever its parameters."""


@dataclass(frozen=True)
class PowerOfGamma:
    """rate * ((X - start) / scale)^power is the gamma variable."""

    gamma: GammaVariable
    scale: float = 1.0
    power: float = 1.0
    rate: float = 1.0
    start: float = 0.0


class GammaBased(Continuous):
    group = groups.POSITIVE

    @abstractmethod
    def _describe(self) -> PowerOfGamma: ...

    @cached_property
    def _form(self) -> PowerOfGamma:
        return self._describe()

    @property
    def support(self) -> tuple[float, float]:
        return self._form.start, math.inf

    def _ladder(self, x: Array) -> GammaLadder:
        form = self._form
        if abs(form.power) > STEEP:
            log_g = form.power * log_close_ratio(x - form.start, form.scale) + math.log(form.rate)
            return GammaLadder(np.exp(log_g), log_g)
        log_z = log_ratio(x - form.start, form.scale)
        log_g = form.power * log_z + math.log(form.rate)
        g = form.rate * ((x - form.start) / form.scale) ** form.power
        return GammaLadder(np.where(np.abs(log_z) > -LOG_TINY, np.exp(log_g), g), log_g)

    def _log_density_of_log(self, ladder: GammaLadder) -> Array:
        """The density of log(X - start)."""
        form, overflow = self._form, ladder.x == np.inf
        log_density = form.gamma.mixture.log_density(GammaLadder(np.where(overflow, 1, ladder.x), ladder.log_x))
        return np.where(overflow, -np.inf, log_density + math.log(abs(form.power)))

    def _logpdf(self, x: Array) -> Array:
        return self._log_density_of_log(self._ladder(x)) - np.log(x - self._form.start)

    def _logpdf_at_end(self, upper: bool) -> float:
        form, shape = self._form, self._form.gamma.shape
        if form.power < 0:
            return -math.inf
        log_front = math.log(form.power) - math.log(form.scale) + shape * math.log(form.rate) - math.lgamma(shape)
        return logpdf_at_power_law(shape * form.power, log_front - form.gamma.mixing)

    def _tails(self, x: Array) -> Tails:
        return self._tails_on(self._ladder(x))

    def _tails_on(self, ladder: GammaLadder) -> Tails:
        gamma = self._form.gamma
        if gamma == GammaVariable(1):
            tails = Tails(np.where(ladder.x < TINY, ladder.log_x, log1mexp(-ladder.x)), -ladder.x)
        else:
            overflow = ladder.x == np.inf
            finite = GammaLadder(np.where(overflow, 1, ladder.x), ladder.log_x)
            tails = gamma.mixture.tails(finite, finite.x > gamma.mean - 1 / 3)
            tails.lower[overflow], tails.upper[overflow] = 0, -np.inf
        return tails if self._form.power > 0 else tails.swapped()

    def _log_far_hazard(self, x: Array) -> Array:
        form, ladder = self._form, self._ladder(x)
        if form.power < 0:
            of_log = np.log(lower_gamma_fraction(np.array(form.gamma.shape), ladder.x))
        else:
            of_log, modest = ladder.log_x.copy(), ladder.log_x < LOG_ENORMOUS
            of_log[modest] = form.gamma.mixture.log_far_hazard(ladder.take(modest))
        return np.asarray(of_log + math.log(abs(form.power)) - np.log(x - form.start))

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        form = self._form
        log_g = form.power * (log_size - math.log(form.scale)) + math.log(form.rate)
        ladder = GammaLadder(np.exp(log_g), log_g)
        return Outlying(self._tails_on(ladder), self._log_density_of_log(ladder))

    def _from_gamma(self, log_g: Array) -> Array:
        form = self._form
        return form.start + np.exp(math.log(form.scale) + (log_g - math.log(form.rate)) / form.power)

    def _guess(self, p: Array, upper: Mask) -> Array:
        return self._from_gamma(np.log(self._form.gamma.rough_quantile(p, upper ^ (self._form.power < 0))))

    def _mode(self) -> float:
        form = self._form
        if form.gamma.mixing:
            return self._noncentral_mode()
        if form.power > 0 and form.gamma.shape * form.power <= 1:
            return form.start
        peak = float(Fraction(form.gamma.shape) - 1 / Fraction(form.power))
        return float(self._from_gamma(np.log(np.array(peak))))

    def _noncentral_mode(self) -> float:
        """The power is 1. The search runs at scale 1, where no point of it can overflow."""
        gamma, (unscaled, scale) = self._form.gamma, self._unscaled
        if scale != 1:
            return scale * unscaled.mode()

        def slope(g: Array) -> Array:
            return (gamma.shape - 1 + gamma.mixture.mean_count(GammaLadder(g, np.log(g)))) / g - 1

        peak = peak_near_zero(slope, NEAR_START) if 0 <= gamma.shape - 1 < NEAR_START else None
        return super()._mode() if peak is None else peak * self._form.scale

    @property
    def _affine(self) -> tuple[float, float]:
        return self._form.start, self._form.scale

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        root = 1 / mp.mpf(self._form.power)
        unit = mp.mpf(self._form.rate) ** -root
        return [moment * unit**k for k, moment in enumerate(self._form.gamma.power_moments(mp, root, order), 1)]

    def _entropy(self) -> float:
        """That of log G, which is a - a ψ(a) + log Γ(a), plus the mean of log |dX / d log G|."""
        form, mp = self._form, context()
        if form.gamma.mixing:
            return super()._entropy()
        a, psi = mp.mpf(form.gamma.shape), mp.digamma(form.gamma.shape)
        stretch = mp.log(form.scale) - mp.log(abs(form.power)) + (psi - mp.log(form.rate)) / form.power
        return float(a - a * psi + mp.loggamma(a) + stretch)

    def _cf(self, t: Array) -> Complex:
        form = self._form
        if form.power != 1:
            return super()._cf(t)
        # Where s overflows, a small shape still leaves much of (1 - s)^-shape.
        scale = form.scale / form.rate
        s = 1j * np.clip(t * scale, -1 / TINY, 1 / TINY)
        excess = np.maximum(0, np.log(np.abs(t)) + math.log(scale) + LOG_TINY)
        log_base = np.where(np.abs(s) < 1, special.log1p(-s), np.log(1 - s) + excess)
        return np.asarray(np.exp(form.gamma.mixing * (s / (1 - s)) - form.gamma.shape * log_base))

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._from_gamma(self._form.gamma.log_sample(rng, size))
