"""The logistic distribution (Walck 23)."""

import numpy as np
from scipy import special

from engine.facts import OnMap, ShapePoint, Start, Summary, Values
from engine.families import methods
from engine.families.location_scale import LocationScale
from engine.moments import Big, Context
from engine.numerics.arrays import Array, Mask
from engine.numerics.logspace import Tails
from engine.parameters import LOCATION, SCALE, Parameter


class Logistic(LocationScale):
    """A bell with exponential tails, whose cdf is the logistic function."""

    id = "logistic"
    title = "Logistic"
    aliases = ("sech-squared", "Fermi")
    formula = r"f(x)=\frac{e^{-z}}{s\,(1+e^{-z})^2},\quad z=\frac{x-\mu}{s}"

    loc: Parameter = Parameter("μ", "location", LOCATION, 0, (-10, 10))
    scale: Parameter = Parameter("s", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 40
    _method = methods.CLOSED
    _on_map = OnMap((2, 0), shape=ShapePoint("logistic"))

    def _standard_logpdf(self, z: Array) -> Array:
        return np.add(*self._standard_tails(z))

    def _standard_tails(self, z: Array) -> Tails:
        return Tails(special.log_expit(z), special.log_expit(-z))

    def _standard_log_far_hazard(self, z: Array) -> Array:
        return np.zeros(z.size)

    def _standard_quantile(self, p: Array, upper: Mask) -> Array:
        return np.asarray(np.where(upper, -1, 1) * special.logit(p))

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        return [mp.zero if k % 2 else (2**k - 2) * mp.pi**k * abs(mp.bernoulli(k)) for k in range(1, order + 1)]

    def _standard_cf(self, t: Array) -> Array:
        return np.where(t == 0, 1, np.pi * t / np.sinh(np.pi * t))

    def _standard_sample(self, rng: np.random.Generator, size: int) -> Array:
        return rng.logistic(size=size)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.median, data.sd / 1.8
