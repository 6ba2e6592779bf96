"""The gamma distribution (Walck 17)."""

from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.parameters import SCALE, SHAPE, Parameter


class Gamma(GammaBased):
    id = "gamma"
    title = "Gamma"
    aliases = ("Erlang", "Pearson type III")
    formula = r"f(x)=\frac{x^{k-1}\,e^{-x/\theta}}{\Gamma(k)\,\theta^k}"

    shape = Parameter("k", "shape", SHAPE, 3, (0.1, 50), logarithmic=True)
    scale = Parameter("θ", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(self.shape), self.scale)
