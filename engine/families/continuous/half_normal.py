"""The half-normal distribution, whose cdf is the error function (Walck 13)."""

import math

import numpy as np
from scipy import special

from engine.cases import SpecialCase
from engine.facts import Fitting, OnMap, ShapePoint, Start, Summary, Values
from engine.families import methods
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.numerics.arrays import Array, Complex
from engine.parameters import LOCATION, SCALE, Parameter


class HalfNormal(GammaBased):
    """mu plus the absolute value of a centred normal variable."""

    id = "half_normal"
    title = "Half-normal"
    special_cases = {"error function": SpecialCase({"mu": 0}, typical={"sigma": math.sqrt(0.5)})}
    formula = r"f(x)=\frac{\sqrt{2}}{\sigma\sqrt{\pi}}\,e^{-(x-\mu)^2/2\sigma^2},\quad x\ge\mu"
    _location = "mu"

    mu: Parameter = Parameter("μ", "lower end", LOCATION, 0, (-10, 10))
    sigma: Parameter = Parameter("σ", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 60
    _method = methods.GAMMA
    _fitting = Fitting(least="mu")
    _on_map = OnMap((6, 5), shape=ShapePoint("half-normal", "left", -0.3))

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(0.5), self.sigma, power=2, rate=0.5, start=self.mu)

    def _cf(self, t: Array) -> Complex:
        return np.asarray(np.exp(1j * self.mu * t) * special.wofz(self.sigma * t / math.sqrt(2)))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.least, math.hypot(data.sd, data.mean - data.least)
