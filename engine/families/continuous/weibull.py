"""The Weibull distribution (Walck 41)."""

import math

import numpy as np

from engine.cases import SpecialCase
from engine.facts import OnMap, ShapeCurve, Start, Summary, Values
from engine.families import methods
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.parameters import SCALE, SHAPE, Parameter


class Weibull(GammaBased):
    """The life of something that fails at its weakest point: (X/scale)^shape is exponential."""

    id = "weibull"
    title = "Weibull"
    aliases = ("Rosin–Rammler",)
    special_cases = {"stretched exponential": SpecialCase(typical={"shape": 0.5})}
    formula = r"f(x)=\frac{k}{\theta}\left(\frac{x}{\theta}\right)^{k-1}e^{-(x/\theta)^k}"

    shape: Parameter = Parameter("k", "shape", SHAPE, 1.5, (0.3, 10), logarithmic=True)
    scale: Parameter = Parameter("θ", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 30
    _method = methods.CLOSED
    _on_map = OnMap((5, 1), shape=ShapeCurve("Weibull", "shape", np.geomspace(0.75, 1e3, 70), label_at=16))

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(1), self.scale, power=self.shape)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        shape = 1.28 / max(data.log_sd, (data.log_greatest - data.log_mean) / 6)
        return shape, math.exp(min(data.log_mean + 0.45 * data.log_sd, 690))
