"""The Gumbel distributions of maxima and of minima, which are each other's mirror image (Walck 15)."""

import math
from typing import ClassVar

import numpy as np
from scipy import special

from engine.facts import OnMap, ShapePoint, Start, Summary, Values
from engine.families import methods
from engine.families.location_scale import LocationScale
from engine.moments import Big, Context, raw_from_cumulants
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.logspace import LOG_TINY, Tails, log1mexp
from engine.parameters import LOCATION, SCALE, Parameter


class GumbelBased(LocationScale):
    """exp(-sign * Z) is exponential."""

    _sign: ClassVar[int]

    loc: Parameter = Parameter("μ", "location (the mode)", LOCATION, 0, (-10, 10))
    scale: Parameter = Parameter("β", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    def _standard_logpdf(self, z: Array) -> Array:
        return -self._sign * z - np.exp(-self._sign * z)

    def _standard_tails(self, z: Array) -> Tails:
        log_e = -self._sign * z
        steep = -np.exp(log_e)
        tails = Tails(steep, np.where(log_e < LOG_TINY, log_e, log1mexp(steep)))
        return tails if self._sign > 0 else tails.swapped()

    def _standard_log_far_hazard(self, z: Array) -> Array:
        return np.zeros(z.size) if self._sign > 0 else z

    def _standard_quantile(self, p: Array, upper: Mask) -> Array:
        return -self._sign * np.log(-np.where(upper == (self._sign > 0), np.log1p(-p), np.log(p)))

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        higher = [self._sign**k * math.factorial(k - 1) * mp.zeta(k) for k in range(2, order + 1)]
        return raw_from_cumulants(mp, [self._sign * mp.euler, *higher])

    def _standard_cf(self, t: Array) -> Complex:
        return np.asarray(np.exp(special.loggamma(1 - 1j * self._sign * t)))

    def _standard_sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._sign * rng.gumbel(size=size)


class GumbelMax(GumbelBased):
    """The limit of the largest of many draws with a light tail."""

    id = "gumbel_max"
    title = "Gumbel (maximum)"
    aliases = ("Gumbel", "extreme value", "Fisher–Tippett")
    formula = r"f(x)=\frac{1}{\beta}\,e^{-z-e^{-z}},\quad z=\frac{x-\mu}{\beta}"
    _sign = 1

    _rank = 50
    _method = methods.CLOSED
    _on_map = OnMap((4, 0), shape=ShapePoint("Gumbel", "right", -1.2))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.mean - 0.45 * data.sd, max(0.78 * data.sd, (data.mean - data.least) / 6)


class GumbelMin(GumbelBased):
    """The limit of the least of many draws with a light tail: the mirror image of `GumbelMax`."""

    id = "gumbel_min"
    title = "Gumbel (minimum)"
    aliases = ("extreme value", "log-Weibull")
    formula = r"f(x)=\frac{1}{\beta}\,e^{z-e^{z}},\quad z=\frac{x-\mu}{\beta}"
    _sign = -1

    _rank = 60
    _method = methods.CLOSED
    _on_map = OnMap((5, 0), shape=ShapePoint("Gumbel min", "center", -1.6))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.mean + 0.45 * data.sd, max(0.78 * data.sd, (data.greatest - data.mean) / 6)
