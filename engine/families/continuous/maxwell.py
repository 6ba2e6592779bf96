"""The Maxwell distribution: the length of a normal vector in three dimensions (Walck 25)."""

import math

import numpy as np
from scipy import special

from engine.facts import OnMap, ShapePoint, Start, Summary, Values
from engine.families import methods
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.numerics.arrays import Array, Complex
from engine.parameters import SCALE, Parameter


class Maxwell(GammaBased):
    """The length of a vector of three independent centred normal variables, such as a molecule's speed."""

    id = "maxwell"
    title = "Maxwell"
    aliases = ("Maxwell–Boltzmann",)
    formula = r"f(x)=\sqrt{\frac{2}{\pi}}\,\frac{x^2}{\sigma^3}\,e^{-x^2/2\sigma^2}"

    scale: Parameter = Parameter("σ", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 80
    _method = methods.GAMMA
    _on_map = OnMap((6, 2), shape=ShapePoint("Maxwell", "right", -1.3))

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(1.5), self.scale, power=2, rate=0.5)

    def _cf(self, t: Array) -> Complex:
        s = self.scale * t
        closed = (1 - s * s) * special.wofz(s / math.sqrt(2)) + 1j * math.sqrt(2 / math.pi) * s
        # Far out the two terms cancel, and the leading term of the difference is all that is left.
        return np.where(np.abs(s) < 1e3, closed, -2j * math.sqrt(2 / math.pi) / s**3)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return (data.root_mean_square / 3**0.5,)
