"""The Maxwell distribution: the length of a normal vector in three dimensions (Walck 25)."""

import math

import numpy as np
from scipy import special

from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.numerics.arrays import Array, Complex
from engine.parameters import SCALE, Parameter


class Maxwell(GammaBased):
    id = "maxwell"
    title = "Maxwell"
    aliases = ("Maxwell–Boltzmann",)
    formula = r"f(x)=\sqrt{\frac{2}{\pi}}\,\frac{x^2}{\sigma^3}\,e^{-x^2/2\sigma^2}"

    scale = Parameter("σ", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(1.5), self.scale, power=2, rate=0.5)

    def _cf(self, t: Array) -> Complex:
        s = self.scale * t
        closed = (1 - s * s) * special.wofz(s / math.sqrt(2)) + 1j * math.sqrt(2 / math.pi) * s
        # Far out the two terms cancel, and the leading term of the difference is all that is left.
        return np.where(np.abs(s) < 1e3, closed, -2j * math.sqrt(2 / math.pi) / s**3)
