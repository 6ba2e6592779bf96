"""The Weibull distribution (Walck 41)."""

from engine.cases import SpecialCase
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.parameters import SCALE, SHAPE, Parameter


class Weibull(GammaBased):
    id = "weibull"
    title = "Weibull"
    aliases = ("Rosin–Rammler",)
    special_cases = {"stretched exponential": SpecialCase(typical={"shape": 0.5})}
    formula = r"f(x)=\frac{k}{\theta}\left(\frac{x}{\theta}\right)^{k-1}e^{-(x/\theta)^k}"

    shape = Parameter("k", "shape", SHAPE, 1.5, (0.3, 10), logarithmic=True)
    scale = Parameter("θ", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(1), self.scale, power=self.shape)
