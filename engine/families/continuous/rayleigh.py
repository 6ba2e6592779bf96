"""The Rayleigh distribution: the length of a normal vector in two dimensions (Walck 37)."""

import math

import numpy as np
from scipy import special

from engine.facts import OnMap, ShapePoint, Start, Summary, Values
from engine.families import methods
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.numerics.arrays import Array, Complex
from engine.parameters import SCALE, Parameter


class Rayleigh(GammaBased):
    """The length of a vector of two independent centred normal variables with one standard deviation."""

    id = "rayleigh"
    title = "Rayleigh"
    formula = r"f(x)=\frac{x}{\sigma^2}\,e^{-x^2/2\sigma^2}"

    scale: Parameter = Parameter("σ", "scale (the mode)", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 70
    _method = methods.CLOSED
    _on_map = OnMap((6, 3), shape=ShapePoint("Rayleigh", "left", 0.2))

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(1), self.scale, power=2, rate=0.5)

    def _cf(self, t: Array) -> Complex:
        s = self.scale * t / math.sqrt(2)
        return np.asarray(1 + 1j * math.sqrt(math.pi) * s * special.wofz(s))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return (data.root_mean_square / 2**0.5,)
