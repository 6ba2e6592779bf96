"""The Rayleigh distribution: the length of a normal vector in two dimensions (Walck 37)."""

import math

import numpy as np
from scipy import special

from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.numerics.arrays import Array, Complex
from engine.parameters import SCALE, Parameter


class Rayleigh(GammaBased):
    id = "rayleigh"
    title = "Rayleigh"
    formula = r"f(x)=\frac{x}{\sigma^2}\,e^{-x^2/2\sigma^2}"

    scale = Parameter("σ", "scale (the mode)", SCALE, 1, (0.1, 10), logarithmic=True)

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(1), self.scale, power=2, rate=0.5)

    def _cf(self, t: Array) -> Complex:
        s = self.scale * t / math.sqrt(2)
        return np.asarray(1 + 1j * math.sqrt(math.pi) * s * special.wofz(s))
