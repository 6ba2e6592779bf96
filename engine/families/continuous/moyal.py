"""The Moyal distribution, an approximation to Landau's law of energy loss (Walck 26). exp(-Z) / 2 is gamma(1/2)."""

import math

import numpy as np
from scipy import special

from engine.facts import OnMap, ShapePoint, Start, Summary, Values
from engine.families import methods
from engine.families.location_scale import LocationScale
from engine.moments import Big, Context, raw_from_cumulants
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.logspace import LOG_2, LOG_2PI, TINY, Tails, reconciled
from engine.parameters import LOCATION, SCALE, Parameter


class Moyal(LocationScale):
    """An approximation to Landau's law of the energy that a charged particle loses in a thin layer."""

    id = "moyal"
    title = "Moyal"
    aliases = ("Landau approximation", "energy loss")
    formula = r"f(x)=\frac{1}{\sigma\sqrt{2\pi}}\,e^{-(z+e^{-z})/2},\quad z=\frac{x-\mu}{\sigma}"

    loc: Parameter = Parameter("μ", "location (the mode)", LOCATION, 0, (-10, 10))
    scale: Parameter = Parameter("σ", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 70
    _method = methods.NORMAL
    _on_map = OnMap((1, 0), shape=ShapePoint("Moyal", "right", -1))

    def _standard_logpdf(self, z: Array) -> Array:
        return -(z + np.exp(-z) + LOG_2PI) / 2

    def _standard_tails(self, z: Array) -> Tails:
        root = np.exp(-z / 2)
        upper = np.where(root < TINY, (LOG_2 - math.log(math.pi) - z) / 2, np.log(special.erf(root / math.sqrt(2))))
        return reconciled(LOG_2 + special.log_ndtr(-root), upper)

    def _standard_log_far_hazard(self, z: Array) -> Array:
        return np.full(z.size, -LOG_2)

    def _standard_quantile(self, p: Array, upper: Mask) -> Array:
        return np.asarray(-2 * np.log(np.where(upper, special.erfinv(p), special.erfcinv(p))) - LOG_2)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        higher = [math.factorial(k - 1) * (2**k - 1) * mp.zeta(k) for k in range(2, order + 1)]
        return raw_from_cumulants(mp, [mp.euler + mp.ln2, *higher])

    def _standard_cf(self, t: Array) -> Complex:
        return np.asarray(np.exp(special.loggamma(0.5 - 1j * t) - 1j * t * LOG_2) / math.sqrt(math.pi))

    def _standard_sample(self, rng: np.random.Generator, size: int) -> Array:
        return -2 * np.log(np.abs(rng.standard_normal(size)))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.mean - 0.57 * data.sd, max(data.sd / 2.2, (data.mean - data.least) / 6)
