"""The exponential distribution (Walck 14)."""

from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.parameters import SCALE, Parameter


class Exponential(GammaBased):
    id = "exponential"
    title = "Exponential"
    aliases = ("lifetime", "decay", "waiting time")
    formula = r"f(x)=\frac{1}{\theta}\,e^{-x/\theta}"

    scale = Parameter("θ", "scale (the mean)", SCALE, 1, (0.1, 10), logarithmic=True)

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(1), self.scale)
